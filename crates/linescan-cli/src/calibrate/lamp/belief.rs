//! What is known of an axis so far: a polynomial whose terms are normally distributed.
//!
//! Each line that is matched narrows it, as a measurement does in a Kalman filter.

use std::array;

const TERMS: usize = 6;
/// The standard deviation of each term beyond the straight line, as a share of the range. The first
/// is the bow at the middle: 0.03 is usual for a grating, and small instruments reach 0.1.
const BENDS: [f64; TERMS - 2] = [0.05, 0.01, 0.002, 0.0007];

type Terms = [f64; TERMS];

#[derive(Clone, Copy, Debug)]
pub(super) struct Belief {
    mean: Terms,
    covariance: [Terms; TERMS],
}

/// A place on the sensor, from -1 at its first pixel to 1 at its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// What each term adds to the wavelength there. The bends add nothing at the ends.
    values: Terms,
    /// The same for the nanometres from one pixel to the next.
    slopes: Terms,
}

impl Place {
    pub(super) fn of(pixel: f64, pixels: usize) -> Self {
        let values = |pixel: f64| -> Terms {
            let x = 2.0 * pixel / (pixels - 1) as f64 - 1.0;
            let bow = 1.0 - x * x;
            [1.0, x, bow, bow * x, bow * x * x, bow * x * x * x]
        };
        let (before, after) = (values(pixel - 0.5), values(pixel + 0.5));
        Self { values: values(pixel), slopes: array::from_fn(|term| after[term] - before[term]) }
    }
}

impl Belief {
    /// From a guess at the wavelengths of the first and the last pixel. Each may be off by a tenth,
    /// of the range or of itself.
    pub(super) fn guessed(first: f64, last: f64) -> Self {
        let (middle, range) = (first.midpoint(last), (last - first).abs());
        let off = 0.05 * range.max(middle);
        let [second, third, fourth, fifth] = BENDS.map(|bend| bend * range);
        let deviations = [off, off.min(range / 7.0), second, third, fourth, fifth];
        let variance =
            |row: usize, column| if row == column { deviations[row].powi(2) } else { 0.0 };
        Self {
            mean: [middle, (last - first) / 2.0, 0.0, 0.0, 0.0, 0.0],
            covariance: array::from_fn(|row| array::from_fn(|column| variance(row, column))),
        }
    }

    pub(super) fn nm(&self, at: &Place) -> f64 {
        dot(&self.mean, &at.values)
    }

    pub(super) fn nm_per_pixel(&self, at: &Place) -> f64 {
        dot(&self.mean, &at.slopes)
    }

    /// The variance of [`nm`](Self::nm).
    pub(super) fn variance(&self, at: &Place) -> f64 {
        dot(&self.gain(at), &at.values).max(0.0)
    }

    /// Learns that the wavelength at a place is `nm`, give or take the root of `variance`.
    pub(super) fn learn(&mut self, at: &Place, nm: f64, variance: f64) {
        let (gain, surprise) = (self.gain(at), nm - self.nm(at));
        let total = dot(&gain, &at.values).max(0.0) + variance;
        for ((mean, row), share) in self.mean.iter_mut().zip(&mut self.covariance).zip(gain) {
            *mean += share / total * surprise;
            row.iter_mut().zip(gain).for_each(|(entry, other)| *entry -= share * other / total);
        }
    }

    /// How each term varies with the wavelength at a place.
    fn gain(&self, at: &Place) -> Terms {
        array::from_fn(|row| dot(&self.covariance[row], &at.values))
    }
}

fn dot(a: &Terms, b: &Terms) -> f64 {
    (0..TERMS).map(|term| a[term] * b[term]).sum()
}
