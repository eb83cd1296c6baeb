//! One wide-range line from two gains or exposures.

use super::error::same_length;
use super::signal::shift_rounded;
use super::{Error, Signal};

const RATIO_BITS: u32 = 20;

/// Joins a sensitive line and a coarse line of the same scene, both free of their dark level, into
/// one line in the sensitive one's codes.
///
/// A pixel comes from the sensitive line, exactly, while both lines put it below the knee. Otherwise
/// it is the coarse pixel times the ratio, within 1/256 code plus one part in a million. Asking the
/// coarse line too catches a sensitive pixel that fell back to zero far above saturation.
///
/// ```
/// use linescan_core::pipeline::{Merge, Signal};
///
/// let mut line = [Signal::from(17), Signal::SATURATED, Signal::ZERO];
/// let coarse = [2, 900, 3000].map(Signal::from);
/// Merge::new(10.0, 3500)?.apply(&mut line, &coarse)?;
/// assert_eq!(line, [17, 9000, 30_000].map(Signal::from));
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Merge {
    ratio: i64,
    knee: Signal,
}

impl Merge {
    /// For a sensitive line that reads `ratio` times the coarse one, and is linear below `knee` codes.
    ///
    /// # Errors
    ///
    /// [`Error::Calibration`] unless `ratio` is from 1 to 1024.
    pub fn new(ratio: f32, knee: u16) -> Result<Self, Error> {
        if !(1.0..=1024.0).contains(&ratio) {
            return Err(Error::Calibration("the ratio of the two lines must be from 1 to 1024"));
        }
        Ok(Self {
            ratio: (f64::from(ratio) * f64::from(1 << RATIO_BITS) + 0.5) as i64,
            knee: knee.into(),
        })
    }

    /// Measures the ratio on the pixels that the sensitive line puts between an eighth of the knee
    /// and the knee.
    ///
    /// # Errors
    ///
    /// [`Error::Length`], or [`Error::Calibration`] if there is no such pixel or the ratio is not
    /// from 1 to 1024.
    pub fn measure(sensitive: &[Signal], coarse: &[Signal], knee: u16) -> Result<Self, Error> {
        same_length(sensitive.len(), coarse.len())?;
        let top = i64::from(knee) << 8;
        let (high, low) = (sensitive.iter().zip(coarse))
            .filter_map(|(high, low)| high.wide().zip(low.wide()))
            .filter(|(high, _)| (top / 8..top).contains(high))
            .fold((0, 0), |sums, (high, low)| (sums.0 + high, sums.1 + low));
        if high == 0 {
            return Err(Error::Calibration("no pixel is well exposed in both lines"));
        }
        Self::new((high as f64 / low as f64) as f32, knee)
    }

    /// How many times the sensitive line reads the coarse one.
    pub fn ratio(&self) -> f32 {
        self.ratio as f32 / (1 << RATIO_BITS) as f32
    }

    /// Widens the `sensitive` line in place. A pixel that is saturated in the coarse line is
    /// saturated, and one that is bad there is bad, since nothing vouches for the sensitive one.
    ///
    /// # Errors
    ///
    /// [`Error::Length`].
    pub fn apply(&self, sensitive: &mut [Signal], coarse: &[Signal]) -> Result<(), Error> {
        same_length(sensitive.len(), coarse.len())?;
        for (pixel, coarse) in sensitive.iter_mut().zip(coarse) {
            let scaled = coarse.map(|coarse| shift_rounded(coarse * self.ratio, RATIO_BITS));
            if pixel.is_marked() || scaled.is_marked() || scaled.max(*pixel) >= self.knee {
                *pixel = scaled;
            }
        }
        Ok(())
    }
}
