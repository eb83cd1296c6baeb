//! What the user asks for.

use core::ops::Range;

use linescan_core::driver::Settings;
use linescan_core::{Hertz, Nanos};

use crate::chip::{self, Part};

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a
/// [`Timing`](crate::Timing) of it.
///
/// It starts as one whole TSL1410R at 1 MHz and 10 ms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) settings: Settings,
    pub(crate) skip_clock: Option<Hertz>,
    pub(crate) settling: Nanos,
    pub(crate) window: Option<(usize, usize)>,
    pub(crate) full_scale: Option<u16>,
    pub(crate) part: Part,
    pub(crate) parallel: bool,
    pub(crate) devices: u8,
}

impl Config {
    /// The sections in a chain, SO1 to SI2, with their outputs joined on one ADC channel.
    pub const fn serial() -> Self {
        Self {
            settings: Settings::new(Hertz::mhz(1)),
            skip_clock: None,
            settling: chip::SETTLING,
            window: None,
            full_scale: None,
            part: Part::Tsl1410r,
            parallel: false,
            devices: 1,
        }
    }

    /// Both sections at once: SI1 and SI2 joined, AO1 on ADC channel 0 and AO2 on channel 1.
    pub const fn parallel() -> Self {
        Self { parallel: true, ..Self::serial() }
    }

    /// Another member of the family.
    pub const fn part(self, part: Part) -> Self {
        Self { part, ..self }
    }

    /// So many devices in a chain, each one's SO2 to the next one's SI1, with all HOLD pins joined.
    /// They read as one long line.
    pub const fn cascade(self, devices: u8) -> Self {
        Self { devices, ..self }
    }

    /// A faster clock for pixels that are not read: in a flush, and outside the window.
    pub const fn skip_clock(self, clock: Hertz) -> Self {
        Self { skip_clock: Some(clock), ..self }
    }

    /// The time from a rising clock edge until the output can be sampled. The bare chip typically
    /// needs 120 ns, the default; a module with an amplifier needs up to 20 µs. This and a
    /// conversion must fit into the 200 µs that a clock may last.
    pub const fn settling(self, settling: Nanos) -> Self {
        Self { settling, ..self }
    }

    /// Reads these pixels only. Element 0 of the line is then pixel `pixels.start`.
    pub const fn window(self, pixels: Range<usize>) -> Self {
        Self { window: Some((pixels.start, pixels.end)), ..self }
    }

    /// Says that an amplifier inverts the output, and gives the ADC's top code.
    pub const fn inverted(self, full_scale: u16) -> Self {
        Self { full_scale: Some(full_scale), ..self }
    }

    linescan_core::setters! {
        /// The fastest that pixels are read. On GPIO pins, conversions come on top. Under 5.56 kHz
        /// that rate is played, which leaves the board some room above the least, 5 kHz.
        clock;
        /// The time from the rising edge of clock 19 to the next SI or HOLD.
        exposure;
        /// How many scans discard old charge before an exposure. Each leaves about 0.5 % of it, so
        /// there are two unless this is set, or the line period has room for only one.
        flushes;
    }
}
