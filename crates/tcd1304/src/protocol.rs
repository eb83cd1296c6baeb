//! The waveform; TCD1304DG, Timing Chart. Each fall of SH ends one exposure and begins the next. The
//! charge is read out if ICG is low then, and dumped if it is high. φM runs all through it.
//!
//! ```text
//! SH    __/‾\___/‾\___/‾\___________________/‾\________________ … ______
//! ICG   ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\______/‾‾‾‾‾‾‾‾‾‾‾‾‾ … ‾‾‾‾‾‾
//! OS       clearing     |<---- exposure ----->|  | 0 | 1 | 2 |    | 3693
//! ```

use core::ops::Range;

use linescan_core::Flags;
use linescan_core::driver::Diagram;
use linescan_core::engine::Record;
use linescan_core::waveform::{
    Bits, CLOCK, Deadline, Flow, Marks, Signals, Step, Steps, Target, Watch,
};

use crate::chip::{FIRST_PIXEL, ICG, SH};
use crate::patterns::{FINISH_HALF, FourClocks, LowerIcg, Plain, RaiseIcg, Shift, TwoClocks};
use crate::{Timing, restore};

impl Diagram for Timing {
    const USES_SPARE: bool = true;

    fn pixels(&self) -> usize {
        self.pixels()
    }

    /// Codes are stored as they are; `finish` turns them the right way up.
    fn signals(&self) -> Signals {
        let mut signals = Signals::new(1).with_leeway(self.leeway).with_free_clock();
        if self.config.inverted_inputs {
            signals.inverted = (1 << CLOCK) | (1 << SH) | (1 << ICG);
        }
        signals
    }

    /// It completes a transfer that may have been cut short, and empties the registers.
    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.play(Step::clock_may_have_stopped())?;
        out.train(Plain, self.clocks(self.clocks.shift).after(FINISH_HALF))?;
        out.train(Shift, self.clocks(self.clocks.icg_delay))?;
        out.once(RaiseIcg, self.clocks(1))?;
        for _ in 0..self.config.part.idle_readouts() {
            self.sweep(out)?;
            self.transfer(Marks::None, out)?;
        }
        self.sweep(out)
    }

    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.sweep(out)?;
        self.clear(out)
    }

    /// The clock has run while the trigger was awaited.
    fn open_triggered<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.clear(out)
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let pulse_ns = self.clocks.ns(self.clocks.pulse());
        self.idle(Deadline::Exposure(self.config.settings.exposure_ns - pulse_ns), out)?;
        self.transfer(Marks::Reopen, out)?;
        let first = if self.config.raw { 0 } else { FIRST_PIXEL };
        let end = first + self.pixels();
        self.elements(0..first, Target::Spare(0), out)?;
        self.elements(first..end, Target::Line(0), out)?;
        self.elements(end..self.config.part.elements(), Target::Discard, out)
    }

    fn open_stream<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        if self.uses_shutter() { self.sweep(out) } else { self.open(out) }
    }

    /// On GPIO pins the clock stops while the caller has the CPU. With the shutter no sweep follows,
    /// so a stop that is longer than a readout flags the line.
    fn next<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        if self.uses_shutter() {
            out.once(
                Plain,
                self.clocks(1).watching(Watch::Period(self.longest_periods.between_lines)),
            )?;
            self.clear(out)?;
        } else {
            out.play(Step::clock_may_have_stopped())?;
        }
        self.read(out)
    }

    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        out.train(Plain, self.clocks(0).until(until))
    }

    fn retime(&mut self) {
        *self = Self::new(self.config);
    }

    fn finish(&self, line: &mut [u16], spare: &[u16], _record: &Record) -> Flags {
        if !self.config.raw {
            restore::line(&self.config, line, spare);
        }
        Flags::empty()
    }
}

impl Timing {
    fn clocks(&self, count: u32) -> Step<'_> {
        Step::timed(&self.times).repeat(count).watching(Watch::Period(self.longest_periods.usual))
    }

    /// Empties the registers, in which dark signal gathers while they stand still.
    fn sweep<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.play(Step::clock_may_have_stopped())?;
        out.train(Plain, self.clocks(self.config.part.readout_clocks()))
    }

    /// Dumps the pixels' charge. The last pulse begins the exposure.
    fn clear<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        for _ in 0..self.config.clearing_pulses() {
            out.once(Plain, self.clocks(1))?;
            self.pulse(Marks::Open, self.clocks.recovery, out)?;
        }
        Ok(())
    }

    /// Moves the pixels' charge into the registers, and begins their readout.
    fn transfer<'a>(&'a self, marks: Marks, out: &mut impl Steps<'a>) -> Flow {
        out.once(LowerIcg, self.clocks(1))?;
        self.pulse(marks, self.clocks.icg_delay, out)?;
        out.once(RaiseIcg, self.clocks(1))
    }

    /// A pulse of SH, and `after` clocks from its fall on.
    fn pulse<'a>(&'a self, marks: Marks, after: u32, out: &mut impl Steps<'a>) -> Flow {
        let watch = Watch::Period(self.longest_periods.after_icg_falls);
        out.train(
            Shift,
            self.clocks(self.clocks.shift).with_bits(Bits::all(true)).watching(watch),
        )?;
        out.train(Shift, self.clocks(after).with_bits(Bits::all(false)).marking(marks))
    }

    fn elements<'a>(&'a self, run: Range<usize>, target: Target, out: &mut impl Steps<'a>) -> Flow {
        let step = self.clocks(run.len() as u32).storing(target);
        match self.config.part.clocks_per_element() {
            4 => out.train(FourClocks, step),
            _ => out.train(TwoClocks, step),
        }
    }
}
