//! What the engine keeps of a step while its cycles play.

use core::ops::Range;

use crate::time::Nanos;
use crate::waveform::{Bits, Cycles, Marks, Step, Watch};

/// Fewer cycles than this are played before a plan for them would be ready.
const WORTH_A_PLAN: u32 = 3;

/// A step less its ops, its target and its deadline, which are dealt with as it begins.
pub(super) struct Cue<'a> {
    times: &'a [Nanos],
    pub(super) bits: Bits<'a>,
    pub(super) watch: Watch,
    marks: Marks,
    /// How many cycles it has, unless it lasts until a deadline.
    pub(super) count: Option<u32>,
}

impl<'a> Cue<'a> {
    #[inline(always)]
    pub(super) fn of(step: &Step<'a>) -> Self {
        let count = match step.cycles {
            Cycles::Count(count) => Some(count),
            Cycles::Until(_) => None,
        };
        Self { times: step.times, bits: step.bits, watch: step.watch, marks: step.marks, count }
    }

    #[inline(always)]
    pub(super) fn time(&self, wait: u8) -> Nanos {
        self.times.get(usize::from(wait)).copied().unwrap_or_default()
    }

    /// What the first edge of `cycle` does to the exposure.
    pub(super) fn marks(&self, cycle: u32) -> Marks {
        if cycle == 0 { self.marks } else { Marks::None }
    }

    /// The cycles from `cycle` on, if they are counted and none of them has an edge to stamp.
    pub(super) fn like_cycles(&self, cycle: u32) -> Option<Range<u32>> {
        let cycles = cycle..self.count?;
        (!cycles.is_empty() && self.marks(cycle) == Marks::None).then_some(cycles)
    }

    /// The same, if there are enough of them to plan for. A plan takes a small CPU some microseconds
    /// and so does a stamp, so the two do not go into one period of the clock.
    pub(super) fn long_run(&self, cycle: u32) -> Option<Range<u32>> {
        let follows_stamp = cycle == 1 && self.marks != Marks::None;
        self.like_cycles(cycle).filter(|run| run.end - run.start >= WORTH_A_PLAN && !follows_stamp)
    }
}

/// The number of the cycle after `cycle`. An hour can hold more cycles than a `u32` counts, and only
/// one of them is the first.
pub(super) fn next_cycle(cycle: u32) -> u32 {
    cycle.checked_add(1).unwrap_or(2)
}
