//! The waveform; KACC1226E17, Timing chart. CLK runs all through it.
//!
//! ```text
//! ST     __/‾‾‾‾‾‾‾‾‾‾‾‾‾ … ‾‾‾\______ … ________ … ________ … ______________________
//! CLK    ‾\_/‾\_/‾\_/‾\_/ … /‾\_/‾\_/‾ … /‾\_/‾\_ … /‾\_/‾\_ … /‾\_/‾\_/‾\_/‾\_/‾\_/‾
//! rise      H1  H2  H3  H4      L1       L52        L88        L375    L377    L379
//!                       |<-- exposure -->|
//! Video                                               1   2      288
//! EOS    _____________________________________________________________/‾‾‾‾‾‾‾\_____
//! ```

use linescan_core::driver::Diagram;
use linescan_core::engine::Record;
use linescan_core::waveform::{
    Bits, CLOCK, Deadline, Flow, Marks, Signals, Step, Steps, Target, Watch,
};

use crate::Timing;
use crate::chip::{
    self, CLOSES_AT_L, EOS_CLOCKS, FIRST_PIXEL_AT_L, LAST_L, LEAST_ST_HIGH, OPENS_AT_H, PIXELS, ST,
};
use crate::patterns::{END_ST, EndOfScan, FINISH_HALF, KEEP_ST, LowerSt, Pixel, RaiseSt, Steady};

const WATCH: Watch = Watch::PeriodAndDuty(chip::MIN_CLOCK.period(), chip::MAX_DUTY);
const ST_HIGH: Bits<'static> = Bits::all(true);
/// EOS in L376 to L380, the first in the lowest bit.
const EOS: Bits<'static> = Bits::word(0b00110);

impl Diagram for Timing {
    fn pixels(&self) -> usize {
        PIXELS
    }

    fn signals(&self) -> Signals {
        let mut signals = Signals::new(1)
            .inverting(self.config.full_scale)
            .with_leeway(self.half.minus(self.config.settling))
            .with_free_clock();
        if self.config.inverted_inputs {
            signals.inverted = (1 << CLOCK) | (1 << ST);
        }
        signals
    }

    /// It completes a scan that may have been cut short, and plays one more, because the first after
    /// power-up must be discarded.
    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let times = core::slice::from_ref(&self.half);
        out.play(Step::new(KEEP_ST, times).after(FINISH_HALF).repeat(LEAST_ST_HIGH - 1))?;
        out.play(Step::new(END_ST, times))?;
        out.train(Steady, self.clocks(LAST_L))?;
        out.once(RaiseSt, self.clocks(1))?;
        out.train(Steady, self.clocks(LEAST_ST_HIGH - 1).with_bits(ST_HIGH))?;
        out.once(LowerSt, self.clocks(1))?;
        out.train(Steady, self.clocks(LAST_L))
    }

    /// The pixels are held reset until H4, so there is no old charge to discard.
    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.play(Step::clock_may_have_stopped())?;
        out.once(RaiseSt, self.clocks(1))?;
        out.train(Steady, self.clocks(OPENS_AT_H - 1).with_bits(ST_HIGH))?;
        let opening = self.clocks(LEAST_ST_HIGH - OPENS_AT_H).marking(Marks::Open);
        out.train(Steady, opening.with_bits(ST_HIGH))
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        // ST falls in the clock that brings L52 nearest to the end of the exposure.
        let lead_ns = u64::from(self.half.as_ns()) * u64::from(2 * CLOSES_AT_L + 1);
        let nearest = Deadline::Exposure(self.config.settings.exposure_ns - lead_ns);
        out.train(Steady, self.clocks(0).with_bits(ST_HIGH).until(nearest))?;
        out.once(LowerSt, self.clocks(1))?;
        out.train(Steady, self.clocks(CLOSES_AT_L - 1))?;
        out.train(Steady, self.clocks(FIRST_PIXEL_AT_L - CLOSES_AT_L).marking(Marks::Close))?;
        out.train(Pixel, self.clocks(PIXELS as u32).storing(Target::Line(0)))?;
        // Reading EOS lengthens these clocks, which spoils no pixel.
        out.train(EndOfScan, self.clocks(EOS_CLOCKS).with_bits(EOS).watching(Watch::None))
    }

    /// No exposure is left running while the caller has the CPU.
    fn open_stream<'a>(&'a self, _out: &mut impl Steps<'a>) -> Flow {
        Ok(())
    }

    fn next<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.open(out)?;
        self.read(out)
    }

    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        out.train(Steady, self.clocks(0).until(until))
    }

    /// EOS is only read off a figure, so any one pulse that is over by the last clock will do.
    fn is_proven(&self, record: &Record) -> bool {
        // It was read in both halves of each clock, the last time into the lowest bit.
        let levels = record.levels & ((1 << (2 * EOS_CLOCKS)) - 1);
        let rises = (levels & !(levels >> 1)).count_ones();
        !record.unproven || (rises == 1 && levels & 1 == 0)
    }
}

impl Timing {
    fn clocks(&self, count: u32) -> Step<'_> {
        Step::timed(core::slice::from_ref(&self.half)).repeat(count).watching(WATCH)
    }
}
