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
pub(super) const X_PHASE: Rule = Rule::protocol("PHI_X in the wrong half of PHI_T", ASSUMED);
pub(super) const X_CLOCKED: Rule = Rule::protocol("PHI_T edge during PHI_X", ASSUMED);

/// The held level needs as long as an output to settle.
pub(super) const fn gate_high(side: usize, settling: Time) -> Rule {
    Rule::minimum(["PHI_SHGA high", "PHI_SHGB high"][side], Span(settling), ASSUMED)
}

/// Every edge of PHI_T brings a cell to one detector, and ends the slot of the other.
pub(super) const fn gate_setup(side: usize, settling: Time) -> Rule {
    let names = ["PHI_T still before PHI_SHGA falls", "PHI_T still before PHI_SHGB falls"];
    Rule::minimum(names[side], Span(settling), ASSUMED)
}

/// The times that only the missing timing diagram gives.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pulses {
    pub(super) transfer: Time,
    pub(super) guard: Time,
    pub(super) reset: Time,
}

impl Pulses {
    pub(super) const ASSUMED: Self =
        Self { transfer: Time::ns(100), guard: Time::ns(50), reset: Time::ns(20) };

    pub(super) const fn x_high(&self) -> Rule {
        Rule::minimum("PHI_X high", Span(self.transfer), ASSUMED)
    }

    pub(super) const fn x_setup(&self) -> Rule {
        Rule::minimum("PHI_T still before PHI_X", Span(self.guard), ASSUMED)
    }

    pub(super) const fn x_hold(&self) -> Rule {
        Rule::minimum("PHI_T still after PHI_X", Span(self.guard), ASSUMED)
    }

    pub(super) const fn reset_high(&self, side: usize) -> Rule {
        Rule::minimum(["PHI_RA high", "PHI_RB high"][side], Span(self.reset), ASSUMED)
    }
}
