//! Means and variances of lines.

use crate::{Error, Signal};

/// A running mean and variance, by Welford's method.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) count: f64,
    pub(crate) mean: f64,
    /// The sum of the squared distances from the mean.
    pub(crate) squares: f64,
}

impl Statistics {
    pub(crate) fn push(&mut self, value: f64) {
        let distance = value - self.mean;
        self.count += 1.0;
        self.mean += distance / self.count;
        self.squares += distance * (value - self.mean);
    }

    /// The unbiased variance.
    pub(crate) fn variance(&self) -> f64 {
        self.squares / (self.count - 1.0)
    }
}

impl FromIterator<f64> for Statistics {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut statistics = Self::default();
        values.into_iter().for_each(|value| statistics.push(value));
        statistics
    }
}

/// A pixel's number, unless it is marked.
pub(crate) fn number(pixel: impl Into<Signal>) -> Option<f64> {
    pixel.into().value().map(|value| value.to_num())
}

/// Checks that lines can be measured together, leaving out the pixels that are bad in any of them.
pub(crate) fn check<'a, T>(lines: impl Iterator<Item = &'a [T]> + Clone) -> Result<usize, Error>
where
    T: Copy + Into<Signal> + 'a,
{
    let expected = lines.clone().next().map_or(0, <[T]>::len);
    if let Some(odd) = lines.clone().find(|line| line.len() != expected) {
        return Err(Error::Length { expected, actual: odd.len() });
    }
    if lines.clone().flatten().any(|&pixel| pixel.into() == Signal::SATURATED) {
        return Err(Error::Calibration("a pixel is marked saturated"));
    }
    let is_good = |&pixel: &usize| lines.clone().all(|line| number(line[pixel]).is_some());
    match (0..expected).filter(is_good).nth(1) {
        Some(_) => Ok(expected),
        None => Err(Error::Calibration("fewer than two pixels are usable")),
    }
}
