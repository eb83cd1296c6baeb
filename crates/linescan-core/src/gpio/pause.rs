//! Waits a pause out, and says how much of it an engine may give away.

use embedded_hal::delay::DelayNs;

use super::timeline::{Timeline, saturated};
use super::wiring::Wiring;
use crate::clock::OptionalClock;
use crate::time::Nanos;

/// The shortest pause for which an engine gives way. Below it, a trip through the executor or
/// the superloop would cost the exposure more than it gains the CPU.
pub(super) const LONG_PAUSE_NS: u64 = 100_000;

/// For so long before the lamp is switched or a trigger's delay ends, an engine does not give way.
pub(super) const PUNCTUAL: Nanos = Nanos::us(1_000);

/// How often the trigger is read while the chip's clock stands still.
const LOOK_EVERY: Nanos = Nanos::us(1);

impl<P: Wiring, D: DelayNs, C: OptionalClock> Timeline<P, D, C> {
    /// Goes on with a step that is a pause. Only its deadline is then left to wait for.
    pub(super) fn begin_pause(&mut self) {
        // No minimum may rest on the clock.
        self.wait_for_event(Nanos::ZERO);
        self.left_ns = self.deadline_ns.saturating_sub(self.pacer.elapsed_ns);
    }

    /// How much of a pause is left, but for its reserve.
    fn free_ns(&mut self) -> u64 {
        if self.left_ns > 0 {
            let now_ns = self.now_ns();
            self.left_ns = self.left_ns.min(self.deadline_ns.saturating_sub(now_ns));
        }
        let has_reserve = C::PRESENT || P::TRIGGER || P::STROBE;
        self.left_ns.saturating_sub(if has_reserve { self.reserve.as_ns().into() } else { 0 })
    }

    /// For how much of a pause the engine may now give way. If the lamp would keep that under
    /// `worthwhile_ns`, it first waits for the lamp.
    pub(super) fn spare_ns(&mut self, worthwhile_ns: u64) -> u64 {
        self.board.pins.look();
        loop {
            let free_ns = self.free_ns();
            let Some(quiet_ns) = self.tend_lamp() else { return free_ns };
            let spare_ns = free_ns.min(quiet_ns.saturating_sub(PUNCTUAL.as_ns().into()));
            if spare_ns >= worthwhile_ns || free_ns < worthwhile_ns {
                return spare_ns;
            }
            self.rest(free_ns.min(quiet_ns));
        }
    }

    /// Blocks for what is left of a pause.
    pub(super) fn sleep(&mut self) {
        while self.left_ns > 0 {
            // First up to the reserve; then the clock is read again, and the reserve follows.
            let free_ns = self.free_ns();
            let ns = if free_ns > 0 { free_ns } else { self.left_ns };
            let quiet_ns = self.tend_lamp();
            self.rest(quiet_ns.map_or(ns, |quiet_ns| ns.min(quiet_ns)));
        }
    }

    /// Blocks for up to `ns` of a pause.
    fn rest(&mut self, ns: u64) {
        // Many short delays add up to no known time, so only a fine clock allows for them.
        let is_timed = C::PRESENT && self.resolution() <= LOOK_EVERY;
        let has_trigger = self.board.pins.sync().is_some_and(|sync| sync.edges.level().is_some());
        if P::TRIGGER && has_trigger && is_timed && saturated(ns) > LOOK_EVERY {
            self.wait_and_look();
            self.left_ns = self.deadline_ns.saturating_sub(self.now_ns());
        } else {
            let ns = self.one_delay(ns);
            self.count(ns);
            self.board.delay(Nanos::ns(ns));
        }
    }

    /// As much of `ns` as one delay may wait.
    pub(super) fn one_delay(&self, ns: u64) -> u32 {
        ns.min(self.board.stopwatch.read_every.as_ns().into()) as u32
    }

    /// Counts a delay within a pause.
    pub(super) fn count(&mut self, ns: u32) {
        self.left_ns = self.left_ns.saturating_sub(ns.into());
        self.pacer.elapse(ns.into());
    }

    /// Lets a moment pass, and reads the trigger.
    pub(super) fn wait_and_look(&mut self) {
        let time = self.tend_lamp().map_or(LOOK_EVERY, saturated).min(LOOK_EVERY);
        self.pacer.elapse(time.as_ns().into());
        self.board.delay(time);
        self.board.pins.look();
    }
}
