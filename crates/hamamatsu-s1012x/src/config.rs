//! What the user asks for, and its check.

use core::time::Duration;

use linescan_core::rule::{Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::Equations;
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::chip::{self, Part};
use crate::protocol::Timing;

const STOPPED: Rule = Rule::at_least("the clock frequency", Unit::Hertz, "the clock must run");
const ROOM: Rule = Rule::at_most(
    "the clock frequency",
    Unit::Hertz,
    "the reset, the clamp and the settling time must fit into half a period",
);

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a [`Timing`] of it.
///
/// It starts at the part's fastest clock and 10 ms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) exposure_ns: u64,
    pub(crate) line_period_ns: Option<u64>,
    pub(crate) clock: Hertz,
    pub(crate) reset_width: Nanos,
    pub(crate) clamp_width: Nanos,
    pub(crate) settling: Nanos,
    pub(crate) full_scale: Option<u16>,
    pub(crate) pedestal: u16,
    pub(crate) part: Part,
    pub(crate) flushes: u8,
    pub(crate) digital_cds: bool,
    pub(crate) switches_active_low: bool,
    pub(crate) eos_active_high: bool,
}

impl Config {
    /// `part` behind an integrator that is sampled once for each pixel. Its reset and clamp are
    /// driven if their [pins](crate::Pins) are wired; otherwise the board must time them itself.
    pub const fn new(part: Part) -> Self {
        Self {
            exposure_ns: 10_000_000,
            line_period_ns: None,
            clock: part.max_clock(),
            reset_width: chip::BOARD_TIME,
            clamp_width: chip::BOARD_TIME,
            settling: chip::BOARD_TIME,
            full_scale: None,
            pedestal: 1024,
            part,
            flushes: 1,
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

    /// The fastest that pixels are read. On GPIO pins, two conversions a pixel come on top.
    pub const fn clock(self, clock: Hertz) -> Self {
        Self { clock, ..self }
    }

    /// The time from one scan to the next. Each pixel is exposed from its own last readout, so the
    /// exposure rolls along the line.
    pub const fn exposure(self, exposure: Duration) -> Self {
        Self { exposure_ns: nanoseconds(exposure), ..self }
    }

    /// The time from line to line in a stream, for instance a whole period of the mains.
    pub const fn line_period(self, period: Duration) -> Self {
        Self { line_period_ns: Some(nanoseconds(period)), ..self }
    }

    /// The time that the integrator needs after the clamp, and after a pixel is read. The
    /// default of 200 ns is an **unverified assumption**.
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

    /// How many scans discard old charge before an exposure. More than one cures ghosting.
    pub const fn flushes(self, flushes: u8) -> Self {
        Self { flushes, ..self }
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

    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let clock = self.clock.as_hz() as u64;
        const_try!(STOPPED.check(1, clock));
        const_try!(chip::FASTEST.check(self.part.max_clock().as_hz() as u64, clock));
        let half = self.switching().plus(self.settling);
        const_try!(ROOM.check(500_000_000 / half.as_ns() as u64, clock));
        const_try!(Equations::FLUSHES.check(1, self.flushes as u64));
        const_try!(self.equations().check(self.exposure_ns, self.line_period_ns));
        Ok(Timing::new(self))
    }

    /// [`check`](Self::check) for a `const`: an illegal config fails the build.
    ///
    /// # Panics
    ///
    /// On an illegal config, if it is called at run time instead.
    #[track_caller]
    pub const fn checked(self) -> Timing {
        match self.check() {
            Ok(timing) => timing,
            Err(error) => error.fail_build(),
        }
    }

    /// The part of each half of the clock that is not left for settling.
    pub(crate) const fn switching(&self) -> Nanos {
        self.reset_width.plus(self.clamp_width).plus(chip::GUARD)
    }

    pub(crate) const fn equations(&self) -> Equations {
        let scan_ns = self.clock.periods_ns(self.part.pixels() as u64 + chip::EXTRA_CLOCKS as u64);
        let sample_rate = Hertz::hz(self.clock.as_hz() << self.digital_cds as u32);
        Equations::new(&chip::SHORTEST, scan_ns, scan_ns * self.flushes as u64, sample_rate)
    }
}
