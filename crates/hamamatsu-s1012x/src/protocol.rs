//! The waveform; KMPD9008E04, Figure 7. Reading a pixel begins its next exposure.
//!
//! ```text
//! ST     _/‾‾‾‾‾‾‾‾‾\____________________________ … ____________
//! CLK    ‾‾\__________/‾‾‾‾‾‾‾‾‾‾\__________/‾‾‾‾ … ‾\___/‾\___/‾
//!          1                     2                  N+1   N+2
//! RESET  ___/‾\___________________/‾\____________
//! CLAMP  ______/‾\___________________/‾\_________
//! INT    ‾‾‾‾‾‾‾‾‾‾‾\_______/‾‾‾‾‾‾‾‾‾‾‾‾‾\______ … ‾‾‾‾‾‾‾‾‾‾‾‾
//! sample          (^)         ^         (^)
//! ```

use linescan_core::driver::Diagram;
use linescan_core::engine::Record;
use linescan_core::rule::Rule;
use linescan_core::waveform::{
    Bits, Deadline, Flow, Marks, Shutter, Signals, Step, Steps, Target, Watch,
};

use crate::Timing;
use crate::chip::{self, CLAMP, RESET};
use crate::patterns::{Clamped, DigitalCds, EndOfScan, RAISE_ST, REST_ALL, SETTLING};

const NEEDS_RESET: Rule =
    Rule::needed("digital CDS needs the `reset` pin", "wire it with `Pins::reset`");
// The pixels that keep their charge in a scan.
const KEEP_ALL: Bits<'static> = Bits::all(true);
const KEEP_NONE: Bits<'static> = Bits::all(false);

impl Diagram for Timing {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn signals(&self) -> Signals {
        let config = &self.config;
        let mut signals = Signals::new(1)
            .inverting(config.full_scale)
            .with_leeway(self.times[usize::from(SETTLING)].minus(config.settling));
        if config.switches_active_low {
            signals.inverted = (1 << RESET) | (1 << CLAMP);
        }
        if config.digital_cds {
            signals = signals.requiring(1 << RESET, &NEEDS_RESET).on_pedestal(config.pedestal);
        }
        signals
    }

    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.play(Step::new(REST_ALL, &self.times))?;
        // These push out a scan that was cut short.
        let clocks = self.pixels() as u32 + chip::EXTRA_CLOCKS;
        out.train(Clamped, Step::timed(&self.times).repeat(clocks).with_bits(KEEP_ALL))
    }

    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.flush(out)
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.read_all_but(KEEP_NONE, out)
    }

    fn shutter(&self) -> Shutter {
        Shutter::Rolling
    }

    /// The datasheet does not say how long EOS lasts, so a pulse in either half of clock N + 1 will
    /// do as well as one in both.
    fn is_proven(&self, record: &Record) -> bool {
        let active = if self.config.eos_active_high { record.levels } else { !record.levels };
        // EOS was read in both halves of clock N + 1, and then in both of N + 2.
        let last_four = [3, 2, 1, 0].map(|age| (active >> age) & 1 == 1);
        !record.unproven
            || matches!(last_four, [true, false, false, false] | [false, true, false, false])
    }
}

impl Timing {
    /// Discards old charge. A flush is paced like a read, so that every pixel has the same exposure.
    pub(crate) fn flush<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        for _ in 0..self.config.settings.flushes_or(1) {
            out.pause(Deadline::Exposure(0))?;
            self.scan(Marks::Open, KEEP_NONE, Target::Discard, out)?;
        }
        Ok(())
    }

    /// Waits the exposure out, and reads the pixels whose bit in `kept` is clear.
    pub(crate) fn read_all_but<'a>(&'a self, kept: Bits<'a>, out: &mut impl Steps<'a>) -> Flow {
        out.pause(Deadline::Exposure(self.config.settings.exposure_ns))?;
        self.scan(Marks::Reopen, kept, Target::Line(0), out)
    }

    fn scan<'a>(
        &'a self,
        marks: Marks,
        kept: Bits<'a>,
        target: Target,
        out: &mut impl Steps<'a>,
    ) -> Flow {
        let clocks = Step::timed(&self.times).watching(Watch::Duty(chip::MAX_DUTY));
        out.play(Step::new(RAISE_ST, &self.times).marking(marks))?;
        // Clocks 1 to N read a pixel each.
        let pixels = clocks.repeat(self.pixels() as u32).with_bits(kept).storing(target);
        // EOS is active in clock N + 1, and no longer in N + 2.
        let eos = Bits::word(if self.config.eos_active_high { 0b01 } else { 0b10 });
        let end = (EndOfScan, clocks.repeat(chip::EXTRA_CLOCKS).with_bits(eos));
        // A hitch between the two would break the duty.
        if self.config.digital_cds {
            out.join((DigitalCds, pixels), end)
        } else {
            out.join((Clamped, pixels), end)
        }
    }
}
