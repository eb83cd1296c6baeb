//! The least-squares line through one pixel's evenly spaced reads.

use super::factor::Factor;
use super::signal::{Signal, divide_rounded};

/// All that the line depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Totals {
    /// The number of reads before saturation.
    pub(super) reads: u32,
    pub(super) sum: u32,
    /// The sum of `(2k - reads + 1) * code[k]`.
    pub(super) tilt: i64,
}

impl Totals {
    /// `moment` is the sum of what `sum` was after each read.
    #[inline]
    pub(super) fn new(reads: u32, sum: u32, moment: i64) -> Self {
        Self { reads, sum, tilt: i64::from(reads + 1) * i64::from(sum) - 2 * moment }
    }

    /// The slope times `factor`. Dividing last keeps it exact to the rounding.
    #[inline]
    pub(super) fn slope_times(&self, factor: i64) -> Option<i64> {
        let n = i64::from(self.reads);
        (n >= 2).then(|| divide_rounded(6 * factor * self.tilt, n * n * n - n))
    }

    /// The line's rise over a ramp of `reads` reads, whether or not all of them were good.
    #[inline]
    pub(super) fn rise(&self, reads: usize) -> Signal {
        self.slope_times(256 * (reads as i64 - 1)).map_or(Signal::SATURATED, Signal::narrow)
    }
}

/// A ramp whose tilts fit in 32 bits. Its pixels that never saturated share their divisor, so they
/// get by with a multiplication.
#[derive(Clone, Copy)]
pub(super) struct ShortRamp(Factor);

impl ShortRamp {
    pub(super) fn new(reads: usize) -> Option<Self> {
        let reads = u32::try_from(reads).ok().filter(|reads| (2..=128).contains(reads))?;
        Some(Self(Factor::new(6, reads * (reads + 1))))
    }

    /// [`Totals::rise`] for a pixel whose reads were all good.
    #[inline(always)]
    pub(super) fn rise(self, tilt: i32) -> Signal {
        self.0.times(tilt)
    }
}
