//! Takes lines and runs operations. This file is mounted twice, blocking and async.

use super::{Engine, bisync};
use crate::engine::{Pass, Samples, Waveform};
use crate::sensor::{Request, Sensor, Spare};
use crate::waveform::{Operation, Protocol};
use crate::{Error, LineInfo};

// On its own: in a frame that holds a whole line, a Cortex-M0 needs longer code.
#[inline(never)]
#[bisync]
pub(in crate::sensor) async fn acquire<P: Protocol, E: Engine>(
    Sensor { driver, engine }: &mut Sensor<P, E>,
    request: Request,
    line: &mut [u16],
) -> Result<LineInfo, Error<E::Error>> {
    driver.check(line)?;
    let job = driver.begin_line(request);
    let script = driver.line_script(job);
    let mut spare = Spare::of::<P>();
    let samples = &mut Samples::new(line, spare.values(), script.signals());
    let record = engine.play(&script, job.pass, samples).await?;
    driver.finish_line(job, &record, line, spare.values())
}

#[bisync]
pub(in crate::sensor) async fn run<P: Protocol, E: Engine, O: Operation<P>>(
    Sensor { driver, engine }: &mut Sensor<P, E>,
    operation: &mut O,
) -> Result<O::Output, Error<E::Error>> {
    let mut reset = driver.begin_operation(operation)?;
    loop {
        let script = driver.round_script(operation, core::mem::take(&mut reset));
        let samples = &mut Samples::new(operation.line(), &mut [], script.signals());
        let record = engine.play(&script, Pass::Once, samples).await?;
        if let Some(output) = driver.finish_round(operation, &record)? {
            return Ok(output);
        }
    }
}
