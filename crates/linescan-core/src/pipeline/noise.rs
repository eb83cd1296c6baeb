//! The noise that each way of sampling will give.

use core::time::Duration;

use super::error::at_least;
use super::fowler::check_plan;
use super::{Error, MAX_READS};

/// Predicts the variance, in electrons squared, of the signal that each way of sampling takes from
/// `slots` evenly spaced reads. The formulas are exact for white read noise and Poisson light.
///
/// ```
/// use core::time::Duration;
/// use linescan_core::pipeline::Noise;
///
/// let dark = Noise::new(4.0, 0.0, Duration::from_millis(1))?;
/// assert_eq!(dark.cds_variance(64)?, 32.0);
/// assert_eq!(dark.fowler_variance(16, 64)?, 2.0);
/// assert_eq!(dark.best_fowler(64)?, 21);
///
/// let bright = Noise::new(4.0, 1e6, Duration::from_millis(1))?;
/// assert_eq!(bright.best_fowler(64)?, 1);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Noise {
    read_variance: f32,
    per_interval: f32,
}

impl Noise {
    /// A pixel with a single-read noise of `read_noise` electrons rms, which gathers `flux`
    /// electrons a second (dark current included) and is read every `interval`.
    ///
    /// # Errors
    ///
    /// [`Error::Setting`] if the noise or the flux is negative or not finite.
    pub fn new(read_noise: f32, flux: f32, interval: Duration) -> Result<Self, Error> {
        let (read_variance, per_interval) =
            (read_noise * read_noise, flux * interval.as_secs_f32());
        if read_noise >= 0.0 && flux >= 0.0 && (read_variance + per_interval).is_finite() {
            Ok(Self { read_variance, per_interval })
        } else {
            Err(Error::Setting("the read noise and the flux must be finite and not negative"))
        }
    }

    /// The variance of the last read less the first.
    ///
    /// # Errors
    ///
    /// [`Error::TooFewReads`] with fewer than two slots.
    pub fn cds_variance(&self, slots: usize) -> Result<f32, Error> {
        self.fowler_variance(1, slots)
    }

    /// The variance of [`Fowler`](super::Fowler)'s result, which spans `slots - pairs` intervals.
    ///
    /// # Errors
    ///
    /// Those of [`Fowler::new`](super::Fowler::new).
    pub fn fowler_variance(&self, pairs: usize, slots: usize) -> Result<f32, Error> {
        check_plan(pairs, slots)?;
        Ok(self.fowler(pairs as f32, slots as f32))
    }

    /// The variance of [`Ramp`](super::Ramp)'s result, which spans `slots - 1` intervals.
    ///
    /// # Errors
    ///
    /// [`Error::TooFewReads`] with fewer than two slots.
    pub fn ramp_variance(&self, slots: usize) -> Result<f32, Error> {
        at_least(2, slots)?;
        let n = slots as f32;
        let shape = (n - 1.0) / (n + 1.0);
        Ok(shape * (12.0 * self.read_variance / n + 1.2 * (n + 1.0 / n) * self.per_interval))
    }

    /// The number of Fowler pairs with the best signal-to-noise ratio. More pairs average more read
    /// noise away, but span less of the exposure.
    ///
    /// # Errors
    ///
    /// [`Error::TooFewReads`] with fewer than two slots.
    pub fn best_fowler(&self, slots: usize) -> Result<usize, Error> {
        at_least(2, slots)?;
        let flux_variance = |pairs: usize| {
            let span = (slots - pairs) as f32;
            self.fowler(pairs as f32, slots as f32) / span / span
        };
        let choices = 1..=MAX_READS.min(slots / 2);
        Ok(choices.min_by(|&a, &b| flux_variance(a).total_cmp(&flux_variance(b))).unwrap_or(1))
    }

    fn fowler(&self, pairs: f32, slots: f32) -> f32 {
        let intervals = slots - pairs - (pairs * pairs - 1.0) / (3.0 * pairs);
        2.0 * self.read_variance / pairs + self.per_interval * intervals
    }
}
