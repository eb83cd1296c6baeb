//! The blocking front end.

use super::spare::Spare;
use super::{Request, Sensor};
use crate::engine::{Engine, Pass, Samples, Waveform};
use crate::waveform::{Operation, Protocol};
use crate::{Error, LineInfo};

impl<P: Protocol, E: Engine> Sensor<P, E> {
    /// Discards old charge, exposes one line and reads it. The exposure does not depend on when
    /// the sensor was last read.
    pub fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>> {
        self.take_line(Request::Capture, line)
    }

    /// Reads the next line of a stream, starting one if need be. Where the chip can, it exposes
    /// the following line meanwhile; a caller that is late for that one sees
    /// [`OVERRUN`](crate::Flags::OVERRUN) or [`GAP`](crate::Flags::GAP).
    pub fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>> {
        self.take_line(Request::NextLine, line)
    }

    fn take_line(
        &mut self,
        request: Request,
        line: &mut [u16],
    ) -> Result<LineInfo, Error<E::Error>> {
        let Self { driver, engine } = self;
        driver.check(line)?;
        let job = driver.begin_line(request);
        let (script, mut spare) = (driver.line_script(job), Spare::of::<P>());
        let samples = &mut Samples::new(line, spare.values(), script.signals());
        let record = engine.play(&script, job.pass, samples)?;
        driver.finish_line(job, &record, line, spare.values())
    }

    /// Carries out one of the operations that the chip's crate offers. It ends any stream.
    pub fn run<O: Operation<P>>(
        &mut self,
        operation: &mut O,
    ) -> Result<O::Output, Error<E::Error>> {
        let Self { driver, engine } = self;
        let mut reset = driver.begin_operation(operation)?;
        loop {
            let script = driver.round_script(operation, core::mem::take(&mut reset));
            let samples = &mut Samples::new(operation.line(), &mut [], script.signals());
            let record = engine.play(&script, Pass::Once, samples)?;
            if let Some(output) = driver.finish_round(operation, &record)? {
                return Ok(output);
            }
        }
    }
}
