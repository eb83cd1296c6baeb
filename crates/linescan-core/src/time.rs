//! Rates and edge times. Exposures are plain [`Duration`]s.

use core::time::Duration;

pub(crate) const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A frequency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Hertz(u32);

impl Hertz {
    /// `hz` hertz.
    pub const fn hz(hz: u32) -> Self {
        Self(hz)
    }

    /// `khz` kilohertz, saturating at `u32::MAX` hertz.
    pub const fn khz(khz: u32) -> Self {
        Self(khz.saturating_mul(1_000))
    }

    /// `mhz` megahertz, saturating at `u32::MAX` hertz.
    pub const fn mhz(mhz: u32) -> Self {
        Self(mhz.saturating_mul(1_000_000))
    }

    /// The frequency in hertz.
    pub const fn as_hz(self) -> u32 {
        self.0
    }

    /// One period, rounded up, so that a clock built on it is never too fast.
    pub const fn period(self) -> Nanos {
        match self.0 {
            0 => Nanos(u32::MAX),
            hz => Nanos((NANOS_PER_SECOND as u32).div_ceil(hz)),
        }
    }

    /// How many nanoseconds `clocks` periods take, rounded up and saturating.
    pub const fn periods_ns(self, clocks: u64) -> u64 {
        match self.0 {
            0 => u64::MAX,
            hz => saturate((clocks as u128 * NANOS_PER_SECOND as u128).div_ceil(hz as u128)),
        }
    }

    /// How much longer than they should `clocks` periods take, if each is rounded up.
    pub const fn rounding(self, clocks: u32) -> Nanos {
        let played_ns = self.period().0 as u64 * clocks as u64;
        Nanos(played_ns.saturating_sub(self.periods_ns(clocks as u64)) as u32)
    }

    /// The period to play on a chip whose clock may not fall below `least`. It stays a tenth under
    /// the longest, which leaves the board that much for its own slowness.
    pub const fn period_above(self, least: Self) -> Nanos {
        self.period().at_most(Nanos(least.period().0 / 10 * 9))
    }

    /// The whole number of periods nearest to `ns` nanoseconds, saturating.
    pub const fn clocks_in(self, ns: u64) -> u64 {
        let second = NANOS_PER_SECOND as u128;
        saturate((ns as u128 * self.0 as u128 + second / 2) / second)
    }
}

/// A short time, such as that between two edges: up to 4.29 s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Nanos(u32);

impl Nanos {
    /// No time.
    pub const ZERO: Self = Self(0);

    /// `ns` nanoseconds.
    pub const fn ns(ns: u32) -> Self {
        Self(ns)
    }

    /// `us` microseconds, saturating.
    pub const fn us(us: u32) -> Self {
        Self(us.saturating_mul(1_000))
    }

    /// The time in nanoseconds.
    pub const fn as_ns(self) -> u32 {
        self.0
    }

    /// The sum, saturating.
    pub const fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    /// The difference, or zero.
    pub const fn minus(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    /// The longer of the two.
    pub const fn at_least(self, other: Self) -> Self {
        self.plus(other.minus(self))
    }

    /// The shorter of the two.
    pub const fn at_most(self, other: Self) -> Self {
        self.minus(self.minus(other))
    }

    /// Half, rounded up.
    pub const fn half(self) -> Self {
        Self(self.0.div_ceil(2))
    }
}

/// `duration` in nanoseconds, saturating at 584 years.
pub const fn nanoseconds(duration: Duration) -> u64 {
    saturate(duration.as_nanos())
}

const fn saturate(wide: u128) -> u64 {
    if wide > u64::MAX as u128 { u64::MAX } else { wide as u64 }
}
