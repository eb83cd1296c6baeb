//! What the board tells the time by.

use std::time::Duration;

use linescan_core::clock::{Clock, Counter};
use linescan_core::{Hertz, Nanos};
use linescan_sim::{Bench, Time};
use proptest::prelude::*;

use crate::draw::spread;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timer {
    /// Nanoseconds. Only this one is set back by `Fault::ClockBack`.
    Exact,
    /// A register behind core's `Counter`, which first wraps after `wraps_in`.
    Counter { bits: u8, hz: u32, down: bool, wraps_in: Duration },
    /// A 32-bit count of microseconds that is given as the time, with no thought of its wrap.
    Forgetful { wraps_in: Duration },
}

/// The rate of a timer: one that HALs use, or any from `least`.
pub(crate) fn any_rate(least: u32) -> impl Strategy<Value = u32> {
    let usual = proptest::sample::select(&[1_000, 32_768, 1_000_000, 125_000_000]);
    prop_oneof![usual, spread(least, u32::MAX)]
}

impl Timer {
    /// A counter that counts up, and wraps in the first millisecond.
    pub(crate) const fn counter(bits: u8, hz: u32) -> Self {
        Self::Counter { bits, hz, down: false, wraps_in: Duration::from_millis(1) }
    }

    /// Any that keeps the contract of a clock.
    pub(crate) fn any() -> impl Strategy<Value = Self> {
        let bits = prop_oneof![proptest::sample::select(&[1, 16, 24, 32, 64]), 1..=64_u8];
        let counter = (bits, any_rate(1), any::<bool>(), spread(1, u32::MAX)).prop_map(
            |(bits, hz, down, ns)| Self::Counter {
                bits,
                hz,
                down,
                wraps_in: Duration::from_nanos(ns.into()),
            },
        );
        prop_oneof![1 => Just(Self::Exact), 2 => counter]
    }

    pub(crate) fn tick(self) -> Duration {
        match self {
            Self::Exact => Duration::ZERO,
            Self::Counter { hz, .. } => Duration::from_secs(1) / hz + Duration::from_nanos(2),
            Self::Forgetful { .. } => Duration::from_micros(1),
        }
    }

    /// The longest that it may go unread: a whole wrap, less the tick that may be under way.
    pub(crate) fn span(self) -> Duration {
        let Self::Counter { bits, hz, .. } = self else { return Duration::MAX };
        Duration::from_secs(u64::MAX >> (64 - bits)) / hz
    }

    /// Adds bits until it may go unread for `time`.
    pub(crate) fn outlast(&mut self, time: Duration) {
        while let (true, Self::Counter { bits, .. }) = (self.span() < time, &mut *self) {
            *bits += 1;
        }
    }

    pub(crate) fn clock(self, bench: &Bench) -> AnyClock {
        AnyClock(match self {
            Self::Exact => Box::new(bench.clock()),
            Self::Counter { bits, hz, down, wraps_in } => {
                let register = bench.counter(bits.into(), Hertz::hz(hz)).wrapping_in(wraps_in);
                let read = move || if down { !register.count() } else { register.count() };
                let counter = Counter::new(read, bits, Hertz::hz(hz));
                Box::new(if down { counter.counting_down() } else { counter })
            }
            Self::Forgetful { wraps_in } => {
                let register = bench.counter(32, Hertz::mhz(1)).wrapping_in(wraps_in);
                let bench = bench.clone();
                Box::new(move || {
                    assert!(bench.now() < Time::ms(60_000), "it waits for the clock to catch up");
                    register.count_ns()
                })
            }
        })
    }
}

/// One type for all clocks, so that each engine is compiled once.
pub(crate) struct AnyClock(Box<dyn Clock>);

impl Clock for AnyClock {
    fn now_ns(&mut self) -> u64 {
        self.0.now_ns()
    }

    fn resolution(&self) -> Nanos {
        self.0.resolution()
    }

    fn read_every(&self) -> Option<Nanos> {
        self.0.read_every()
    }
}
