//! A change of the gains or the ports, without a reset.

use linescan_core::ConfigError;
use linescan_core::engine::Record;
use linescan_core::rule::Rule;
use linescan_core::waveform::{Flow, Operation, Protocol, Signals, Skip, Step, Steps};

use crate::Timing;
use crate::chip::{Mode, PULSE_SPACING};

const SAME_MODE: Rule = Rule::needed(
    "a switch must keep the acquisition mode, and cannot involve programmed mode",
    "those need the reset of `set_timing`; Fairchild CMOS 1421, Mode Overview and Features",
);

/// Changes the timing without a reset, for [`Sensor::run`](linescan_core::Sensor::run). The gains,
/// the ports, the clock and the exposure may all differ, but not the acquisition mode.
///
/// It may follow a capture or a line of a stream. New gains take two passes through the gain
/// register. If it fails, the old timing stays.
#[derive(Clone, Copy, Debug)]
pub struct Switch<'a> {
    to: Timing<'a>,
}

impl<'a> Switch<'a> {
    /// A switch to `timing`.
    pub const fn to(timing: Timing<'a>) -> Self {
        Self { to: timing }
    }
}

impl<'t> Operation<Timing<'t>> for Switch<'t> {
    type Output = ();
    type Round = Self;

    const FOLLOWS_A_STREAM: bool = true;

    fn begin(&mut self, timing: &Timing<'t>) -> Result<(), ConfigError> {
        let (from, to) = (&timing.config, &self.to.config);
        SAME_MODE.require(from.mode == to.mode && !from.programmed && !to.programmed)
    }

    fn round(&self) -> Self {
        *self
    }

    fn signals(timing: &Timing<'t>) -> Signals {
        timing.signals()
    }

    fn steps<'a>(Self { to }: &'a Self, from: &'a Timing<'t>, out: &mut impl Steps<'a>) -> Flow {
        if (from.config.gain, from.config.mask) != (to.config.gain, to.config.mask) {
            return to.load_gains(out);
        }
        to.select_readout(out)?;
        // TCK samples IMODE. A BRAI stream has just had a TX pulse, and the next must be a readout
        // away.
        let clocks = if to.config.mode == Mode::Brai { PULSE_SPACING } else { 1 };
        out.train(Skip, Step::timed(&to.times).repeat(clocks))
    }

    fn finish(&mut self, _timing: &Timing<'t>, _record: &Record) -> Option<()> {
        Some(())
    }

    fn retime(&self, timing: &mut Timing<'t>) {
        *timing = self.to;
    }
}
