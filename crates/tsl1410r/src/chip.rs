//! Facts from the datasheet: TAOS TSL1410R, TAOS043E.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{Hertz, Nanos};

/// The pixels of a TSL1410R.
pub const PIXELS: usize = Part::Tsl1410r.pixels();

/// A member of the family. All are driven alike, and held to the TSL1410R's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Part {
    /// One section of 128 pixels, with neither HOLD nor SO.
    Tsl1401cl,
    /// Two sections of 128 pixels, without HOLD.
    Tsl1402r,
    /// Two sections of 384 pixels.
    Tsl1406r,
    /// Two sections of 640 pixels.
    Tsl1410r,
    /// Two sections of 768 pixels.
    Tsl1412s,
}

impl Part {
    /// How many pixels one device has.
    pub const fn pixels(self) -> usize {
        match self {
            Self::Tsl1401cl => 128,
            Self::Tsl1402r => 256,
            Self::Tsl1406r => 768,
            Self::Tsl1410r => 1280,
            Self::Tsl1412s => 1536,
        }
    }

    pub(crate) const fn sections(self) -> u64 {
        if matches!(self, Self::Tsl1401cl) { 1 } else { 2 }
    }

    pub(crate) const fn has_hold(self) -> bool {
        !matches!(self, Self::Tsl1401cl | Self::Tsl1402r)
    }
}

// The chip's inputs beside CLK, as outputs of the board.
pub(crate) const SI: u8 = 1;
pub(crate) const HOLD: u8 = 2;

/// f(clock), Recommended Operating Conditions.
pub(crate) const MIN_CLOCK: Hertz = Hertz::khz(5);
pub(crate) const MAX_CLOCK: Hertz = Hertz::mhz(8);
/// t(int), Recommended Operating Conditions.
pub(crate) const MAX_EXPOSURE: Nanos = Nanos::us(100_000);
/// tsu(SI), Timing Requirements.
pub(crate) const SI_SETUP: Nanos = Nanos::ns(20);
/// tqt, Timing Requirements: from clock n + 1 to the next SI.
pub(crate) const CHARGE_TRANSFER: Nanos = Nanos::us(20);
/// ts, Dynamic Characteristics; a typical value.
pub(crate) const SETTLING: Nanos = Nanos::ns(120);
/// The integrators are held in reset for so many clocks; Detailed Description.
pub(crate) const RESET_CLOCKS: usize = 18;

/// Re in V/(µJ/cm²) at 640 nm, Electrical Characteristics; a typical value.
pub(crate) const RESPONSIVITY: f32 = 30.0;
/// Description.
pub(crate) const PITCH_UM: f32 = 63.5;
/// Figure 10, note C: dies lie 57 µm apart, where pixels lie 8 µm apart.
pub(crate) const JOINT_UM: f32 = 57.0 - 8.0;

const CONDITIONS: &str = "TAOS043E, Recommended Operating Conditions";
pub(crate) const SLOWEST: Rule = Rule::at_least("the clock frequency", Unit::Hertz, CONDITIONS);
pub(crate) const FASTEST: Rule = Rule::at_most("the clock frequency", Unit::Hertz, CONDITIONS);
pub(crate) const LONGEST: Rule = Rule::at_most("the exposure", Unit::Nanoseconds, CONDITIONS);
pub(crate) const SHORTEST: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "n − 18 clocks and 20 µs; TAOS043E, Recommended Operating Conditions, note 1",
);
