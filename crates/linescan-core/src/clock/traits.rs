//! What a clock must do.

use crate::time::Nanos;

/// A source of time.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a clock, and this needs one",
    label = "add one with `.with_clock(Counter::new(read_timer, bits, rate))`",
    note = "polling needs a clock, which is a `Counter` or a closure that returns nanoseconds as a `u64`"
)]
pub trait Clock {
    /// Nanoseconds since any fixed moment. The count should never fall.
    fn now_ns(&mut self) -> u64;

    /// One tick: a reading lags the true time by less than this. A line is flagged only for what
    /// is proved beyond it. The default says that the clock is exact.
    fn resolution(&self) -> Nanos {
        Nanos::ZERO
    }

    /// How often the clock must be read to notice each wrap of its counter, if that is more often
    /// than every 4 s. The driver does so for as long as it has the CPU.
    fn read_every(&self) -> Option<Nanos> {
        None
    }
}

/// A closure that returns nanoseconds is an exact clock.
#[diagnostic::do_not_recommend]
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
