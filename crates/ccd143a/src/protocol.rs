//! The waveform. Every transfer ends one exposure and begins the next.
//!
//! ```text
//! φX   __/‾‾\_________________ … ___________________________/‾‾\__
//! φT   ________/‾‾‾\___/‾‾‾\__ … __/‾‾‾\______ … _/‾\_/‾\_________
//! slot          0   1   2   3      2080  2081     sweep
//!           |<------------------- exposure ------------------->|
//! ```

use core::ops::Range;

use linescan_core::Flags;
use linescan_core::driver::Diagram;
use linescan_core::engine::Record;
use linescan_core::rule::Rule;
use linescan_core::waveform::wait::LOW;
use linescan_core::waveform::{Deadline, Flow, Marks, Signals, Skip, Step, Steps, Target};

use crate::chip::{CELLS, GATES, RESETS, SLOTS};
use crate::config::Wiring;
use crate::patterns::{
    CLOSE_GATES, GatedA, GatedB, GatedSwitchedB, LOWER_ALL, NO_RESET, OPEN_GATES, ResetA, ResetB,
    SlotA, SlotB, SwitchedB, TRANSFER_WHILE_HIGH, TRANSFER_WHILE_LOW,
};
use crate::{Timing, restore};

const NEEDS_RESETS: Rule = Rule::needed(
    "an external reset needs the `phi_ra` and `phi_rb` pins",
    "wire them with `Pins::phi_ra` and `Pins::phi_rb`",
);
const NEEDS_GATES: Rule = Rule::needed(
    "`sample_and_hold` needs the pins φSHGA and φSHGB",
    "wire them with `Pins::phi_shg`",
);
/// Leaves room for a difference of either sign in a raw line.
const RAW_PEDESTAL: u16 = 1 << 15;

impl Diagram for Timing {
    const USES_SPARE: bool = true;

    fn pixels(&self) -> usize {
        self.pixels()
    }

    /// Codes are stored as they are; `finish` turns them the right way up.
    fn signals(&self) -> Signals {
        let leeway = self.times[usize::from(LOW)].minus(self.config.settling);
        let signals = Signals::new(if self.config.wiring == Wiring::Multiplexed { 1 } else { 2 });
        let mut signals = match self.config.wiring {
            Wiring::ExternalReset => {
                signals.requiring(RESETS, &NEEDS_RESETS).on_pedestal(RAW_PEDESTAL)
            }
            _ if self.config.sample_and_hold => signals.requiring(GATES, &NEEDS_GATES),
            _ => signals.with_leeway(leeway),
        };
        signals.inverted = self.config.inverted_pins;
        signals
    }

    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let gates = if self.config.sample_and_hold { CLOSE_GATES } else { OPEN_GATES };
        out.play(Step::new(LOWER_ALL, &self.times).after(gates))?;
        self.empty_registers(out)
    }

    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        for _ in 0..self.config.settings.flushes_or(1) {
            self.transfer(Marks::Open, out)?;
            self.empty_registers(out)?;
        }
        Ok(())
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let (config, period_ns) = (&self.config, u64::from(self.period.as_ns()));
        // Dark signal gathers in registers that stand still, so the exposure ends with a sweep of
        // them. That stops at the clock which lies nearest to the start of the transfer.
        let transfer_ns = config.settings.exposure_ns - config.lead_ns();
        out.pause(Deadline::Exposure(transfer_ns.saturating_sub(period_ns * u64::from(CELLS))))?;
        let nearest = Deadline::Exposure(transfer_ns - period_ns / 2);
        out.train(Skip, Step::timed(&self.times).until(nearest))?;
        self.transfer(Marks::Reopen, out)?;

        // The slots on either side of the pixels hold the reference cells.
        let first = if config.raw { 0 } else { config.layout.first_pixel() };
        let end = first + self.pixels();
        self.slots(0..first, Target::Spare(0), out)?;
        self.slots(first..end, Target::Line(0), out)?;
        self.slots(end..SLOTS, Target::Spare(first), out)?;
        if config.wiring == Wiring::ExternalReset {
            out.play(Step::new(NO_RESET, &self.times))?;
        }
        Ok(())
    }

    fn finish(&self, line: &mut [u16], spare: &[u16], _record: &Record) -> Flags {
        if self.config.raw { Flags::empty() } else { restore::line(&self.config, line, spare) }
    }
}

impl Timing {
    /// Pulses φX. The exposure is counted from its falling edge.
    fn transfer<'a>(&'a self, marks: Marks, out: &mut impl Steps<'a>) -> Flow {
        let pulse =
            if self.config.transfer_while_high { TRANSFER_WHILE_HIGH } else { TRANSFER_WHILE_LOW };
        out.play(Step::new(pulse.rise, &self.times))?;
        out.play(Step::new(pulse.fall, &self.times).marking(marks))
    }

    fn empty_registers<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.train(Skip, Step::timed(&self.times).repeat(CELLS))
    }

    /// Samples `slots`: the even ones from output A, and the odd ones from B.
    fn slots<'a>(&'a self, slots: Range<usize>, target: Target, out: &mut impl Steps<'a>) -> Flow {
        let step = Step::timed(&self.times).repeat(slots.len() as u32).storing(target);
        let first = slots.start as u32;
        let is_gated = self.config.sample_and_hold && out.may_drive(GATES);
        match self.config.wiring {
            Wiring::TwoChannels if is_gated => out.alternate((GatedA, GatedB), first, step),
            Wiring::Multiplexed if is_gated => out.alternate((GatedA, GatedSwitchedB), first, step),
            Wiring::TwoChannels => out.alternate((SlotA, SlotB), first, step),
            Wiring::Multiplexed => out.alternate((SlotA, SwitchedB), first, step),
            Wiring::ExternalReset => out.alternate((ResetA, ResetB), first, step),
        }
    }
}
