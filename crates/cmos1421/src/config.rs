//! What the user asks for, and its check.

use core::time::Duration;

use linescan_core::rule::{Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::Equations;
use linescan_core::{ConfigError, Hertz, const_try};

use crate::burst::READOUT;
use crate::chip::{self, Gain, Mode, PIXELS};
use crate::protocol::Timing;

const TWO_CLOCKS: Rule =
    Rule::at_least("the exposure", Unit::Nanoseconds, "two clocks, so that TX falls before TDI");
const NO_READ: Rule = Rule::at_least("the number of reads", Unit::Count, "a line needs one");
const READS: Rule = Rule::at_most(
    "the number of reads",
    Unit::Count,
    "a stream with a line period reads each exposure once",
);

/// A bit for each pixel: bit `p % 8` of byte `p / 8` is set if pixel `p` has [`Gain::Low`].
pub type GainMask = [u8; PIXELS / 8];

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a [`Timing`] of it.
///
/// It starts with one port, high gain, 1 MHz and 10 ms. The lifetime is that of a
/// [gain mask](Self::gain_mask).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config<'a> {
    exposure_ns: u64,
    pub(crate) line_period_ns: Option<u64>,
    pub(crate) clock: Hertz,
    /// The gain of every pixel, unless there is a mask.
    pub(crate) gain: Gain,
    pub(crate) mask: Option<&'a GainMask>,
    pub(crate) full_scale: Option<u16>,
    pub(crate) pedestal: u16,
    pub(crate) reads: u16,
    pub(crate) mode: Mode,
    pub(crate) dual: bool,
    pub(crate) apart: bool,
    pub(crate) programmed: bool,
    fast: bool,
}

impl<'a> Config<'a> {
    const fn new(mode: Mode) -> Self {
        Self {
            exposure_ns: 10_000_000,
            line_period_ns: None,
            clock: Hertz::mhz(1),
            gain: Gain::High,
            mask: None,
            full_scale: None,
            pedestal: 1024,
            reads: 1,
            mode,
            dual: false,
            apart: false,
            programmed: false,
            fast: false,
        }
    }

    /// Read After Integration, the mode with the least noise in one read. Each pixel is sampled
    /// twice, and the line holds the pixel less its calibration level, on the
    /// [pedestal](Self::pedestal). Far above saturation that difference falls to zero.
    pub const fn rai() -> Self {
        Self::new(Mode::Rai)
    }

    /// Buffered Read After Integration. A stream exposes the next line during the readout.
    pub const fn brai() -> Self {
        Self::new(Mode::Brai)
    }

    /// Read On Integration: single-ended, and exposing all the time. The exposure cannot be
    /// shorter than a readout less the reset. The board must join each port's P and N pins.
    pub const fn roi() -> Self {
        Self::new(Mode::Roi)
    }

    /// [`roi`](Self::roi) with the clock limits of Table 5, 50 and 100 MHz. These contradict
    /// Tables 11 and 12, which allow 40 and 80 MHz.
    pub const fn fast_roi() -> Self {
        Self { fast: true, ..Self::roi() }
    }

    /// Multiple Read During Integration: single-ended, and reading leaves the charge in place.
    ///
    /// A stream reads each exposure `reads` times, evenly spaced and the last at its end, and then
    /// begins another. Each line has its [number](crate::LineInfo::read) and, as its exposure, the
    /// time since the reset. A capture is the last read alone.
    pub const fn mrdi(reads: u16) -> Self {
        Self { reads, ..Self::new(Mode::Mrdi) }
    }

    /// Programmed mode, read as in RAI. The chip's own counters time the reset, so the exposure is
    /// only the time from TX to TDI, and each line is flagged
    /// [`EXPOSURE_UNKNOWN`](crate::Flags::EXPOSURE_UNKNOWN). It needs the TMS pin.
    pub const fn programmed_rai() -> Self {
        Self { programmed: true, ..Self::rai() }
    }

    /// [`programmed_rai`](Self::programmed_rai), but read once as in MRDI.
    pub const fn programmed_mrdi() -> Self {
        Self { programmed: true, ..Self::mrdi(1) }
    }

    /// Reads even pixels from AEP and AEN, and odd ones from AOP and AON, on the next ADC
    /// channel. It doubles the clock limit and the reset period.
    pub const fn dual_port(self) -> Self {
        Self { dual: true, ..self }
    }

    /// Says that the board has no differential ADC, and converts AEP, AEN, AOP and AON on channels
    /// 0 to 3. The single-ended modes take no notice: they have one channel for each port.
    pub const fn outputs_apart(self) -> Self {
        Self { apart: true, ..self }
    }

