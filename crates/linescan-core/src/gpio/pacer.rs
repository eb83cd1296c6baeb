//! How long to delay, given what the board's own slowness is known to cover.

use crate::time::Nanos;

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

/// Follows the events of a waveform: its edges, samples and reads. A wait is not taken when it is
/// met but owed until the next event, so that several cost one call to the delay, or none.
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
    /// Owes `time` more.
    #[inline(always)]
    pub(super) fn wait(&mut self, time: Nanos) {
        self.owed = self.owed.plus(time);
    }

    /// Owes enough for the next event to come `time` after the clock's rise.
    #[inline(always)]
    pub(super) fn settle(&mut self, time: Nanos) {
        self.owed = self.owed.max(time.minus(self.since_rise));
    }

    /// Moves on to an event that itself comes at least `lead` late, and returns the delay that must
    /// go before it.
    #[inline(always)]
    pub(super) fn event(&mut self, lead: Nanos) -> Nanos {
        let covered = self.spent.plus(lead);
        let passed = self.owed.max(covered);
        (self.owed, self.spent) = (Nanos::ZERO, Nanos::ZERO);
        self.since_rise = self.since_rise.plus(passed);
        self.pass(passed.as_ns().into());
        passed.minus(covered)
    }

    /// Says that the last event was a rise of the clock.
    #[inline(always)]
    pub(super) fn rose(&mut self) {
        self.since_rise = Nanos::ZERO;
    }

    /// Says that the last event was a conversion.
    #[inline(always)]
    pub(super) fn converted(&mut self) {
        self.spent = self.latency.conversion;
    }

    /// Forgets the time of the last conversion, which may have been cut short.
    pub(super) fn distrust(&mut self) {
        self.spent = Nanos::ZERO;
    }

    /// Counts time after which all stands as it did before.
    #[inline(always)]
    pub(super) fn pass(&mut self, ns: u64) {
        self.elapsed_ns = self.elapsed_ns.wrapping_add(ns);
    }

    /// The earliest time of the next event, if a clock says that it is `now_ns`.
    pub(super) fn next_event_ns(&self, now_ns: Option<u64>) -> u64 {
        let (from_ns, time) = match now_ns {
            Some(now_ns) => (now_ns, self.owed.minus(self.spent)),
            None => (self.elapsed_ns, self.owed.max(self.spent)),
        };
        from_ns.wrapping_add(time.as_ns().into())
    }
}
