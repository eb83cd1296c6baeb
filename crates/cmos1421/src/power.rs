//! Power-down and wake.

use linescan_core::ConfigError;
use linescan_core::engine::Record;
use linescan_core::waveform::Op::Low;
use linescan_core::waveform::{Flow, Operation, Protocol, Signals, Step, Steps};

use crate::Timing;
use crate::chip::PD;
use crate::patterns::Sleep;

/// Powers the chip down to 20 µA, for [`Sensor::run`](linescan_core::Sensor::run). The next line
/// wakes it.
#[derive(Clone, Copy, Debug)]
pub struct PowerDown;

/// Wakes the chip ahead of the next line, for [`Sensor::run`](linescan_core::Sensor::run): it
/// resets it if need be, selects the mode and loads the gains.
#[derive(Clone, Copy, Debug)]
pub struct Wake;

macro_rules! one_round {
    ($Operation:ty, $pattern:expr, rests: $rests:expr) => {
        impl<'t> Operation<Timing<'t>> for $Operation {
            type Output = ();
            type Round = ();

            const LEAVES_AT_REST: bool = $rests;

            fn begin(&mut self, _timing: &Timing<'t>) -> Result<(), ConfigError> {
                Ok(())
            }

            fn round(&self) {}

            fn signals(timing: &Timing<'t>) -> Signals {
                timing.signals()
            }

            fn steps<'a>((): &'a (), timing: &'a Timing<'t>, out: &mut impl Steps<'a>) -> Flow {
                out.play(Step::new($pattern, &timing.times))
            }

            fn finish(&mut self, _timing: &Timing<'t>, _record: &Record) -> Option<()> {
                Some(())
            }
        }
    };
}

one_round!(PowerDown, Sleep::OPS, rests: false);
// Every operation begins with the chip at rest, so nothing is left to do.
one_round!(Wake, &[Low(PD)], rests: true);
