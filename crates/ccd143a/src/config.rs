//! What the user asks for, and its check.

use core::time::Duration;

use linescan_core::rule::{Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::Equations;
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::protocol::Timing;
use crate::{Balance, Layout, Pin, chip};

const STOPPED: Rule = Rule::at_least("the clock frequency", Unit::Hertz, "the clock must run");
const ROOM: Rule = Rule::at_most(
    "the clock frequency",
    Unit::Hertz,
    "the settling time, and an external reset with its own, must fit into half a period",
);
const NO_WIDTH: Rule =
    Rule::at_least("the width of φX, φRA and φRB", Unit::Nanoseconds, "a pulse needs a width");
const NO_WHITE: Rule = Rule::needed(
    "automatic gain needs a layout with a white reference",
    "find the layout with V(EI) lowered",
);
const WHITE_LEVEL: Rule =
    Rule::at_least("the level of the white reference", Unit::Count, "it scales the line");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) enum Wiring {
    TwoChannels,
    Multiplexed,
    ExternalReset,
}

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a [`Timing`] of it.
///
/// It starts with φT at 1 MHz, 10 ms and the [assumed layout](Layout::ASSUMED).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) exposure_ns: u64,
    pub(crate) line_period_ns: Option<u64>,
    pub(crate) clock: Hertz,
    pub(crate) settling: Nanos,
    pub(crate) transfer_width: Nanos,
    pub(crate) transfer_guard: Nanos,
    pub(crate) reset_width: Nanos,
    pub(crate) layout: Layout,
    pub(crate) balance: Balance,
    pub(crate) white: Option<u16>,
    pub(crate) pedestal: u16,
    pub(crate) inverted_pins: u16,
    pub(crate) wiring: Wiring,
    pub(crate) flushes: u8,
    pub(crate) transfer_while_high: bool,
    pub(crate) raw: bool,
    typical_limit: bool,
}

impl Config {
    /// Output A on ADC channel 0, and output B on channel 1.
    pub const fn two_channels() -> Self {
        Self {
            exposure_ns: 10_000_000,
            line_period_ns: None,
            clock: Hertz::mhz(1),
            settling: chip::SETTLING,
            transfer_width: chip::TRANSFER_WIDTH,
            transfer_guard: chip::TRANSFER_GUARD,
            reset_width: chip::RESET_WIDTH,
            layout: Layout::ASSUMED,
            balance: Balance::EVEN,
            white: None,
            pedestal: 1024,
            inverted_pins: 0,
            wiring: Wiring::TwoChannels,
            flushes: 1,
            transfer_while_high: false,
            raw: false,
            typical_limit: false,
        }
    }

    /// One ADC channel behind a switch that φT drives: A while it is high, and B while it is low.
    pub const fn multiplexed() -> Self {
        Self { wiring: Wiring::Multiplexed, ..Self::two_channels() }
    }

    /// [`two_channels`](Self::two_channels) with φRA and φRB driven, for CDS off the chip: each
    /// output is sampled after its reset and again with the pixel. The sample-and-hold gates must
    /// be held open.
    pub const fn external_reset() -> Self {
        Self { wiring: Wiring::ExternalReset, ..Self::two_channels() }
    }

    /// Says that the level shifter of `pin` inverts.
    pub const fn inverting_shifter(self, pin: Pin) -> Self {
        Self { inverted_pins: self.inverted_pins | (1 << pin as u8), ..self }
    }

    /// The fastest that φT runs; pixels come at twice that. On GPIO pins, conversions come on top.
    pub const fn clock(self, clock: Hertz) -> Self {
        Self { clock, ..self }
    }

    /// Allows φT up to 10 MHz, which a typical chip reaches. Only 6 MHz is guaranteed.
    pub const fn typical_limit(self) -> Self {
        Self { typical_limit: true, ..self }
    }

    /// The time from one falling edge of φX to the next.
    pub const fn exposure(self, exposure: Duration) -> Self {
        Self { exposure_ns: nanoseconds(exposure), ..self }
    }

    /// The time from line to line in a stream, for instance a whole period of the mains.
    pub const fn line_period(self, period: Duration) -> Self {
        Self { line_period_ns: Some(nanoseconds(period)), ..self }
    }

