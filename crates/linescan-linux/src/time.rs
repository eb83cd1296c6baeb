//! The delay and the clock.

use std::time::{Duration, Instant};
use std::{hint, thread};

use embedded_hal::delay::DelayNs;
use linescan_core::clock::Clock;
use linescan_core::time::nanoseconds;

/// The part of a wait that is spun. It covers the kernel's timer slack (50 µs) and a wake-up.
const SPIN: Duration = Duration::from_micros(500);

/// A delay that spins for the last 500 µs of a wait, and sleeps for the rest.
///
/// linux-embedded-hal's own delay always sleeps, which takes tens of microseconds however little
/// is asked. Two such waits a pixel put a line past its sensor's limits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Delay;

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        wait(Duration::from_nanos(ns.into()), Instant::now, thread::sleep);
    }
}

fn wait(time: Duration, now: impl Fn() -> Instant, sleep: impl Fn(Duration)) {
    // A reading is up to one tick old, which is 1 µs on a Pi Zero. Counting from the next tick
    // keeps the wait from coming out short.
    let stale = now();
    let mut start = now();
    while start == stale {
        start = now();
    }
    if time > SPIN {
        sleep(time - SPIN);
    }
    while now() - start < time {
        hint::spin_loop();
    }
}

/// The kernel's monotonic clock, counted from when this value was made.
#[derive(Clone, Copy, Debug)]
pub struct Monotonic {
    zero: Instant,
}

impl Monotonic {
    /// A clock that reads zero now.
    pub fn new() -> Self {
        Self { zero: Instant::now() }
    }
}

impl Default for Monotonic {
    fn default() -> Self {
        Self::new()
    }
}

impl Clock for Monotonic {
    fn now_ns(&mut self) -> u64 {
        nanoseconds(self.zero.elapsed())
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// How long a wait takes and how much of it is slept, if it begins at `begin_ns` on a clock
    /// that ticks each microsecond, costs 10 ns to read, and oversleeps by 100 µs.
    fn waited(begin_ns: u64, ns: u64) -> (u64, u64) {
        let (zero, true_ns, slept_ns) = (Instant::now(), Cell::new(begin_ns), Cell::new(0));
        let now = || zero + Duration::from_micros(true_ns.replace(true_ns.get() + 10) / 1000);
        wait(Duration::from_nanos(ns), now, |time| {
            slept_ns.set(nanoseconds(time));
            true_ns.set(true_ns.get() + nanoseconds(time) + 100_000);
        });
        (true_ns.get() - begin_ns, slept_ns.get())
    }

    #[test]
    fn a_short_wait_is_spun_and_never_short_on_a_coarse_clock() {
        for begin_ns in (0..1000).step_by(10) {
            for ns in [1, 50, 999, 1000, 20_000, 500_000] {
                let (took_ns, slept_ns) = waited(begin_ns, ns);
                assert!((ns..ns + 2100).contains(&took_ns), "{ns} ns took {took_ns} ns");
                assert_eq!(slept_ns, 0);
            }
        }
    }

    #[test]
    fn a_long_wait_is_mostly_slept_and_ends_on_time() {
        let (took_ns, slept_ns) = waited(0, 10_000_000);
        assert!((10_000_000..10_002_100).contains(&took_ns), "took {took_ns} ns");
        assert_eq!(slept_ns, 9_500_000);
    }
}
