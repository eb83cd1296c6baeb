//! The timing rules of the CCD143A.

use super::layout::SLOTS;
use crate::Quantity::{Clocks, Time as Span};
use crate::{Rule, Time};

const CLOCKS: &str = "CCD143A, Clock Characteristics";
const ASSUMED: &str = "assumed; CCD143A, Timing Diagram";

/// Assumed.
pub(super) const SETTLING: Time = Time::ns(40);

/// 6 MHz, for the guaranteed data rate of 12 MHz.
pub(super) const PERIOD: Rule = Rule::minimum("PHI_T period", Span(Time::ps(166_666)), CLOCKS);
/// 10 MHz, for the typical data rate of 20 MHz.
pub(super) const TYPICAL_PERIOD: Rule = Rule::minimum(PERIOD.name, Span(Time::ns(100)), CLOCKS);
pub(super) const LINE: Rule =
    Rule::minimum("clocks per line", Clocks(SLOTS as u64 / 2), "CCD143A, Functional Description");
pub(super) const X_HIGH: Rule = Rule::minimum("PHI_X high", Span(Time::ns(100)), ASSUMED);
pub(super) const X_SETUP: Rule =
    Rule::minimum("PHI_T still before PHI_X", Span(Time::ns(50)), ASSUMED);
pub(super) const X_HOLD: Rule =
    Rule::minimum("PHI_T still after PHI_X", Span(Time::ns(50)), ASSUMED);
pub(super) const X_PHASE: Rule = Rule::protocol("PHI_X in the wrong half of PHI_T", ASSUMED);
pub(super) const X_CLOCKED: Rule = Rule::protocol("PHI_T edge during PHI_X", ASSUMED);
pub(super) const RESET_HIGH: [Rule; 2] = [
    Rule::minimum("PHI_RA high", Span(Time::ns(20)), ASSUMED),
    Rule::minimum("PHI_RB high", Span(Time::ns(20)), ASSUMED),
];

pub(super) const FIXED: [Rule; 6] = [LINE, X_HIGH, X_SETUP, X_HOLD, X_PHASE, X_CLOCKED];
