//! Telling a single wrong pixel from the shape of an edge.
//!
//! An edge, however sharp, bends one way and then the other. A wrong pixel makes the line bend one
//! way, back, and the first way again, on three pixels in a row.

use super::swing::Step;
use crate::Signal;
use crate::profile::Profile;

/// A speck matters if it could move the edge by about this many pixels.
const TOLERANCE: f32 = 0.15;
/// Noise does not make a speck of this many times the mean bend, which is about six deviations.
const ABOVE_NOISE: f32 = 3.0;
/// A speck can make an edge look sharper than it is, so noise is measured this much further out.
const TAIL: usize = 2;

/// Whether a pixel of the step or of its levels is far enough out to have moved or split it.
pub(super) fn spoils<T: Copy + Into<Signal>>(
    profile: &Profile<'_, T>,
    step: &Step,
    contrast: f32,
) -> bool {
    // A speck that cuts a step short can lie just beyond it.
    let (mut speck, mut size) = (0, 0.0);
    for pixel in step.first.saturating_sub(1).max(1)..step.last + 2 {
        let excess = excess(profile, pixel);
        if excess > size {
            (speck, size) = (pixel, excess);
        }
    }
    // Each side has its own noise, which grows with the light.
    let noise = |first: usize, last: usize| {
        let (mut sum, mut count) = (0.0, 0.0_f32);
        for pixel in (first..last + 1).filter(|pixel| pixel.abs_diff(speck) > 1) {
            (sum, count) = (sum + bend(profile, pixel).abs(), count + 1.0);
        }
        sum / count.max(1.0)
    };
    let (near, far) = (step.level_distances.0 + TAIL, step.level_distances.1 + 2 * TAIL);
    let before = noise(step.middle.saturating_sub(far), step.middle.saturating_sub(near));
    let noise = before.max(noise(step.middle + 1 + near, step.middle + 1 + far));
    size >= contrast / 2.0 || size > (TOLERANCE * step.steepness).max(ABOVE_NOISE * noise)
}

/// How far a pixel is above all three straight lines through its neighbours, or below them all: the
/// line from the left, the one from the right, and the one across it. Zero or less if it is neither.
fn excess<T: Copy + Into<Signal>>(profile: &Profile<'_, T>, pixel: usize) -> f32 {
    let (left, right) = (bend(profile, pixel - 1), bend(profile, pixel + 1));
    let across = -bend(profile, pixel) / 2.0;
    left.min(right).min(across).max(-left.max(right).max(across))
}

fn bend<T: Copy + Into<Signal>>(profile: &Profile<'_, T>, pixel: usize) -> f32 {
    profile.at(pixel.saturating_sub(1)) - 2.0 * profile.at(pixel) + profile.at(pixel + 1)
}
