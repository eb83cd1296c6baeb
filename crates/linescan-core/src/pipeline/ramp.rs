//! Up-the-ramp fitting with equal weights, streamed.

use fixed::types::{I17F15, I24F8};

use super::error::{at_least, at_most, same_length};
use super::moments::Moments;
use super::signal::divide_rounded;
use super::sweep::with_widest_vectors;
use super::totals::{ShortRamp, Totals};
use super::{Error, MAX_READS, Signal};

/// One pixel's share of a [`Ramp`]'s working memory: 12 bytes.
pub type RampCell = [u32; 3];

/// A least-squares line through each pixel's evenly spaced non-destructive reads, streamed in 12
/// bytes a pixel for up to [`MAX_READS`] reads.
///
/// A pixel's first saturated read and all its later ones are dropped, even if the code falls back.
/// Where all the reads are in memory already, [`fit_ramp`](super::fit_ramp) is faster.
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
    moments: Moments<'a>,
    saturation: u16,
}

impl<'a> Ramp<'a> {
    /// Starts a ramp on as many pixels as `memory` has cells.
    pub fn new(memory: &'a mut [RampCell], saturation: u16) -> Self {
        Self { moments: Moments::new(memory), saturation }
    }

    /// Takes the next read.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] or [`Error::TooManyReads`].
    pub fn push<T: Copy + Into<u16>>(&mut self, read: &[T]) -> Result<(), Error> {
        same_length(self.moments.pixels(), read.len())?;
        at_most(MAX_READS, self.moments.reads() + 1)?;
        with_widest_vectors(
            #[inline(always)]
            || self.moments.add(read, self.saturation),
        );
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
        same_length(self.moments.pixels(), out.len())?;
        let reads = self.moments.reads();
        at_least(2, reads)?;
        let Some(short) = ShortRamp::new(reads) else {
            out.iter_mut().zip(self.fits()).for_each(|(out, fit)| *out = fit.0.rise(reads));
            return Ok(());
        };
        with_widest_vectors(
            #[inline(always)]
            move || {
                for (out, tilt) in out.iter_mut().zip(self.moments.short_tilts()) {
                    *out = short.rise(tilt);
                }
                self.moments.each_cut_short(|pixel| {
                    if let Some(out) = out.get_mut(pixel) {
                        *out = self.moments.totals(pixel).rise(reads);
                    }
                });
            },
        );
        Ok(())
    }

    /// Each pixel's line so far.
    pub fn fits(&self) -> impl ExactSizeIterator<Item = RampFit> {
        (0..self.moments.pixels()).map(|pixel| RampFit(self.moments.totals(pixel)))
    }
}

/// One pixel's line from a [`Ramp`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RampFit(Totals);

impl RampFit {
    /// The number of reads before saturation.
    pub const fn reads(&self) -> usize {
        self.0.reads as usize
    }

    /// Codes per read interval, to the nearest step. `None` with fewer than two good reads.
    pub fn slope(&self) -> Option<I17F15> {
        self.0.slope_times(1 << 15).map(|bits| I17F15::from_bits(bits as i32))
    }

    /// The line's code at the first read, to the nearest step. `None` with fewer than two good reads.
    pub fn intercept(&self) -> Option<I24F8> {
        let n = i64::from(self.0.reads);
        let scaled = 256 * ((n + 1) * i64::from(self.0.sum) - 3 * self.0.tilt);
        (n >= 2).then(|| I24F8::from_bits(divide_rounded(scaled, n * (n + 1)) as i32))
    }
}
