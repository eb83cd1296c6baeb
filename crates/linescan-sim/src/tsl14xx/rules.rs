//! The timing rules of TAOS043E.

use crate::Quantity::{Clocks, Time as Span};
use crate::{Rule, Time};

const OPERATING: &str = "TAOS043E, Recommended Operating Conditions";
const TIMING: &str = "TAOS043E, Timing Requirements";
const INTEGRATION: &str = "TAOS043E, Integration Time";

/// The integrators are in reset for this many clocks, and start on the next rising edge.
pub(super) const RESET_CLOCKS: usize = 18;
/// t_pd(SO).
pub(super) const SO_DELAY: Time = Time::ns(50);
/// t_s.
pub(super) const SETTLING: Time = Time::ns(120);
/// 8 MHz.
const SHORTEST_PERIOD: Time = Time::ns(125);
/// 5 kHz.
pub(super) const LONGEST_PERIOD: Time = Time::us(200);
/// t_qt.
const TRANSFER: Time = Time::us(20);

pub(super) const PERIOD: Rule = Rule::minimum("CLK period", Span(SHORTEST_PERIOD), OPERATING);
pub(super) const SLOW: Rule =
    Rule::maximum("CLK period in readout", Span(LONGEST_PERIOD), OPERATING);
pub(super) const HIGH: Rule = Rule::minimum("CLK high", Span(Time::ns(50)), TIMING);
pub(super) const LOW: Rule = Rule::minimum("CLK low", Span(Time::ns(50)), TIMING);
pub(super) const SI_SETUP: Rule = Rule::minimum("SI setup", Span(Time::ns(20)), TIMING);
pub(super) const SI_TWICE: Rule =
    Rule::protocol("SI high for two clocks", "TAOS043E, Timing Requirements, note 13");
pub(super) const CHARGE_TRANSFER: Rule = Rule::minimum("charge transfer", Span(TRANSFER), TIMING);
pub(super) const LONG_EXPOSURE: Rule =
    Rule::maximum("longest exposure", Span(Time::ms(100)), OPERATING);
/// All the time that may pass between two SI pulses.
pub(super) const LONG_HOLD: Rule = Rule::maximum("longest hold", Span(Time::ms(100)), INTEGRATION);

/// For `n` pixels in series.
pub(super) const fn line_clocks(n: usize) -> Rule {
    Rule::minimum("clocks per line", Clocks(n as u64 + 1), INTEGRATION)
}

/// For `n` pixels in series.
pub(super) fn short_exposure(n: usize) -> Rule {
    let clocking = Time::ps(SHORTEST_PERIOD.as_ps() * (n - RESET_CLOCKS) as u64);
    Rule::minimum("least exposure", Span(clocking + TRANSFER), OPERATING)
}

/// For `n` pixels in series.
pub(super) fn all(n: usize, hold_apart: bool) -> Vec<Rule> {
    let fixed = [PERIOD, SLOW, HIGH, LOW, SI_SETUP, SI_TWICE, CHARGE_TRANSFER, LONG_EXPOSURE];
    let hold = hold_apart.then_some(LONG_HOLD);
    fixed.into_iter().chain([line_clocks(n), short_exposure(n)]).chain(hold).collect()
}
