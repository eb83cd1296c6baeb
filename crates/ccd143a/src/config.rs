//! What the user asks for.

use linescan_core::driver::Settings;
use linescan_core::{Hertz, Nanos};

use crate::chip::{self, Pin};
use crate::{Balance, Layout};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) enum Wiring {
    TwoChannels,
    Multiplexed,
    ExternalReset,
}

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a
/// [`Timing`](crate::Timing) of it.
///
/// It starts with φT at 1 MHz, 10 ms and the [assumed layout](Layout::ASSUMED).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) settings: Settings,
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
    pub(crate) transfer_while_high: bool,
    pub(crate) sample_and_hold: bool,
    pub(crate) raw: bool,
    pub(crate) typical_limit: bool,
}

impl Config {
    /// Output A on ADC channel 0, and output B on channel 1.
    pub const fn two_channels() -> Self {
        Self {
            settings: Settings::new(Hertz::mhz(1)),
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
            transfer_while_high: false,
            sample_and_hold: false,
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
    /// be held open: by the board, or by the driver if they are [wired](crate::Pins::phi_shg).
    pub const fn external_reset() -> Self {
        Self { wiring: Wiring::ExternalReset, ..Self::two_channels() }
    }

    /// Pulses φSHGA and φSHGB, which [`Pins::phi_shg`](crate::Pins::phi_shg) wires. The chip's own
    /// sample-and-hold clocks can then be turned off, which saves power.
    ///
    /// In each slot the output's gate is high for the [settling](Self::settling) time, and the sample
    /// comes that long after it has closed. These times and the polarity are **unverified assumptions**.
    pub const fn sample_and_hold(self) -> Self {
        Self { sample_and_hold: true, ..self }
    }

    /// Says that the level shifters of φSHGA and φSHGB invert.
    pub const fn inverting_gate_shifters(self) -> Self {
        Self { inverted_pins: self.inverted_pins | chip::GATES, ..self }
    }

    /// Says that the level shifter of `pin` inverts.
    pub const fn inverting_shifter(self, pin: Pin) -> Self {
        Self { inverted_pins: self.inverted_pins | (1 << pin as u8), ..self }
    }

    /// Allows φT up to 10 MHz, which a typical chip reaches. Only 6 MHz is guaranteed.
    pub const fn typical_limit(self) -> Self {
        Self { typical_limit: true, ..self }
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

    /// Corrects the mismatch between the gains of the outputs; see
    /// [`Timing::measure_balance`](crate::Timing::measure_balance).
    pub const fn balance(self, balance: Balance) -> Self {
        Self { balance, ..self }
    }

    /// Automatic gain: scales each output of each line so that its white reference lies `level`
    /// codes above the pedestal. The board must lower V(EI). A line whose reference is under an
    /// eighth of that is left unscaled, and flagged [`NO_REFERENCE`](crate::Flags::NO_REFERENCE).
    pub const fn white_reference(self, level: u16) -> Self {
        Self { white: Some(level), ..self }
    }

    /// The code that the dark cells are restored to, so that noise below it survives. It starts as
    /// 1024.
    pub const fn pedestal(self, pedestal: u16) -> Self {
        Self { pedestal, ..self }
    }

    linescan_core::setters! {
        /// The fastest that φT runs; pixels come at twice that. On GPIO pins, conversions come on top.
        clock;
        /// The time from one falling edge of φX to the next.
        exposure;
        /// How many transfers discard old charge before an exposure. More than one cures ghosting.
        flushes;
    }
}
