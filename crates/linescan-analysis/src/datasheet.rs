//! Figures as the sensors' datasheets define them, to compare a device with its specification.
//!
//! Ratios are fractions, not percentages. The figures take extremes, so noise inflates them: give
//! each an [`Average`](linescan_core::pipeline::Average) of many lines. Bad pixels are left out.
//!
//! # Errors
//!
//! A function that takes lines refuses them if they differ in length, have a pixel marked saturated,
//! have fewer than two good pixels, or hold no signal to divide by.

use crate::fit::{Polynomial, span};
use crate::statistics::{Statistics, check, number};
use crate::{Error, Signal};

const UNLIT: Error = Error::Calibration("the lit measurement holds no signal");

/// The greatest `|a - b| / (a + b)` of two adjacent pixels, in an evenly lit line less its dark level
/// (Fairchild Imaging CMOS 1421, at 70 % of saturation).
pub fn differential_nonuniformity<T: Copy + Into<Signal>>(line: &[T]) -> Result<f64, Error> {
    check([line].into_iter())?;
    let pairs = line.windows(2).filter_map(|pair| number(pair[0]).zip(number(pair[1])));
    let mut ratios = pairs.map(|(a, b)| ratio((a - b).abs(), a + b));
    let first = ratios.next().ok_or(Error::Calibration("no two good pixels are adjacent"))??;
    ratios.try_fold(first, |greatest, ratio| Ok(greatest.max(ratio?)))
}

/// The greatest distance of a pixel from the mean of an evenly lit line, over that mean (PRNU in
/// TAOS TSL1410R, note 5, and in the CMOS 1421).
pub fn response_nonuniformity<T: Copy + Into<Signal>>(line: &[T]) -> Result<f64, Error> {
    check([line].into_iter())?;
    let ((low, high), mean) = (span(numbers(line)), mean(line));
    ratio((high - mean).max(mean - low), mean)
}

/// The highest pixel less the lowest, in codes (DSNU in TAOS TSL1410R, note 10; PRNU in Fairchild
/// Imaging CCD143A).
pub fn peak_to_peak<T: Copy + Into<Signal>>(line: &[T]) -> Result<f64, Error> {
    check([line].into_iter())?;
    let (low, high) = span(numbers(line));
    Ok(high - low)
}

/// The greatest distance of `(light, output)` points from their least-squares line, over the greatest
/// output (TAOS TSL1410R, note 6, from dark to white; CMOS 1421, from dark to 70 % of saturation).
///
/// # Errors
///
/// Unless there are three or more finite points at two or more light levels, with a positive output.
pub fn nonlinearity(points: &[(f64, f64)]) -> Result<f64, Error> {
    if points.len() < 3 {
        return Err(Error::TooFewReads { needed: 3, actual: points.len() });
    }
    let line = Polynomial::line(points.iter().copied())?;
    let (_, distance) = span(points.iter().map(|&(light, output)| (output - line.at(light)).abs()));
    ratio(distance, span(points.iter().map(|point| point.1)).1)
}

/// The part of the `white` signal that is in the first line `after` the light goes out (IL in TAOS
/// TSL1410R, note 11; RIL in the CMOS 1421). Given the first line after the light comes on, it is
/// the CMOS 1421's RIR.
pub fn image_lag<T: Copy + Into<Signal>>(
    dark: &[T],
    white: &[T],
    after: &[T],
) -> Result<f64, Error> {
    check([dark, white, after].into_iter())?;
    let pixels = (dark.iter().zip(white).zip(after)).filter_map(|((&dark, &white), &after)| {
        Some((number(dark)?, number(white)?, number(after)?))
    });
    let (left, full) = pixels.fold((0.0, 0.0), |sums, (dark, white, after)| {
        (sums.0 + after - dark, sums.1 + white - dark)
    });
    ratio(left, full)
}

fn numbers<T: Copy + Into<Signal>>(line: &[T]) -> impl Iterator<Item = f64> {
    line.iter().filter_map(|&pixel| number(pixel))
}

fn mean<T: Copy + Into<Signal>>(line: &[T]) -> f64 {
    numbers(line).collect::<Statistics>().mean
}

fn ratio(part: f64, signal: f64) -> Result<f64, Error> {
    if signal > 0.0 { Ok(part / signal) } else { Err(UNLIT) }
}