    /// The time from an edge until its output can be sampled. The default of 40 ns is an
    /// **unverified assumption**.
    pub const fn settling(self, settling: Nanos) -> Self {
        Self { settling, ..self }
    }

    /// The width of φX, and how long φT rests before and after it. The defaults of 100 and 50 ns
    /// are **unverified assumptions**.
    pub const fn transfer(self, width: Nanos, guard: Nanos) -> Self {
        Self { transfer_width: width, transfer_guard: guard, ..self }
    }

    /// Pulses φX while φT is high. That it belongs in the low half is an **unverified assumption**.
    pub const fn transfer_while_high(self) -> Self {
        Self { transfer_while_high: true, ..self }
    }

    /// The width of φRA and φRB. The default of 20 ns, and that each pulses high in the half
    /// period before its output's next cell, are **unverified assumptions**.
    pub const fn reset_width(self, width: Nanos) -> Self {
        Self { reset_width: width, ..self }
    }

    /// Where the pixels and the reference cells lie, and the polarity of the video.
    pub const fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Gives lines of all [`SLOTS`](crate::SLOTS), as the ADC read them. With an external reset
    /// they hold each difference on top of 32768.
    pub const fn raw(self) -> Self {
        Self { raw: true, ..self }
    }

    /// Corrects the mismatch between the gains of the outputs; see [`Timing::measure_balance`].
    pub const fn balance(self, balance: Balance) -> Self {
        Self { balance, ..self }
    }

    /// Automatic gain: scales each output of each line so that its white reference lies `level`
    /// codes above the pedestal. The board must lower V(EI). A line whose reference is under an
    /// eighth of that is left unscaled, and flagged [`NO_REFERENCE`](crate::Flags::NO_REFERENCE).
    pub const fn white_reference(self, level: u16) -> Self {
        Self { white: Some(level), ..self }
    }

    /// How many transfers discard old charge before an exposure. More than one cures ghosting.
    pub const fn flushes(self, flushes: u8) -> Self {
        Self { flushes, ..self }
    }

    /// The code that the dark cells are restored to, so that noise below it survives. It starts as
    /// 1024.
    pub const fn pedestal(self, pedestal: u16) -> Self {
        Self { pedestal, ..self }
    }

    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let clock = self.clock.as_hz() as u64;
        let fastest = if self.typical_limit { chip::TYPICAL_MAX_CLOCK } else { chip::MAX_CLOCK };
        const_try!(STOPPED.check(1, clock));
        const_try!(chip::FASTEST.check(fastest.as_hz() as u64, clock));
        let half = self.resetting().plus(self.settling).at_least(Nanos::ns(1));
        const_try!(ROOM.check(500_000_000 / half.as_ns() as u64, clock));
        let narrowest = self.transfer_width.at_most(self.reset_width);
        const_try!(NO_WIDTH.check(1, narrowest.as_ns() as u64));
        const_try!(self.layout.check());
        if let Some(level) = self.white {
            const_try!(NO_WHITE.require(self.layout.first_white().is_some()));
            const_try!(WHITE_LEVEL.check(1, level as u64));
        }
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

    /// The part of each half of φT that an external reset and its sample take.
    pub(crate) const fn resetting(&self) -> Nanos {
        match self.wiring {
            Wiring::ExternalReset => self.reset_width.plus(self.settling),
            _ => Nanos::ZERO,
        }
    }

    /// The time from the last period of φT to the falling edge of φX.
    pub(crate) const fn lead_ns(&self) -> u64 {
        self.transfer_guard.as_ns() as u64 + self.transfer_width.as_ns() as u64
    }

    pub(crate) const fn equations(&self) -> Equations {
        let periods = chip::CELLS as u64 + self.transfer_while_high as u64;
        let line_ns =
            self.clock.periods_ns(periods) + self.lead_ns() + self.transfer_guard.as_ns() as u64;
        let samples = if matches!(self.wiring, Wiring::ExternalReset) { 4 } else { 2 };
        let sample_rate = Hertz::hz(self.clock.as_hz() * samples);
        Equations::new(&chip::SHORTEST, line_ns, line_ns * self.flushes as u64, sample_rate)
    }
}
