//! The mean of several lines.

use super::error::{at_least, at_most};
use super::sums::Sums;
use super::{Error, MAX_READS, Signal};

/// The mean of up to [`MAX_READS`] lines, within 1/256 code, summed in the buffer that receives it.
///
/// A pixel that is saturated in any line is marked.
///
/// ```
/// use linescan_core::pipeline::{Average, Signal};
///
/// let mut mean = [Signal::ZERO; 2];
/// let mut average = Average::new(&mut mean, 4095);
/// average.push(&[10_u16, 4095])?;
/// average.push(&[11_u16, 4000])?;
/// assert_eq!(average.finish()?, [Signal::from_f32(10.5), Signal::SATURATED]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Debug)]
pub struct Average<'a> {
    sums: Sums<'a>,
    lines: usize,
}

impl<'a> Average<'a> {
    /// Starts a mean in `buffer`, whose contents mean nothing until [`finish`](Self::finish).
    pub fn new(buffer: &'a mut [Signal], saturation: u16) -> Self {
        Self { sums: Sums::new(buffer, saturation), lines: 0 }
    }

    /// Adds a line.
    ///
    /// # Errors
    ///
    /// [`Error::Length`], or [`Error::TooManyReads`] past the limit or after `finish`.
    pub fn push<T: Copy + Into<u16>>(&mut self, line: &[T]) -> Result<(), Error> {
        at_most(if self.sums.is_divided() { self.lines } else { MAX_READS }, self.lines + 1)?;
        self.sums.add::<1, T>(line)?;
        self.lines += 1;
        Ok(())
    }

    /// Leaves the mean in the buffer and returns it.
    ///
    /// # Errors
    ///
    /// [`Error::TooFewReads`] before the first line.
    pub fn finish(&mut self) -> Result<&mut [Signal], Error> {
        at_least(1, self.lines)?;
        Ok(self.sums.divide(self.lines))
    }
}
