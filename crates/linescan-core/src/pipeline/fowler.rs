//! Fowler sampling.

use super::error::{at_least, at_most};
use super::sums::Sums;
use super::{Error, MAX_READS, Signal};

/// Fowler-N: the mean of the last N non-destructive reads of an exposure less the mean of its first
/// N, within 1/256 code (exactly, if N is a power of two up to 256).
///
/// It streams in the buffer that receives the result, four bytes a pixel. The result is the signal
/// gathered in `reads - N` read intervals. A pixel that is saturated in any read is marked, even if
/// its code falls back.
///
/// ```
/// use linescan_core::pipeline::{Fowler, Signal};
///
/// let mut line = [Signal::ZERO; 1];
/// let mut fowler = Fowler::new(&mut line, 2, 5, 4095)?;
/// for code in [100_u16, 111, 120, 129, 141] {
///     fowler.push(&[code])?;
/// }
/// assert_eq!(fowler.finish()?, [Signal::from_f32(29.5)]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Debug)]
pub struct Fowler<'a> {
    sums: Sums<'a>,
    pairs: usize,
    reads: usize,
    taken: usize,
}

impl<'a> Fowler<'a> {
    /// Starts Fowler-`pairs` over `reads` reads in `buffer`, whose contents mean nothing until
    /// [`finish`](Self::finish). Reads between the two groups are only checked for saturation.
    ///
    /// # Errors
    ///
    /// Unless `pairs` is from 1 to [`MAX_READS`] and `reads` is at least twice that.
    pub fn new(
        buffer: &'a mut [Signal],
        pairs: usize,
        reads: usize,
        saturation: u16,
    ) -> Result<Self, Error> {
        check_plan(pairs, reads)?;
        Ok(Self { sums: Sums::new(buffer, saturation), pairs, reads, taken: 0 })
    }

    /// Takes the next read.
    ///
    /// # Errors
    ///
    /// [`Error::Length`], or [`Error::TooManyReads`] after the last planned read.
    pub fn push<T: Copy + Into<u16>>(&mut self, read: &[T]) -> Result<(), Error> {
        at_most(self.reads, self.taken.saturating_add(1))?;
        if self.taken < self.pairs {
            self.sums.add::<-1, T>(read)?;
        } else if self.taken < self.reads - self.pairs {
            self.sums.add::<0, T>(read)?;
        } else {
            self.sums.add::<1, T>(read)?;
        }
        self.taken += 1;
        Ok(())
    }

    /// Leaves the result in the buffer and returns it.
    ///
    /// # Errors
    ///
    /// [`Error::TooFewReads`] while reads are missing. They can still be pushed.
    pub fn finish(&mut self) -> Result<&mut [Signal], Error> {
        at_least(self.reads, self.taken)?;
        Ok(self.sums.divide(self.pairs))
    }
}

pub(super) fn check_plan(pairs: usize, reads: usize) -> Result<(), Error> {
    if pairs == 0 {
        return Err(Error::Setting("Fowler sampling needs at least one pair of reads"));
    }
    at_most(MAX_READS, pairs)?;
    at_least(2 * pairs, reads)
}
