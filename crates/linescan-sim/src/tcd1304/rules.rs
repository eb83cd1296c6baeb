//! The timing rules of the TCD1304DG.

use super::Part;
use crate::Quantity::{Clocks, Percent, Time as Span};
use crate::{Rule, Time};

const TIMING: &str = "TCD1304DG, Timing Requirements";
const CHART: &str = "TCD1304DG, Timing Chart";
const ASSUMED: &str = "assumed; TCD1304DG, Timing Requirements";

pub(super) const HIGH: Rule = Rule::minimum("PHI_M high", Span(Time::ns(100)), ASSUMED);
pub(super) const LOW: Rule = Rule::minimum("PHI_M low", Span(Time::ns(100)), ASSUMED);
/// t1.
pub(super) const ICG_DELAY: Rule = Rule::minimum("SH fall to ICG rise", Span(Time::us(1)), TIMING);
/// t2.
pub(super) const SH_EARLY: Rule =
    Rule::minimum("least ICG fall to SH rise", Span(Time::ns(100)), TIMING);
/// t2.
pub(super) const SH_LATE: Rule =
    Rule::maximum("longest ICG fall to SH rise", Span(Time::us(1)), TIMING);
/// t3.
pub(super) const SH_HIGH: Rule = Rule::minimum("SH high", Span(Time::us(1)), TIMING);
/// t4.
pub(super) const ICG_PHASE: Rule = Rule::protocol("ICG rises while PHI_M is low", TIMING);
/// t_INT.
pub(super) const SH_PERIOD: Rule = Rule::minimum("SH period", Span(Time::us(10)), TIMING);
pub(super) const ICG_IN_SH: Rule = Rule::protocol("ICG edge during SH", TIMING);
pub(super) const NO_SH: Rule = Rule::protocol("ICG low for no SH pulse", CHART);
pub(super) const SH_TWICE: Rule = Rule::protocol("ICG low for two SH pulses", CHART);

pub(super) const FIXED: [Rule; 11] = [
    HIGH, LOW, ICG_DELAY, SH_EARLY, SH_LATE, SH_HIGH, ICG_PHASE, SH_PERIOD, ICG_IN_SH, NO_SH,
    SH_TWICE,
];

/// 4 MHz, but 2.4 MHz for a TCD1304 under 4 V.
pub(super) fn period(part: Part, supply_volts: f64) -> Rule {
    let reduced = part == Part::Tcd1304 && supply_volts < 4.0;
    let least = if reduced { Time::ps(416_666) } else { Time::ns(250) };
    Rule::minimum("PHI_M period", Span(least), TIMING)
}

/// 0.8 MHz for the TCD1304, and 0.4 MHz for the others.
pub(super) const fn slow(part: Part) -> Rule {
    let longest = if matches!(part, Part::Tcd1304) { 1250 } else { 2500 };
    Rule::maximum("PHI_M period in readout", Span(Time::ns(longest)), TIMING)
}

/// The same limit, for a clock that never stops.
pub(super) const fn stopped(part: Part) -> Rule {
    Rule::maximum("PHI_M period between readouts", slow(part).limit, CHART)
}

pub(super) const fn line_clocks(part: Part) -> Rule {
    Rule::minimum("clocks per line", Clocks(part.clocks()), CHART)
}

/// t3 is the same for every pulse, but no tolerance is given.
pub(super) const fn sh_mismatch(percent: f64) -> Rule {
    Rule::maximum("mismatch of SH pulses", Percent(percent), ASSUMED)
}
