//! How long to delay, given what the board's own slowness is known to cover.

use super::PinSet;
use super::cue::Cue;
use crate::time::Nanos;
use crate::waveform::{CLOCK, Op};

/// How long the board's operations take **at least**. Waits that these times cover are skipped,
/// and they count towards the exposure's lower bound.
///
/// Declaring more than the truth breaks the datasheet. Declaring less only costs speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Latency {
    pub(super) pin_write: Nanos,
    pub(super) conversion: Nanos,
}

impl Latency {
    /// `pin_write` is the least time between the edges of two writes in a row, and `conversion`
    /// the least that a call to the ADC takes.
    pub const fn new(pin_write: Nanos, conversion: Nanos) -> Self {
        Self { pin_write, conversion }
    }
}

/// Whether `op` is an *event* on the pins `P`, which the chip can tell the time of: an edge, a sample
/// or a read.
#[inline(always)]
pub(super) const fn is_event<P: PinSet>(op: Op) -> bool {
    match op {
        Op::High(pin) | Op::Low(pin) | Op::Follow(pin) => {
            P::OUTPUTS.wrapping_shr(pin as u32) & 1 == 1
        }
        Op::Add(_) | Op::Subtract(_) | Op::Pace(_) => true,
        Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit => P::INPUT,
        Op::StrobeOn | Op::StrobeOff | Op::StrobeAtOpen => false,
        Op::Wait(_) | Op::Settle(_) | Op::Store | Op::StoreAhead => false,
    }
}

/// Follows the ops of a waveform. A wait is not taken when it is met but owed until the next event,
/// so that several cost one call to the delay, or none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pacer {
    pub(super) latency: Latency,
    /// What must pass between the last event and the next.
    owed: Nanos,
    /// What is known to have passed since the last event.
    spent: Nanos,
    /// What is known to have passed from the clock's rise to the last event.
    since_rise: Nanos,
    /// A lower bound on the time of the last event.
    pub(super) elapsed_ns: u64,
}

impl Pacer {
    /// A pacer for the same board that has seen nothing yet.
    pub(super) fn fresh(&self) -> Self {
        Self { latency: self.latency, ..Self::default() }
    }

    /// Takes in `op`. If it is an event, this gives the least time by which that comes late of itself,
    /// and [`event`](Self::event) must follow.
    #[inline(always)]
    pub(super) fn before<P: PinSet>(&mut self, op: Op, cue: &Cue<'_>) -> Option<Nanos> {
        match op {
            Op::Wait(wait) => self.owed = self.owed.plus(cue.time(wait)),
            Op::Settle(wait) => self.owed = self.owed.max(cue.time(wait).minus(self.since_rise)),
            _ if !is_event::<P>(op) => {}
            Op::High(_) | Op::Low(_) | Op::Follow(_) => return Some(self.latency.pin_write),
            // The sampling instant may be the call's very start, so it covers only later waits.
            _ => return Some(Nanos::ZERO),
        }
        None
    }

    /// Takes in that the event `op` has come.
    #[inline(always)]
    pub(super) fn after(&mut self, op: Op) {
        match op {
            Op::High(CLOCK) => self.since_rise = Nanos::ZERO,
            Op::Add(_) | Op::Subtract(_) | Op::Pace(_) => self.spent = self.latency.conversion,
            _ => {}
        }
    }

    /// Moves on to an event that itself comes at least `lead` late, and returns the delay that must
    /// go before it.
    #[inline(always)]
    pub(super) fn event(&mut self, lead: Nanos) -> Nanos {
        // A sum that wraps can only lengthen a wait.
        let sum = |a: Nanos, b: Nanos| Nanos::ns(a.as_ns().wrapping_add(b.as_ns()));
        let covered = sum(self.spent, lead);
        let passed = self.owed.max(covered);
        (self.owed, self.spent) = (Nanos::ZERO, Nanos::ZERO);
        self.since_rise = sum(self.since_rise, passed);
        self.elapse(passed.as_ns().into());
        passed.minus(covered)
    }

    /// Forgets the time of the last conversion, which may have been cut short.
    pub(super) fn distrust(&mut self) {
        self.spent = Nanos::ZERO;
    }

    /// Counts time after which all stands as it did before.
    #[inline(always)]
    pub(super) fn elapse(&mut self, ns: u64) {
        self.elapsed_ns = self.elapsed_ns.wrapping_add(ns);
    }

    /// Counts the last conversion as passed, so that `elapsed_ns` stands for this very moment.
    pub(super) fn move_to_now(&mut self) {
        let spent = core::mem::take(&mut self.spent);
        self.owed = self.owed.minus(spent);
        self.since_rise = self.since_rise.plus(spent);
        self.elapse(spent.as_ns().into());
    }

    /// Counts a delay that goes towards what is owed.
    pub(super) fn pay(&mut self, time: Nanos) {
        self.spent = self.spent.plus(time);
        self.move_to_now();
    }

    /// The earliest time of the next event.
    pub(super) fn next_event_ns(&self) -> u64 {
        self.elapsed_ns.wrapping_add(self.owed.max(self.spent).as_ns().into())
    }
}
