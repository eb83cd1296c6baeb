//! Facts from the datasheet: Hamamatsu KACC1226E17.
//!
//! The rises of CLK are numbered from 1 after ST rises (H1, H2, …), and again after it falls (L1,
//! L2, …). A *clock* lasts from its rise to the next.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{Hertz, Nanos};

/// The pixels of a line.
pub const PIXELS: usize = 288;

/// The chip's input beside CLK, as an output of the board.
pub(crate) const ST: u8 = 1;

// Timing chart.
pub(crate) const MIN_CLOCK: Hertz = Hertz::khz(200);
pub(crate) const MAX_CLOCK: Hertz = Hertz::mhz(5);
pub(crate) const MAX_DUTY: u8 = 55;
/// The least thp(ST), in clocks.
pub(crate) const LEAST_ST_HIGH: u32 = 6;
/// The pixels integrate from this rise after ST's rise, to this one after its fall.
pub(crate) const OPENS_AT_H: u32 = 4;
pub(crate) const CLOSES_AT_L: u32 = 52;
pub(crate) const LEAST_EXPOSURE: u32 = LEAST_ST_HIGH + CLOSES_AT_L - OPENS_AT_H;
/// The clock whose low half has the first pixel, and ends with TRG's 89th rise.
pub(crate) const FIRST_PIXEL_AT_L: u32 = 88;
/// The clocks after the last pixel in which EOS is looked for. The chart has it high from about L377
/// to L379, which leaves a clock of doubt on either side. They also complete tlp(ST), which is 375.
pub(crate) const EOS_CLOCKS: u32 = 5;
pub(crate) const LAST_L: u32 = FIRST_PIXEL_AT_L + PIXELS as u32 + EOS_CLOCKS - 1;

/// An assumption: the datasheet gives no delay for Video, but this is half of its fastest clock.
pub(crate) const SETTLING: Nanos = Nanos::ns(100);

/// The conversion efficiency in V/e⁻; Electrical and optical characteristics, a typical value.
pub(crate) const VOLTS_PER_ELECTRON: f32 = 50e-6;

const CLOCK_SOURCE: &str = "f(CLK); Hamamatsu KACC1226E17, Timing chart";

pub(crate) const SLOWEST: Rule = Rule::at_least("the clock frequency", Unit::Hertz, CLOCK_SOURCE);
pub(crate) const FASTEST: Rule = Rule::at_most("the clock frequency", Unit::Hertz, CLOCK_SOURCE);
pub(crate) const SHORTEST: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "6 clocks of ST and 48 more; Hamamatsu KACC1226E17, Timing chart",
);
