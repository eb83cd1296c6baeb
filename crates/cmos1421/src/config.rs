//! What the user asks for.

use linescan_core::Hertz;
use linescan_core::driver::Settings;

use crate::chip::{Gain, Mode, PIXELS};

/// A bit for each pixel: bit `p % 8` of byte `p / 8` is set if pixel `p` has [`Gain::Low`].
pub type GainMask = [u8; PIXELS / 8];

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a
/// [`Timing`](crate::Timing) of it.
///
/// It starts with one port, high gain, 1 MHz and 10 ms. The lifetime is that of a
/// [gain mask](Self::gain_mask).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config<'a> {
    pub(crate) settings: Settings,
    /// The gain of every pixel, unless there is a mask.
    pub(crate) gain: Gain,
    pub(crate) mask: Option<&'a GainMask>,
    pub(crate) full_scale: Option<u16>,
    pub(crate) pedestal: u16,
    /// The reads of an exposure; in Fowler sampling, those at each of its ends.
    pub(crate) reads: u16,
    pub(crate) fowler: bool,
    pub(crate) mode: Mode,
    pub(crate) dual: bool,
    pub(crate) apart: bool,
    pub(crate) programmed: bool,
    pub(crate) fast: bool,
}

impl<'a> Config<'a> {
    const fn new(mode: Mode) -> Self {
        Self {
            settings: Settings::new(Hertz::mhz(1)),
            gain: Gain::High,
            mask: None,
            full_scale: None,
            pedestal: 1024,
            reads: 1,
            fowler: false,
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
    /// Tables 11 and 12, which allow 40 and 80 MHz. Above those, a pixel is sampled before the 25 ns
    /// that its output may need (T22).
    pub const fn fast_roi() -> Self {
        Self { fast: true, ..Self::roi() }
    }

    /// Multiple Read During Integration: single-ended, and reading leaves the charge in place.
    ///
    /// A stream reads each exposure `reads` times, evenly spaced and the last at its end, and then
    /// begins another. Each line has its [number](crate::LineInfo::read) and, as its exposure, the
    /// time since the reset. A capture is the last read alone. The schedule's line period is the
    /// time from read to read.
    pub const fn mrdi(reads: u16) -> Self {
        Self { reads, ..Self::new(Mode::Mrdi) }
    }

    /// Fowler sampling in MRDI: `pairs` reads at the start of the exposure, and as many at its end.
    /// The exposure is the time from a read to its partner in the other group, so it is at least
    /// `pairs` readouts. [`FowlerSampler`](crate::FowlerSampler) makes one line of them.
    ///
    /// Without that, a stream hands out the reads one by one as in [`mrdi`](Self::mrdi), and a
    /// capture is one read at the end of the exposure. The schedule's line period is the time from
    /// one exposure to the next.
    pub const fn fowler(pairs: u16) -> Self {
        Self { fowler: true, ..Self::mrdi(pairs) }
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

    /// The gain of every pixel.
    pub const fn gain(self, gain: Gain) -> Self {
        Self { gain, mask: None, ..self }
    }

    /// The gain of each pixel. That the bits shifted in first end at the far end of the line is an
    /// **unverified assumption**.
    pub const fn gain_mask(self, mask: &'a GainMask) -> Self {
        Self { mask: Some(mask), ..self }
    }

    /// The code that stands for zero where the driver subtracts samples or reads, so that noise below zero
    /// survives. It starts as 1024.
    pub const fn pedestal(self, pedestal: u16) -> Self {
        Self { pedestal, ..self }
    }

    /// Says that an amplifier inverts the output, and gives the ADC's top code.
    pub const fn inverted(self, full_scale: u16) -> Self {
        Self { full_scale: Some(full_scale), ..self }
    }

    linescan_core::setters! {
        /// The fastest that TCK runs. On GPIO pins, conversions come on top. Under 111 kHz that
        /// rate is played, which leaves the board some room above the least, 100 kHz.
        clock;
        /// The time from the end of the reset to the TDI pulse. It is rounded to whole clocks.
        exposure;
    }

    pub(crate) const fn ports(&self) -> u32 {
        if self.dual { 2 } else { 1 }
    }

    /// How often a stream reads each exposure.
    pub(crate) const fn all_reads(&self) -> u32 {
        self.reads as u32 * if self.fowler { 2 } else { 1 }
    }

    /// The clocks from TX to the start of the exposure.
    pub(crate) const fn reset_clocks(&self) -> u32 {
        if self.programmed { 0 } else { self.mode.reset_clocks() * self.ports() }
    }

    /// How many ADC channels each port has.
    pub(crate) const fn channels_per_port(&self) -> u8 {
        if self.apart && self.mode.is_differential() { 2 } else { 1 }
    }

    pub(crate) const fn samples_per_pixel(&self) -> u8 {
        self.channels_per_port() * if matches!(self.mode, Mode::Rai) { 2 } else { 1 }
    }
}