    /// The fastest that TCK runs. On GPIO pins, conversions come on top.
    pub const fn clock(self, clock: Hertz) -> Self {
        Self { clock, ..self }
    }

    /// The time from the end of the reset to the TDI pulse. It is rounded to whole clocks.
    pub const fn exposure(self, exposure: Duration) -> Self {
        Self { exposure_ns: nanoseconds(exposure), ..self }
    }

    /// The time from line to line in a stream, for instance a whole period of the mains.
    pub const fn line_period(self, period: Duration) -> Self {
        Self { line_period_ns: Some(nanoseconds(period)), ..self }
    }

    /// The gain of every pixel.
    pub const fn gain(self, gain: Gain) -> Self {
        Self { gain, mask: None, ..self }
    }

    /// The gain of each pixel. That the bits shifted in first end at the far end of the line is an
    /// **unverified assumption**.
    pub const fn gain_mask(self, mask: &'a GainMask) -> Self {
        Self { mask: Some(mask), ..self }
    }

    /// The code that stands for zero where the driver subtracts samples, so that noise below zero
    /// survives. It starts as 1024.
    pub const fn pedestal(self, pedestal: u16) -> Self {
        Self { pedestal, ..self }
    }

    /// Says that an amplifier inverts the output, and gives the ADC's top code.
    pub const fn inverted(self, full_scale: u16) -> Self {
        Self { full_scale: Some(full_scale), ..self }
    }

    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing<'a>, ConfigError> {
        let clock = self.clock.as_hz() as u64;
        let fastest = if self.fast { chip::FAST_ROI_CLOCK } else { self.mode.max_clock() };
        const_try!(chip::SLOWEST.check(chip::MIN_CLOCK.as_hz() as u64, clock));
        const_try!(chip::FASTEST.check((fastest.as_hz() as u64) << self.dual as u32, clock));
        const_try!(NO_READ.check(1, self.reads as u64));
        if self.line_period_ns.is_some() {
            const_try!(READS.check(1, self.reads as u64));
        }
        const_try!(self.equations().check(self.exposure_ns, self.line_period_ns));
        Ok(Timing::new(self))
    }

    /// [`check`](Self::check) for a `const`: an illegal config fails the build.
    ///
    /// # Panics
    ///
    /// On an illegal config, if it is called at run time instead.
    #[track_caller]
    pub const fn checked(self) -> Timing<'a> {
        match self.check() {
            Ok(timing) => timing,
            Err(error) => error.fail_build(),
        }
    }

    /// The clocks from TX to the start of the exposure.
    pub(crate) const fn reset_clocks(&self) -> u32 {
        if self.programmed { 0 } else { self.mode.reset_clocks() << self.dual as u32 }
    }

    /// The datasheet's N(int); with several reads, the clocks from one to the next.
    pub(crate) const fn exposure_clocks(&self) -> u64 {
        self.clock.clocks_in(self.exposure_ns / self.reads as u64)
    }

    /// The exposure, rounded to whole clocks.
    pub(crate) const fn exposure_ns(&self) -> u64 {
        self.clock.periods_ns(self.exposure_clocks().saturating_mul(self.reads as u64))
    }

    /// How many ADC channels each port has.
    pub(crate) const fn channels_per_port(&self) -> u8 {
        1 + (self.apart && self.mode.is_differential()) as u8
    }

    pub(crate) const fn samples_per_pixel(&self) -> u8 {
        self.channels_per_port() << matches!(self.mode, Mode::Rai) as u32
    }

    pub(crate) const fn equations(&self) -> Equations {
        let (reset, readout) = (self.reset_clocks() as u64, READOUT as u64);
        let exposing = reset.saturating_add(self.exposure_clocks());
        let (least, rule, line) = match self.mode {
            Mode::Mrdi if self.reads > 1 => {
                (readout * self.reads as u64, &chip::ALL_READS, self.exposure_clocks())
            }
            _ if self.programmed => (2, &TWO_CLOCKS, exposing.saturating_add(readout)),
            Mode::Rai | Mode::Mrdi => (1, &chip::ONE_CLOCK, exposing.saturating_add(readout)),
            Mode::Brai if exposing < readout => (1, &chip::ONE_CLOCK, readout),
            Mode::Brai => (1, &chip::ONE_CLOCK, exposing.saturating_add(1)),
            Mode::Roi => (readout - reset, &chip::ONE_READOUT, exposing),
        };
        let clock = self.clock;
        let sample_rate = Hertz::hz(clock.as_hz() * self.samples_per_pixel() as u32);
        Equations::new(
            rule,
            clock.periods_ns(least),
            clock.periods_ns(reset + readout),
            sample_rate,
        )
        .streaming(clock.periods_ns(line))
    }
}
