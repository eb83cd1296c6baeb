//! The optional monotonic clock.
//!
//! With a clock, waits become deadlines, exposure is measured, and a broken maximum flags its
//! line. Minimum times never rest on it, so a coarse clock is safe: it only makes the
//! measurements coarse, by one tick.

/// A source of monotonic time.
pub trait Clock {
    /// Nanoseconds since any fixed moment. The count never falls.
    fn now_ns(&mut self) -> u64;
}

/// A closure that returns nanoseconds is a clock.
impl<F: FnMut() -> u64> Clock for F {
    fn now_ns(&mut self) -> u64 {
        self()
    }
}

/// Stands for the clock of a board that has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct NoClock;

/// Any [`Clock`], or [`NoClock`].
pub trait OptionalClock {
    /// Whether there is a clock.
    const PRESENT: bool;

    /// The time in nanoseconds, if there is a clock.
    fn read(&mut self) -> Option<u64>;
}

impl<C: Clock> OptionalClock for C {
    const PRESENT: bool = true;

    #[inline(always)]
    fn read(&mut self) -> Option<u64> {
        Some(self.now_ns())
    }
}

impl OptionalClock for NoClock {
    const PRESENT: bool = false;

    #[inline(always)]
    fn read(&mut self) -> Option<u64> {
        None
    }
}
