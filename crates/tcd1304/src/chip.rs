//! Facts from the datasheet: Toshiba TCD1304DG, Rev. 1.3. Those of the other parts are second-hand.

use core::ops::Range;

use linescan_core::rule::{Rule, Unit};
use linescan_core::{Hertz, Nanos};

/// A member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Part {
    /// The TCD1304DG or TCD1304AP, with 3648 pixels.
    Tcd1304,
    /// The TCD1254GFG, with 2500. That its shielded elements lie where the TCD1304's do is an
    /// **unverified assumption**.
    Tcd1254,
    /// The TCD1103GFG, with 1500. That it is otherwise like the TCD1254 is an **unverified
    /// assumption**.
    Tcd1103,
}

impl Part {
    /// Every part.
    pub const ALL: &[Self] = &[Self::Tcd1304, Self::Tcd1254, Self::Tcd1103];

    /// The name, such as `TCD1304`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Tcd1304 => "TCD1304",
            Self::Tcd1254 => "TCD1254",
            Self::Tcd1103 => "TCD1103",
        }
    }

    /// How many pixels it has.
    pub const fn pixels(self) -> usize {
        match self {
            Self::Tcd1304 => 3648,
            Self::Tcd1254 => 2500,
            Self::Tcd1103 => 1500,
        }
    }

    /// How many elements a readout has, and so a [raw](crate::Config::raw) line; Timing Chart.
    pub const fn elements(self) -> usize {
        FIRST_PIXEL + self.pixels() + if matches!(self, Self::Tcd1254) { 15 } else { 14 }
    }

    /// The distance from pixel to pixel, in micrometres.
    pub const fn pitch_um(self) -> f32 {
        match self {
            Self::Tcd1304 => 8.0,
            Self::Tcd1254 => 5.25,
            Self::Tcd1103 => 5.5,
        }
    }

    /// The cycles of φM that an element takes; Timing Chart.
    pub(crate) const fn clocks_per_element(self) -> u32 {
        if matches!(self, Self::Tcd1304) { 4 } else { 2 }
    }

    pub(crate) const fn readout_clocks(self) -> u32 {
        self.elements() as u32 * self.clocks_per_element()
    }

    /// The least fφM; Clock Characteristics.
    pub(crate) const fn min_clock(self) -> Hertz {
        if matches!(self, Self::Tcd1304) { Hertz::khz(800) } else { Hertz::khz(400) }
    }

    /// An assumption: the datasheet gives no delay for OS. This is half an element at the fastest
    /// clock.
    pub(crate) const fn settling(self) -> Nanos {
        Nanos::ns(MAX_CLOCK.period().as_ns() * self.clocks_per_element() / 2)
    }

    /// The readouts that are discarded after power-up.
    pub(crate) const fn idle_readouts(self) -> u8 {
        if matches!(self, Self::Tcd1304) { 0 } else { 10 }
    }
}

// The chip's inputs beside φM, as outputs of the board.
pub(crate) const SH: u8 = 1;
pub(crate) const ICG: u8 = 2;

/// The element of a [raw](crate::Config::raw) line that holds the first pixel; Timing Chart.
pub const FIRST_PIXEL: usize = 32;
/// The light-shielded elements. Those before them hold no dark signal, and the last two of a readout
/// a large signal.
pub(crate) const SHIELDED: Range<usize> = 16..29;

// Clock Characteristics.
pub(crate) const TYPICAL_CLOCK: Hertz = Hertz::mhz(2);
pub(crate) const MAX_CLOCK: Hertz = Hertz::mhz(4);
pub(crate) const LOW_SUPPLY_MAX_CLOCK: Hertz = Hertz::khz(2_400);
pub(crate) const LOW_SUPPLY_UNDER_MV: u16 = 4_000;
pub(crate) const MIN_SUPPLY_MV: u16 = 3_000;
pub(crate) const MAX_SUPPLY_MV: u16 = 5_500;

// Timing Requirements.
/// t1, from the fall of SH to the rise of ICG; typical. The least is 1 µs.
pub(crate) const ICG_DELAY: Nanos = Nanos::us(5);
/// t2, from the fall of ICG to the rise of SH; typical, and most. Half a clock is above the least.
pub(crate) const ICG_LEAD: Nanos = Nanos::ns(500);
pub(crate) const MAX_ICG_LEAD: Nanos = Nanos::us(1);
/// t3, the width of SH.
pub(crate) const MIN_SHIFT_WIDTH: Nanos = Nanos::us(1);
/// tINT with the shutter, from one fall of SH to the next.
pub(crate) const MIN_INTEGRATION: Nanos = Nanos::us(10);

/// Second-hand: a pulse of SH leaves about 1000 e⁻ behind, and each further one halves that. So many
/// leave a third of the noise.
pub(crate) const CLEARING_PULSES: u8 = 6;

/// VSAT over SE in V/(lx·s), Optical/Electrical Characteristics; typical values.
pub(crate) const SENSITIVITY: f32 = 0.6 / 0.004;
/// VMDK in V/s at 25 °C, from the same table; and the rise in temperature that about doubles it.
pub(crate) const DARK_SIGNAL: f32 = 0.2;
pub(crate) const DARK_CELSIUS: f32 = 25.0;
pub(crate) const DARK_DOUBLING: f32 = 10.0;

const CLOCK_SOURCE: &str = "fφM; Toshiba TCD1304DG, Clock Characteristics";
const SUPPLY_SOURCE: &str = "VAD and VDD; Toshiba TCD1304DG, Operating Condition";

pub(crate) const SLOWEST: Rule = Rule::at_least("the clock frequency", Unit::Hertz, CLOCK_SOURCE);
pub(crate) const FASTEST: Rule = Rule::at_most("the clock frequency", Unit::Hertz, CLOCK_SOURCE);
pub(crate) const FASTEST_AT_LOW_SUPPLY: Rule = Rule::at_most(
    "the clock frequency",
    Unit::Hertz,
    "fφM with a supply under 4 V, as is assumed unless one is set; Toshiba TCD1304DG, Clock Characteristics",
);
pub(crate) const LOWEST_SUPPLY: Rule =
    Rule::at_least("the supply in mV", Unit::Count, SUPPLY_SOURCE);
pub(crate) const HIGHEST_SUPPLY: Rule =
    Rule::at_most("the supply in mV", Unit::Count, SUPPLY_SOURCE);
pub(crate) const NARROWEST: Rule = Rule::at_least(
    "the width of SH",
    Unit::Nanoseconds,
    "t3; Toshiba TCD1304DG, Timing Requirements",
);
pub(crate) const SHORTEST: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "tINT with the shutter, in whole clocks; Toshiba TCD1304DG, Timing Requirements",
);
