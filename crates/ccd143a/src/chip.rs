//! Facts from the datasheet: Fairchild Imaging CCD143A.

use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::CLOCK;
use linescan_core::{Hertz, Nanos};

/// The pixels of a line.
pub const PIXELS: usize = 2048;

/// The slots of a [raw](crate::Config::raw) line: the cells of both registers, A and B in turn.
pub const SLOTS: usize = 2 * CELLS as usize;

// The chip's inputs beside φT, as outputs of the board.
pub(crate) const PHI_X: u8 = 1;
pub(crate) const PHI_RA: u8 = 2;
pub(crate) const PHI_RB: u8 = 3;
pub(crate) const PHI_SHGA: u8 = 4;
pub(crate) const PHI_SHGB: u8 = 5;

// Pairs of those, with a bit for each.
pub(crate) const RESETS: u16 = (1 << PHI_RA) | (1 << PHI_RB);
pub(crate) const GATES: u16 = (1 << PHI_SHGA) | (1 << PHI_SHGB);

/// Names a pin, for [`Config::inverting_shifter`](crate::Config::inverting_shifter).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8)]
pub enum Pin {
    /// φT.
    PhiT = CLOCK,
    /// φX.
    PhiX = PHI_X,
    /// φRA.
    PhiRa = PHI_RA,
    /// φRB.
    PhiRb = PHI_RB,
}

/// The cells of a transport register; Functional Description.
pub(crate) const CELLS: u32 = 1041;
/// The dark cells at each end; Functional Description.
pub(crate) const DARK_CELLS: usize = 4;
/// An assumption: the white reference has one cell in each register.
pub(crate) const WHITE_CELLS: usize = 2;

/// Half of f(DATA MAX), guaranteed and typical; Clock Characteristics and their note 9.
pub(crate) const MAX_CLOCK: Hertz = Hertz::mhz(6);
pub(crate) const TYPICAL_MAX_CLOCK: Hertz = Hertz::mhz(10);

// Assumptions: the timing diagram is missing from the text.
pub(crate) const TRANSFER_WIDTH: Nanos = Nanos::ns(100);
pub(crate) const TRANSFER_GUARD: Nanos = Nanos::ns(50);
pub(crate) const RESET_WIDTH: Nanos = Nanos::ns(20);
pub(crate) const SETTLING: Nanos = Nanos::ns(40);

/// General Description.
pub(crate) const PITCH_UM: f32 = 13.0;
/// R in V/(µJ/cm²), Performance Characteristics; a typical value.
pub(crate) const RESPONSIVITY: f32 = 3.0;
/// The DC component of DS, and SPDSNU, in V/s at 25 °C; Performance Characteristics, typical.
pub(crate) const DARK_SIGNAL: f32 = 1.0;
pub(crate) const DARK_CELSIUS: f32 = 25.0;
/// The rise in temperature that doubles each; notes 18 and 19.
pub(crate) const DARK_DOUBLING: f32 = 5.0;
pub(crate) const SINGLE_PIXEL_DOUBLING: f32 = 8.0;

pub(crate) const FASTEST: Rule = Rule::at_most(
    "the clock frequency",
    Unit::Hertz,
    "φT is half the data rate; Fairchild CCD143A, Clock Characteristics",
);
pub(crate) const SHORTEST: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "a transfer and 1041 periods of φT; Fairchild CCD143A, Functional Description",
);
