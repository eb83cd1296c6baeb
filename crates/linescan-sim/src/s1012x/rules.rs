//! The timing rules of KMPD9008E04.

use super::{Board, Part};
use crate::Quantity::{Clocks, Percent, Time as Span};
use crate::{Rule, Time};

const TIMING: &str = "KMPD9008E04, Figure 7";
const START: &str = "KMPD9008E04, section 3";
const ASSUMED: &str = "assumed; KMPD9008E04, section 6";

pub(super) const DUTY: Rule = Rule::maximum("longer half of CLK", Percent(60.0), TIMING);
/// t(ST-CLK).
pub(super) const ST_SETUP: Rule = Rule::minimum("ST setup", Span(Time::ns(20)), TIMING);
/// t(CLK-ST).
pub(super) const ST_HOLD: Rule = Rule::minimum("ST hold", Span(Time::ns(20)), TIMING);
pub(super) const ST_TWICE: Rule = Rule::protocol("ST high for two clocks", START);
pub(super) const ST_MISSED: Rule = Rule::protocol("ST high for no clock", START);
/// t(INT-CLK).
pub(super) const INT_SETUP: Rule = Rule::minimum("INT setup", Span(Time::ns(30)), TIMING);
pub(super) const INT_EARLY: Rule = Rule::maximum("INT high before CLK", Percent(50.0), TIMING);
/// t(CLK-INT).
pub(super) const INT_HOLD: Rule = Rule::minimum("INT hold", Span(Time::ns(30)), TIMING);
pub(super) const INT_LATE: Rule = Rule::maximum("INT high after CLK", Percent(50.0), TIMING);
pub(super) const INT_LOW: Rule =
    Rule::protocol("INT low as CLK falls", "KMPD9008E04, section 2 (4)");

pub(super) const fn period(part: Part) -> Rule {
    Rule::minimum("CLK period", Span(part.shortest_period()), "KMPD9008E04, Table 1, note 1")
}

/// For `n` pixels.
pub(super) const fn scan_clocks(n: usize) -> Rule {
    Rule::minimum("clocks per scan", Clocks(n as u64 + 2), TIMING)
}

pub(super) fn int_width(part: Part, board: &Board) -> Rule {
    let least = part.recharge().max(board.int_width.into());
    Rule::minimum("INT low", Span(least), "assumed; KMPD9008E04, sections 2 (2) and 5")
}

pub(super) fn reset(board: &Board) -> Rule {
    Rule::minimum("RESET high", Span(board.reset_width.into()), ASSUMED)
}

pub(super) fn clamp(board: &Board) -> Rule {
    Rule::minimum("CLAMP high", Span(board.clamp_width.into()), ASSUMED)
}

/// The rules of the chip itself, which has `n` pixels.
pub(super) fn chip(part: Part, n: usize) -> impl Iterator<Item = Rule> {
    let st = [ST_SETUP, ST_HOLD, ST_TWICE, ST_MISSED];
    let int = [INT_SETUP, INT_HOLD, INT_LOW, INT_EARLY, INT_LATE];
    [period(part), DUTY, scan_clocks(n)].into_iter().chain(st).chain(int)
}
