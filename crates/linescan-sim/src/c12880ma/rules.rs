//! The timing of KACC1226E17. Rises of CLK count from 1: H1 follows ST's rise, and L1 its fall.

use crate::Quantity::{Clocks, Percent, Time as Span};
use crate::{Rule, Time};

const TIMING: &str = "KACC1226E17, Timing chart";
const ASSUMED: &str = "assumed; KACC1226E17, Timing chart";

pub(super) const PIXELS: usize = 288;
/// The exposure begins at H4.
pub(super) const OPENING_RISE: u64 = 4;
/// The exposure ends at L52.
pub(super) const CLOSING_RISE: u64 = 52;
/// The first pixel follows L88.
pub(super) const FIRST_PIXEL_RISE: u64 = 88;
/// The last pixel follows L375.
pub(super) const LAST_PIXEL_RISE: u64 = FIRST_PIXEL_RISE + PIXELS as u64 - 1;

/// 5 MHz.
pub(super) const PERIOD: Rule = Rule::minimum("CLK period", Span(Time::ns(200)), TIMING);
/// 200 kHz.
pub(super) const SLOW: Rule = Rule::maximum("CLK period in a line", Span(Time::us(5)), TIMING);
pub(super) const STOPPED: Rule = Rule::maximum("CLK period between lines", SLOW.limit, TIMING);
pub(super) const DUTY: Rule = Rule::maximum("longer half of CLK", Percent(55.0), TIMING);
/// 45 % of the least period.
pub(super) const HIGH: Rule = Rule::minimum("CLK high", Span(Time::ns(90)), TIMING);
pub(super) const LOW: Rule = Rule::minimum("CLK low", HIGH.limit, TIMING);
/// thp(ST).
pub(super) const ST_HIGH: Rule = Rule::minimum("ST high", Clocks(6), TIMING);
/// tlp(ST).
pub(super) const ST_LOW: Rule = Rule::minimum("ST low", Clocks(375), TIMING);
pub(super) const ST_SETUP: Rule = Rule::minimum("ST setup", Span(Time::ns(45)), ASSUMED);
pub(super) const ST_HOLD: Rule = Rule::minimum("ST hold", Span(Time::ns(45)), ASSUMED);

pub(super) const FIXED: [Rule; 9] =
    [PERIOD, SLOW, DUTY, HIGH, LOW, ST_HIGH, ST_LOW, ST_SETUP, ST_HOLD];
