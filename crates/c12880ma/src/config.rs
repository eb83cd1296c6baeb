//! What the user asks for.

use linescan_core::driver::Settings;
use linescan_core::{Hertz, Nanos};

use crate::chip;

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a
/// [`Timing`](crate::Timing) of it.
///
/// It starts at 10 ms and 300 kHz. The video pulse is then long enough for a converter whose sampling
/// instant is in doubt by a microsecond, as that of the RP2040 is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) settings: Settings,
    pub(crate) settling: Nanos,
    pub(crate) full_scale: Option<u16>,
    pub(crate) inverted_inputs: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}

impl Config {
    /// The sensor, with its inputs driven as they are and Video on ADC channel 0.
    pub const fn new() -> Self {
        Self {
            settings: Settings::new(Hertz::khz(300)),
            settling: chip::SETTLING,
            full_scale: None,
            inverted_inputs: false,
        }
    }

    /// The time from the fall of CLK until Video can be sampled. It must fit into half a clock. The
    /// default of 100 ns is an **unverified assumption**.
    pub const fn settling(self, settling: Nanos) -> Self {
        Self { settling, ..self }
    }

    /// Says that the level shifters of CLK and ST invert.
    pub const fn inverted_inputs(self) -> Self {
        Self { inverted_inputs: true, ..self }
    }

    /// Says that an amplifier inverts Video, and gives the ADC's top code.
    pub const fn inverted(self, full_scale: u16) -> Self {
        Self { full_scale: Some(full_scale), ..self }
    }

    linescan_core::setters! {
        /// The fastest that CLK runs. On GPIO pins, two conversions a clock come on top.
        clock;
        /// ST's high time and 48 clocks. It is rounded to whole clocks, and is at least 54.
        exposure;
    }
}
