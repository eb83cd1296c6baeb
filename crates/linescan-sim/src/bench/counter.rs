//! Hardware timers, which count whole ticks and wrap.

use std::time::Duration;

use linescan_core::Hertz;

use super::beat::Beat;
use super::rig::Shared;

/// The count register of a free-running timer, from [`Bench::counter`](crate::Bench::counter).
///
/// It counts up from 0 at time zero, and returns to 0 after its highest count. Each read takes the
/// [clock's cost](crate::Bench::set_clock_cost).
///
/// ```
/// use std::time::Duration;
///
/// use linescan_core::Hertz;
/// use linescan_sim::Bench;
/// use linescan_sim::tsl14xx::{Part, Tsl14xx};
///
/// let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r));
/// let counter = bench.counter(16, Hertz::mhz(1)).wrapping_in(Duration::from_micros(3));
/// assert_eq!(counter.count(), 65_533);
/// bench.advance(Duration::from_nanos(4_900));
/// assert_eq!((counter.count(), counter.count_ns()), (1, 1_000));
/// ```
#[derive(Clone, Debug)]
pub struct Counter {
    rig: Shared,
    beat: Beat,
    highest: u64,
    /// The count at time zero.
    start: u64,
}

impl Counter {
    #[track_caller]
    pub(super) fn new(rig: Shared, bits: u32, rate: Hertz) -> Self {
        assert!((1..=64).contains(&bits), "a counter has 1 to 64 bits, not {bits}");
        Self { rig, beat: Beat::new(rate), highest: u64::MAX >> (64 - bits), start: 0 }
    }

    /// Presets the count, so that it returns to 0 on the last tick within `time` from now.
    #[must_use]
    pub fn wrapping_in(self, time: Duration) -> Self {
        let ticks = self.beat.ticks_at(self.rig.borrow().now + time.into());
        Self { start: (ticks as u64).wrapping_neg(), ..self }
    }

    /// Reads the register.
    pub fn count(&self) -> u64 {
        let ticks = self.beat.ticks_at(self.rig.borrow_mut().read_clock());
        self.start.wrapping_add(ticks as u64) & self.highest
    }

    /// Reads the register and scales it to nanoseconds, as firmware does that forgets the wrap.
    /// The result falls back to 0 with the count.
    pub fn count_ns(&self) -> u64 {
        (u128::from(self.count()) * 1_000_000_000 / self.beat.hz) as u64
    }
}
