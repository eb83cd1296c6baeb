//! The async front end.

use super::spare::Spare;
use super::{Request, Sensor};
use crate::engine::{AsyncEngine, Pass, Samples, Waveform};
use crate::executor::give_way;
use crate::waveform::{Operation, Protocol};
use crate::{Error, LineInfo};

/// Async. Each future may be dropped at any await, and lets the executor's other tasks run at least
/// once a line.
// The bounds are on the methods, so that the compiler says what is missing.
impl<P: Protocol, E> Sensor<P, E> {
    /// The async twin of [`capture`](Self::capture).
    pub async fn capture_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>>
    where
        E: AsyncEngine,
    {
        self.await_line(Request::Capture, line).await
    }

    /// The async twin of [`next_line`](Self::next_line).
    pub async fn next_line_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>>
    where
        E: AsyncEngine,
    {
        self.await_line(Request::NextLine, line).await
    }

    async fn await_line(
        &mut self,
        request: Request,
        line: &mut [u16],
    ) -> Result<LineInfo, Error<E::Error>>
    where
        E: AsyncEngine,
    {
        let Self { driver, engine } = self;
        give_way().await;
        driver.check(line)?;
        let job = driver.begin_line(request);
        let (script, mut spare) = (driver.line_script(job), Spare::of::<P>());
        let samples = &mut Samples::new(line, spare.values(), script.signals());
        let record = engine.play(&script, job.pass, samples).await?;
        driver.finish_line(job, &record, line, spare.values())
    }

    /// The async twin of [`run`](Self::run).
    pub async fn run_async<O: Operation<P>>(
        &mut self,
        operation: &mut O,
    ) -> Result<O::Output, Error<E::Error>>
    where
        E: AsyncEngine,
    {
        let Self { driver, engine } = self;
        let mut reset = driver.begin_operation(operation)?;
        loop {
            give_way().await;
            let script = driver.round_script(operation, core::mem::take(&mut reset));
            let samples = &mut Samples::new(operation.line(), &mut [], script.signals());
            let record = engine.play(&script, Pass::Once, samples).await?;
            if let Some(output) = driver.finish_round(operation, &record)? {
                return Ok(output);
            }
        }
    }
}
