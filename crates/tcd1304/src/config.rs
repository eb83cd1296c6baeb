//! What the user asks for.

use linescan_core::Nanos;
use linescan_core::driver::{Balance, Settings};

use crate::chip::{self, Part};

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a
/// [`Timing`](crate::Timing) of it.
///
/// It starts with φM at 2 MHz, 10 ms and a supply of 3.3 V.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) settings: Settings,
    pub(crate) settling: Nanos,
    pub(crate) shift_width: Nanos,
    pub(crate) balance: Balance,
    pub(crate) supply_mv: u16,
    pub(crate) pedestal: u16,
    pub(crate) part: Part,
    pub(crate) inverted_inputs: bool,
    pub(crate) inverting_amplifier: bool,
    pub(crate) raw: bool,
}

impl Config {
    /// `part`, with its inputs driven as they are and OS on ADC channel 0.
    pub const fn new(part: Part) -> Self {
        Self {
            settings: Settings::new(chip::TYPICAL_CLOCK),
            settling: part.settling(),
            // SH is a load of 600 pF, and its slow edges take from the width.
            shift_width: chip::MIN_SHIFT_WIDTH.plus(chip::MIN_SHIFT_WIDTH),
            balance: Balance::EVEN,
            supply_mv: 3_300,
            pedestal: 1024,
            part,
            inverted_inputs: false,
            inverting_amplifier: false,
            raw: false,
        }
    }

    /// The supply in millivolts. A TCD1304 needs 4 V for a clock above 2.4 MHz.
    pub const fn supply_mv(self, supply_mv: u16) -> Self {
        Self { supply_mv, ..self }
    }

    /// Says that φM, SH and ICG each pass an inverter, as in the datasheet's circuit and on most
    /// modules.
    pub const fn inverted_inputs(self) -> Self {
        Self { inverted_inputs: true, ..self }
    }

    /// Says that an amplifier inverts OS, so that light raises the ADC's code.
    pub const fn inverting_amplifier(self) -> Self {
        Self { inverting_amplifier: true, ..self }
    }

    /// The time from the start of an element until OS can be sampled. The default of 500 ns, or
    /// 250 ns for the other parts, is an **unverified assumption**.
    pub const fn settling(self, settling: Nanos) -> Self {
        Self { settling, ..self }
    }

    /// The width of every pulse of SH, which is rounded up to whole clocks. It starts as 2 µs.
    pub const fn shift_width(self, width: Nanos) -> Self {
        Self { shift_width: width, ..self }
    }

    /// Gives lines of all [elements](Part::elements), as the ADC read them.
    pub const fn raw(self) -> Self {
        Self { raw: true, ..self }
    }

    /// Corrects the gain of the odd pixels; see
    /// [`Timing::measure_balance`](crate::Timing::measure_balance).
    pub const fn balance(self, balance: Balance) -> Self {
        Self { balance, ..self }
    }

    /// The code that the shielded elements are restored to, so that noise below it survives. It
    /// starts as 1024.
    pub const fn pedestal(self, pedestal: u16) -> Self {
        Self { pedestal, ..self }
    }

    linescan_core::setters! {
        /// The fastest that φM runs. A TCD1304 takes four cycles for a pixel, and the others two.
        clock;
        /// The time from one falling edge of SH to the next, which is rounded up to whole clocks.
        /// One that is shorter than a readout [uses the shutter](crate::Timing::uses_shutter).
        exposure;
        /// How many pulses of SH, 10 µs apart, clear the pixels before an exposure. It starts as 6.
        /// A stream that does not use the shutter has them only before its first line.
        flushes;
    }
}
