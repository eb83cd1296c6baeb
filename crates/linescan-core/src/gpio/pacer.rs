//! How long to delay, given what the board's own slowness is known to cover.

use crate::time::Nanos;

/// How long the board's operations take **at least**. Waits that these times cover are skipped,
/// and they count towards the exposure's lower bound.
///
/// Declaring more than the truth breaks the datasheet. Declaring less only costs speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Latency {
    pin_write: Nanos,
    conversion: Nanos,
}

impl Latency {
    /// `pin_write` is the least time between the edges of two writes in a row, and `conversion`
    /// the least that a call to the ADC takes.
    pub const fn new(pin_write: Nanos, conversion: Nanos) -> Self {
        Self { pin_write, conversion }
    }
}

/// Follows the events (edges, samples, reads) of a waveform. Waits are not taken when they are
/// met but owed until the next event, so that several cost one call to the delay, or none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pacer {
    /// A lower bound on the time of the last event.
    pub(super) elapsed_ns: u64,
    pub(super) latency: Latency,
    /// What must pass between the last event and the next.
    owed: Nanos,
    /// What is known to have passed since the last event.
    spent: Nanos,
    /// What is known to have passed from the clock's rising edge to the last event.
    since_rise: Nanos,
}

impl Pacer {
    /// Forgets the time of the last conversion, which may have been cut short.
    pub(super) fn distrust(&mut self) {
        self.spent = Nanos::ZERO;
    }

    pub(super) fn wait(&mut self, time: Nanos) {
        self.owed = self.owed.plus(time);
    }

    pub(super) fn settle(&mut self, time: Nanos) {
        self.owed = self.owed.at_least(time.minus(self.since_rise));
    }

    /// The delay that must go before a write.
    pub(super) fn write(&mut self, clock_rises: bool) -> Nanos {
        let delay = self.event(self.latency.pin_write);
        if clock_rises {
            self.since_rise = Nanos::ZERO;
        }
        delay
    }

    /// The delay that must go before a conversion. Its sampling instant may be its very start, so
    /// it covers only the waits after it.
    pub(super) fn convert(&mut self) -> Nanos {
        let delay = self.event(Nanos::ZERO);
        self.spent = self.latency.conversion;
        delay
    }

    /// The delay that must go before an event that itself comes at least `lead` late.
    pub(super) fn event(&mut self, lead: Nanos) -> Nanos {
        let covered = self.spent.plus(lead);
        let passed = self.owed.max(covered);
        self.elapsed_ns = self.elapsed_ns.wrapping_add(passed.as_ns().into());
        self.since_rise = self.since_rise.plus(passed);
        (self.owed, self.spent) = (Nanos::ZERO, Nanos::ZERO);
        passed.minus(covered)
    }

    /// The earliest time of the next event, if the clock reads `now_ns`.
    pub(super) fn next_event_ns(&self, now_ns: Option<u64>) -> u64 {
        let now_ns = now_ns.unwrap_or(self.elapsed_ns.wrapping_add(self.spent.as_ns().into()));
        now_ns.wrapping_add(self.owed.minus(self.spent).as_ns().into())
    }
}
