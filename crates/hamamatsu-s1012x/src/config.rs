//! What the user asks for.

use linescan_core::Nanos;
use linescan_core::driver::Settings;

use crate::chip::{self, Part};

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a
/// [`Timing`](crate::Timing) of it.
///
/// It starts at the part's fastest clock and 10 ms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) settings: Settings,
    pub(crate) reset_width: Nanos,
    pub(crate) clamp_width: Nanos,
    pub(crate) settling: Nanos,
    pub(crate) full_scale: Option<u16>,
    pub(crate) pedestal: u16,
    pub(crate) part: Part,
    pub(crate) digital_cds: bool,
    pub(crate) switches_active_low: bool,
    pub(crate) eos_active_high: bool,
}

impl Config {
    /// `part` behind an integrator that is sampled once for each pixel. Its reset and clamp are
    /// driven if their [pins](crate::Pins) are wired; otherwise the board must time them itself.
    pub const fn new(part: Part) -> Self {
        Self {
            settings: Settings::new(part.max_clock()),
            reset_width: chip::BOARD_TIME,
            clamp_width: chip::BOARD_TIME,
            settling: chip::BOARD_TIME,
            full_scale: None,
            pedestal: 1024,
            part,
            digital_cds: false,
            switches_active_low: false,
            eos_active_high: false,
        }
    }

    /// For a board without a clamp: samples the integrator after its reset too, and gives the
    /// difference on the [pedestal](Self::pedestal). It needs the reset pin.
    pub const fn digital_cds(self) -> Self {
        Self { digital_cds: true, ..self }
    }

    /// The time that the integrator needs after the clamp, and after a pixel is read. The
    /// default of 200 ns is an **unverified assumption**. If it leaves a diode too little of the
    /// clock to recharge in, the clock is slowed.
    pub const fn settling(self, settling: Nanos) -> Self {
        Self { settling, ..self }
    }

    /// How long the integrator is reset, and then clamped, before each pixel. The defaults of
    /// 200 ns are **unverified assumptions**.
    pub const fn switch_widths(self, reset: Nanos, clamp: Nanos) -> Self {
        Self { reset_width: reset, clamp_width: clamp, ..self }
    }

    /// Says that the reset and clamp switches close when their pins are low.
    pub const fn switches_active_low(self) -> Self {
        Self { switches_active_low: true, ..self }
    }

    /// Says that EOS pulses high. That it pulses low is an **unverified assumption**.
    pub const fn eos_active_high(self) -> Self {
        Self { eos_active_high: true, ..self }
    }

    /// The code that stands for zero with [digital CDS](Self::digital_cds), so that noise below
    /// zero survives. It starts as 1024.
    pub const fn pedestal(self, pedestal: u16) -> Self {
        Self { pedestal, ..self }
    }

    /// Says that an amplifier inverts the output, and gives the ADC's top code.
    pub const fn inverted(self, full_scale: u16) -> Self {
        Self { full_scale: Some(full_scale), ..self }
    }

    linescan_core::setters! {
        /// The fastest that pixels are read. On GPIO pins, two conversions a pixel come on top.
        clock;
        /// The time from one scan to the next. Each pixel is exposed from its own last readout, so the
        /// exposure rolls along the line.
        exposure;
        /// How many scans discard old charge before an exposure. More than one cures ghosting.
        flushes;
    }
}
