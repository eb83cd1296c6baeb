//! Up-the-ramp fitting with equal weights, streamed.

use fixed::types::{I17F15, I24F8};

use super::error::{at_least, at_most, same_length};
use super::signal::{divide_rounded, shift_rounded};
use super::{Error, MAX_READS, Signal};

/// One pixel's share of a [`Ramp`]'s working memory: 12 bytes.
pub type RampCell = [u32; 3];

/// A least-squares line through each pixel's evenly spaced non-destructive reads, streamed in 12
/// bytes a pixel for up to [`MAX_READS`] reads.
///
/// A pixel's first saturated read and all its later ones are dropped, even if the code falls back.
///
/// ```
/// use linescan_core::pipeline::{Ramp, RampCell, Signal};
///
/// let mut memory = [RampCell::default(); 2];
/// let mut ramp = Ramp::new(&mut memory, 4095);
/// for read in [[100_u16, 1000], [110, 3000], [120, 4095], [130, 0]] {
///     ramp.push(&read)?;
/// }
/// let mut line = [Signal::ZERO; 2];
/// ramp.finish(&mut line)?;
/// assert_eq!(line, [30.into(), 6000.into()]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Debug)]
pub struct Ramp<'a> {
    // The memory is cut into three planes, because interleaved fields do not vectorise.
    /// The sum of the good reads.
    sums: &'a mut [u32],
    /// The low word of the sum of those running sums, which weights each read by its age.
    moments: &'a mut [u32],
    /// The moment's carries in the high half, and the number of good reads in the low half.
    tallies: &'a mut [u32],
    saturation: u16,
    reads: u32,
}

impl<'a> Ramp<'a> {
    /// Starts a ramp on as many pixels as `memory` has cells.
    pub fn new(memory: &'a mut [RampCell], saturation: u16) -> Self {
        let pixels = memory.len();
        let words = memory.as_flattened_mut();
        words.fill(0);
        let (sums, rest) = words.split_at_mut_checked(pixels).unwrap_or_default();
        let (moments, tallies) = rest.split_at_mut_checked(pixels).unwrap_or_default();
        Self { sums, moments, tallies, saturation, reads: 0 }
    }

    /// Takes the next read.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] or [`Error::TooManyReads`].
    pub fn push<T: Copy + Into<u16>>(&mut self, read: &[T]) -> Result<(), Error> {
        same_length(self.sums.len(), read.len())?;
        at_most(MAX_READS, self.reads as usize + 1)?;
        let planes = self.sums.iter_mut().zip(&mut *self.moments).zip(&mut *self.tallies);
        for (((sum, moment), tally), &code) in planes.zip(read) {
            let code = code.into();
            let good = (*tally & 0xffff == self.reads) & (code < self.saturation);
            let mask = u32::from(good).wrapping_neg();
            *sum += u32::from(code) & mask;
            let carry;
            (*moment, carry) = (moment.wrapping_add(*sum & mask), *moment > !(*sum & mask));
            *tally += u32::from(good) + (u32::from(carry) << 16);
        }
        self.reads += 1;
        Ok(())
    }

    /// Writes each pixel's rise from the first read to the last, within 1/256 code. More reads may
    /// follow.
    ///
    /// A pixel that saturated on the way is extrapolated from its good reads, and marked only if it
    /// has fewer than two.
    ///
    /// # Errors
    ///
    /// [`Error::Length`], or [`Error::TooFewReads`] before the second read.
    pub fn finish(&self, out: &mut [Signal]) -> Result<(), Error> {
        same_length(self.sums.len(), out.len())?;
        at_least(2, self.reads as usize)?;
        let reads = i64::from(self.reads);
        // Whole ramps share their divisor, so they get by with a multiplication.
        let reciprocal = divide_rounded((6 * 256) << 38, reads * (reads + 1));
        let mut cut_short = 0;
        for (out, fit) in out.iter_mut().zip(self.fits()) {
            *out = Signal(shift_rounded(fit.tilt.wrapping_mul(reciprocal), 38) as i32);
            cut_short |= fit.reads ^ self.reads;
        }
        if cut_short != 0 {
            for (out, fit) in out.iter_mut().zip(self.fits()) {
                if fit.reads != self.reads {
                    *out = fit.times(256 * (reads - 1)).map_or(Signal::SATURATED, Signal::narrow);
                }
            }
        }
        Ok(())
    }

    /// Each pixel's line so far.
    pub fn fits(&self) -> impl ExactSizeIterator<Item = RampFit> {
        let planes = self.sums.iter().zip(&*self.moments).zip(&*self.tallies);
        planes.map(|((&sum, &moment), &tally)| {
            let reads = tally & 0xffff;
            let moment = (i64::from(tally >> 16) << 32) | i64::from(moment);
            RampFit { reads, sum, tilt: i64::from(reads + 1) * i64::from(sum) - 2 * moment }
        })
    }
}

/// One pixel's line from a [`Ramp`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RampFit {
    reads: u32,
    sum: u32,
    /// The sum of `(2k - reads + 1) * code[k]`.
    tilt: i64,
}

impl RampFit {
    /// The number of reads before saturation.
    pub const fn reads(&self) -> usize {
        self.reads as usize
    }

    /// Codes per read interval, to the nearest step. `None` with fewer than two good reads.
    pub fn slope(&self) -> Option<I17F15> {
        self.times(1 << 15).map(|bits| I17F15::from_bits(bits as i32))
    }

    /// The line's code at the first read, to the nearest step. `None` with fewer than two good reads.
    pub fn intercept(&self) -> Option<I24F8> {
        let n = i64::from(self.reads);
        let scaled = 256 * ((n + 1) * i64::from(self.sum) - 3 * self.tilt);
        (n >= 2).then(|| I24F8::from_bits(divide_rounded(scaled, n * (n + 1)) as i32))
    }

    /// The slope times `factor`. Dividing last keeps it exact to the rounding.
    fn times(&self, factor: i64) -> Option<i64> {
        let n = i64::from(self.reads);
        (n >= 2).then(|| divide_rounded(6 * factor * self.tilt, n * n * n - n))
    }
}
