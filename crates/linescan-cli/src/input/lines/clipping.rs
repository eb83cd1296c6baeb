//! Signs of saturation in a recording whose sensor and converter are unknown.

use linescan_core::pipeline::{Signal, clip_level};

/// The top codes of 10, 12, 14 and 16 bits. A line hardly peaks at just one of these by chance.
const USUAL_TOPS: [f64; 4] = [1023.0, 4095.0, 16383.0, 65535.0];
/// Saturated pixels are alike to within this share of the line's range.
const ALIKE: f64 = 0.02;

/// The converter's top code, if the line shows one.
pub(super) fn top_code(line: &[f64]) -> Option<f64> {
    let most = numbers(line).reduce(f64::max)?;
    let signals = Vec::from_iter(line.iter().map(|&value| Signal::from_f32(value as f32)));
    (USUAL_TOPS.contains(&most) || clip_level(&signals).map(f64::from) == Some(most))
        .then_some(most)
}

/// A level just below that at which three narrow peaks or more are cut off, if there is one.
pub(super) fn flat_top(line: &[f64]) -> Option<f64> {
    let (least, most) = (numbers(line).reduce(f64::min)?, numbers(line).reduce(f64::max)?);
    let level = most - ALIKE * (most - least);
    let tops = Vec::from_iter(
        line.split(|&value| value <= level).map(<[f64]>::len).filter(|&width| width > 0),
    );
    let bright = numbers(line).filter(|&value| value > least.midpoint(most)).count();
    (tops.len() >= 3 && tops.iter().any(|&width| width >= 3) && 4 * bright < line.len())
        .then_some(level)
}

fn numbers(line: &[f64]) -> impl Iterator<Item = f64> {
    line.iter().copied().filter(|value| value.is_finite())
}
