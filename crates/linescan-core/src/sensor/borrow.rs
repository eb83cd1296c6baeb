//! The front end that copies nothing.

use super::spare::Spare;
use super::state::{Driver, Job};
use super::{Request, Sensor};
use crate::engine::{Engine, Lending, Record, Samples, Waveform};
use crate::waveform::{Protocol, Step, Target};
use crate::{Error, LineInfo};

/// Lines that stay in the engine's own memory.
impl<P: Protocol, E> Sensor<P, E> {
    /// Like [`next_line`](Self::next_line), but lends the buffer that the engine filled.
    ///
    /// The line stays as it is until the next call, and you may work on it in place. A stream that
    /// runs by itself has one buffer less meanwhile, so call again within a line period or lines
    /// are [missed](LineInfo::missed).
    ///
    /// Each pixel must be one conversion, and they must come in order. Other timings are refused.
    pub fn borrow_next_line(&mut self) -> Result<(&mut [u16], LineInfo), Error<E::Error>>
    where
        E: Engine + Lending,
    {
        let Self { driver, engine } = self;
        let job = driver.begin_line(Request::NextLine);
        let (script, mut spare) = (driver.line_script(job), Spare::of::<P>());
        engine.keep_next_line(&script, job.pass)?;
        let samples = &mut Samples::new(&mut [], spare.values(), script.signals());
        let record = engine.play(&script, job.pass, samples)?;
        finish(driver, job, &record, engine.kept_line(), spare.values())
    }

    /// The async twin of [`borrow_next_line`](Self::borrow_next_line).
    #[cfg(feature = "async")]
    pub async fn borrow_next_line_async(
        &mut self,
    ) -> Result<(&mut [u16], LineInfo), Error<E::Error>>
    where
        E: crate::engine::AsyncEngine + Lending,
    {
        let Self { driver, engine } = self;
        crate::executor::give_way().await;
        let job = driver.begin_line(Request::NextLine);
        let (script, mut spare) = (driver.line_script(job), Spare::of::<P>());
        engine.keep_next_line(&script, job.pass)?;
        let samples = &mut Samples::new(&mut [], spare.values(), script.signals());
        let record = engine.play(&script, job.pass, samples).await?;
        finish(driver, job, &record, engine.kept_line(), spare.values())
    }
}

/// Turns raw codes into a line, where they lie.
fn finish<'a, P: Protocol, E>(
    driver: &mut Driver<P>,
    job: Job,
    record: &Record,
    line: &'a mut [u16],
    spare: &[u16],
) -> Result<(&'a mut [u16], LineInfo), Error<E>> {
    driver.check(line)?;
    let pixels = line.len();
    let mut samples = Samples::new(line, &mut [], driver.timing.signals());
    samples.aim(&Step::new(&[], &[]).storing(Target::Line(0)));
    samples.store_all(pixels, |_| {});
    let info = driver.finish_line(job, record, line, spare)?;
    Ok((line, info))
}
