//! The `nb` front end.

use super::spare::Spare;
use super::state::Pending;
use super::{Request, Sensor};
use crate::engine::{NbEngine, Pass, Samples, Waveform};
use crate::waveform::{Operation, Protocol};
use crate::{Error, LineInfo};

/// Polling, from a superloop or an interrupt. On GPIO pins it needs
/// [a clock](Sensor::with_clock).
// The bounds are on the methods, so that the compiler says what is missing.
impl<P: Protocol, E> Sensor<P, E> {
    /// Begins a line, abandoning whatever is under way. Call [`poll`](Self::poll) right after:
    /// GPIO pins move only then.
    pub fn start(&mut self, request: Request) -> Result<(), Error<E::Error>>
    where
        E: NbEngine,
    {
        let job = self.driver.begin_line(request);
        self.engine.start(&self.driver.line_script(job), job.pass)?;
        self.driver.pending = Pending::Line(job);
        Ok(())
    }

    /// Carries on with the line that was started. It returns `WouldBlock` while the exposure
    /// runs, and fills `line` only in the call that succeeds.
    ///
    /// On GPIO pins the exposure ends in a call, so a late one lengthens it, and the line says so.
    pub fn poll(&mut self, line: &mut [u16]) -> nb::Result<LineInfo, Error<E::Error>>
    where
        E: NbEngine,
    {
        let Self { driver, engine } = self;
        let Pending::Line(job) = driver.pending else { return Err(Error::NotStarted.into()) };
        driver.check(line).map_err(Error::Config)?;
        let script = driver.line_script(job);
        let mut spare = Spare::of::<P>();
        let result =
            engine.poll(&script, &mut Samples::new(line, spare.values(), script.signals()));
        if !matches!(result, Err(nb::Error::WouldBlock)) {
            driver.pending = Pending::Nothing;
        }
        Ok(driver.finish_line(job, &result?, line, spare.values())?)
    }

    /// [`run`](Self::run) without blocking. The first call begins `operation`; pass the same one
    /// until it is done, or call [`stop`](Self::stop) to abandon it.
    pub fn poll_run<O: Operation<P>>(
        &mut self,
        operation: &mut O,
    ) -> nb::Result<O::Output, Error<E::Error>>
    where
        E: NbEngine,
    {
        let Self { driver, engine } = self;
        let (mut started, mut reset) = match driver.pending {
            Pending::Round { reset } => (true, reset),
            _ => (false, driver.begin_operation(operation).map_err(Error::Config)?),
        };
        loop {
            driver.pending = Pending::Nothing;
            let script = driver.round_script(operation, reset);
            if !started {
                engine.start(&script, Pass::Once)?;
            }
            let samples = &mut Samples::new(operation.line(), &mut [], script.signals());
            let result = engine.poll(&script, samples);
            if let Err(nb::Error::WouldBlock) = result {
                driver.pending = Pending::Round { reset };
            }
            if let Some(output) = driver.finish_round(operation, &result?)? {
                return Ok(output);
            }
            (started, reset) = (false, false);
        }
    }
}
