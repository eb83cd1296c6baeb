//! Weighted least-squares polynomials, without storing the points.

use crate::Error;

pub(crate) const TERMS: usize = 6;

/// A polynomial in `(x - centre) / scale`, which keeps the fit well conditioned.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Polynomial {
    terms: [f64; TERMS],
    centre: f64,
    scale: f64,
}

impl Polynomial {
    pub(crate) const fn from_powers(terms: [f64; TERMS]) -> Self {
        Self { terms, centre: 0.0, scale: 1.0 }
    }

    /// Fits `(x, y, weight)`, where the weight multiplies the residual, by Givens rotations.
    pub(crate) fn fit(
        points: impl Iterator<Item = (f64, f64, f64)> + Clone,
        degree: usize,
    ) -> Result<Self, Error> {
        if degree >= TERMS {
            return Err(Error::Setting("the degree must be at most 5"));
        }
        if !points.clone().all(|(x, y, weight)| (x + y + weight).is_finite()) {
            return Err(Error::Calibration("a point is not finite"));
        }
        let (low, high) = span(points.clone().map(|(x, ..)| x));
        let (centre, scale) = (low.midpoint(high), ((high - low) / 2.0).max(f64::MIN_POSITIVE));

        // The triangular factor, with the right-hand side as its last column.
        let mut factor = [[0.0; TERMS + 1]; TERMS];
        for (x, y, weight) in points {
            let mut row = [weight * y; TERMS + 1];
            let mut power = weight;
            for entry in &mut row[..TERMS] {
                *entry = power;
                power *= (x - centre) / scale;
            }
            for (k, upper) in factor.iter_mut().enumerate().take(degree + 1) {
                let length = num_traits::Float::hypot(upper[k], row[k]);
                if length > 0.0 {
                    let (cos, sin) = (upper[k] / length, row[k] / length);
                    for (a, b) in upper.iter_mut().zip(&mut row).skip(k) {
                        (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                    }
                }
            }
        }
        let mut terms = [0.0; TERMS];
        for (k, upper) in factor.iter().enumerate().take(degree + 1).rev() {
            if upper[k] <= 1e-10 * factor[0][0] {
                return Err(Error::Calibration(
                    "the fit needs more distinct points than its degree",
                ));
            }
            let known: f64 = upper.iter().zip(terms).map(|(entry, term)| entry * term).sum();
            terms[k] = (upper[TERMS] - known) / upper[k];
        }
        Ok(Self { terms, centre, scale })
    }

    /// The straight line through equally weighted points.
    pub(crate) fn line(points: impl Iterator<Item = (f64, f64)> + Clone) -> Result<Self, Error> {
        Self::fit(points.map(|(x, y)| (x, y, 1.0)), 1)
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        let x = (x - self.centre) / self.scale;
        self.terms.iter().rev().fold(0.0, |sum, term| sum * x + term)
    }

    /// The coefficients of the powers of `x` itself, from the constant up.
    pub(crate) fn powers(&self) -> [f64; TERMS] {
        self.terms.iter().rev().fold([0.0; TERMS], |sum, term| {
            let mut lower = term * self.scale;
            sum.map(|power| {
                (core::mem::replace(&mut lower, power) - self.centre * power) / self.scale
            })
        })
    }
}

/// The least and the greatest value.
pub(crate) fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
}
