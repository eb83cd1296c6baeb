//! A hardware counter as a clock.

use core::num::NonZeroU16;

use super::traits::Clock;
use crate::time::{Hertz, NANOS_PER_SECOND, Nanos};

/// A first count this high may be close to the counter's wrap. The time then starts from 0, or it
/// would overflow there.
const PRESET: u64 = 1 << 54;

/// Reads a counter. Closures and function pointers that return a `u8`, `u16`, `u32` or `u64` do.
/// Implement it for a type of your own where that must own the timer and have a name.
pub trait Ticks {
    /// The counter's value. Bits beyond its width are ignored.
    fn ticks(&mut self) -> u64;
}

impl<T: Into<u64>, F: FnMut() -> T> Ticks for F {
    fn ticks(&mut self) -> u64 {
        self().into()
    }
}

/// A [`Clock`] made of a counter that wraps, of any width and rate.
///
/// ```
/// use linescan_core::clock::{Clock, Counter};
/// use linescan_core::{Hertz, Nanos};
///
/// # fn millis() -> u32 { 7 }
/// // With a function pointer the type has a name, for a struct field or a task's argument.
/// let mut clock: Counter<fn() -> u32> = Counter::new(millis, 32, Hertz::khz(1));
/// assert_eq!((clock.now_ns(), clock.resolution()), (7_000_000, Nanos::us(1_000)));
/// ```
///
/// It notices a wrap only if it is read before the next one. The driver sees to that during a call.
/// Between the calls of a stream, and between polls, that is up to you: a 16-bit counter at 1 MHz
/// allows 65 ms. After a longer absence, call [`stop`](crate::Sensor::stop) first.
#[derive(Clone, Copy, Debug)]
pub struct Counter<T> {
    ticks: T,
    /// The counter's highest value.
    top: u64,
    counts_down: bool,
    tick: FineNanos,
    /// The tick, if it is a small and whole number of nanoseconds.
    short_tick_ns: Option<NonZeroU16>,
    last_count: u64,
    now: FineNanos,
}

/// Nanoseconds with 32 fractional bits, so that a tick of 30.517578125 µs does not drift.
#[derive(Clone, Copy, Debug)]
struct FineNanos {
    whole: u64,
    fraction: u32,
}

impl<T: Ticks> Counter<T> {
    /// A counter of `bits` bits that counts up at `rate`, through all of its values.
    ///
    /// `bits` is held to 1 to 64, and `rate` to at least 1 Hz.
    pub const fn new(ticks: T, bits: u8, rate: Hertz) -> Self {
        let unused_bits = u64::BITS.saturating_sub(if bits == 0 { 1 } else { bits as u32 });
        let hz = if rate.as_hz() == 0 { 1 } else { rate.as_hz() as u64 };
        let tick = (NANOS_PER_SECOND << u32::BITS) / hz;
        let tick = FineNanos { whole: tick >> u32::BITS, fraction: tick as u32 };
        let is_short = tick.fraction == 0 && tick.whole <= u16::MAX as u64;
        Self {
            ticks,
            top: u64::MAX >> unused_bits,
            counts_down: false,
            tick,
            short_tick_ns: if is_short { NonZeroU16::new(tick.whole as u16) } else { None },
            last_count: 0,
            now: FineNanos { whole: 0, fraction: 0 },
        }
    }

    /// Says that the counter counts down, as a Cortex-M's SysTick does.
    #[must_use]
    pub const fn counting_down(mut self) -> Self {
        self.counts_down = true;
        self
    }

    /// Gives back what reads the counter.
    pub fn release(self) -> T {
        self.ticks
    }
}

impl<T> Counter<T> {
    /// Moves the time on by `ticks`.
    #[inline(never)]
    fn advance(&mut self, ticks: u64) {
        let ticks = if self.now.whole == 0 && ticks >= PRESET { 0 } else { ticks };
        // In two halves, so that neither product overflows.
        let (high, low) = (ticks >> u32::BITS, u64::from(ticks as u32));
        let fraction = u64::from(self.tick.fraction);
        let fractions = low * fraction + u64::from(self.now.fraction);
        let whole = ticks.wrapping_mul(self.tick.whole);
        let whole = whole.wrapping_add(high * fraction + (fractions >> u32::BITS));
        self.now =
            FineNanos { whole: self.now.whole.wrapping_add(whole), fraction: fractions as u32 };
    }
}

impl<T: Ticks> Clock for Counter<T> {
    fn now_ns(&mut self) -> u64 {
        let count = if self.counts_down { !self.ticks.ticks() } else { self.ticks.ticks() };
        let passed = count.wrapping_sub(self.last_count) & self.top;
        self.last_count = count;
        // The clock is read at every pixel, and 64-bit products are slow on a small CPU.
        match (u16::try_from(passed), self.short_tick_ns) {
            (Ok(ticks), Some(tick_ns)) => {
                let ns = u32::from(ticks) * u32::from(tick_ns.get());
                self.now.whole = self.now.whole.wrapping_add(ns.into());
            }
            _ => self.advance(passed),
        }
        self.now.whole
    }

    fn resolution(&self) -> Nanos {
        // A tick with a fraction is rounded up, and its readings lose up to a nanosecond more.
        Nanos::ns(self.tick.whole as u32 + if self.tick.fraction == 0 { 0 } else { 2 })
    }

    /// A quarter of a wrap, which leaves the rest to a delay or an executor that is late.
    fn read_every(&self) -> Option<Nanos> {
        let tick = (u128::from(self.tick.whole) << u32::BITS) | u128::from(self.tick.fraction);
        let wrap_ns = ((u128::from(self.top) + 1) * tick) >> u32::BITS;
        u32::try_from(wrap_ns / 4).ok().map(Nanos::ns)
    }
}
