//! A spectrum as points to draw, in a picture or in the terminal.

use std::ops::Range;

use crate::quantity::figures;
use crate::spectrum::{Quantity, Spectrum};

/// A point of interest.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(crate) pixel: f64,
    pub(crate) value: f64,
}

pub(super) struct Curve {
    /// The runs of pixels between the bad ones. Saturated pixels without a number lie on top.
    pub(super) strokes: Vec<Vec<(f64, f64)>>,
    /// The ranges that a plot needs. Neither is empty.
    pub(super) x: Range<f64>,
    pub(super) y: Range<f64>,
}

impl Curve {
    pub(super) fn of(spectrum: &Spectrum) -> Self {
        let (pixels, y) = (spectrum.line.span(), heights(spectrum));
        let ends = [pixels.start, (pixels.end - 1).max(pixels.start + 1)];
        let [first, last] = ends.map(|pixel| spectrum.place(pixel as f64));
        let points = spectrum.line.numbered().map(|(number, pixel)| {
            (spectrum.place(number as f64), pixel.value.clamp(y.start, y.end))
        });
        let points = Vec::from_iter(points);
        let strokes = points.split(|point| point.1.is_nan()).filter(|stroke| !stroke.is_empty());
        Self { strokes: strokes.map(Vec::from).collect(), x: first.min(last)..first.max(last), y }
    }
}

fn heights(spectrum: &Spectrum) -> Range<f64> {
    let numbers = Vec::from_iter(spectrum.line.pixels.iter().filter_map(|pixel| pixel.number()));
    // Where the reference has next to no light, a ratio is wild, and would flatten all the rest.
    let (least_height, sane) = match spectrum.quantity {
        Quantity::Transmittance => (1.0, -0.2..1.5),
        Quantity::Absorbance => (0.01, -0.3..f64::MAX),
        Quantity::Codes => (10.0, f64::MIN..f64::MAX),
        Quantity::Unknown => (0.0, f64::MIN..f64::MAX),
    };
    let is_mostly_sane =
        4 * numbers.iter().filter(|it| sane.contains(*it)).count() > 3 * numbers.len();
    let shown = || {
        numbers.iter().map(|&it| if is_mostly_sane { it.clamp(sane.start, sane.end) } else { it })
    };
    let low = shown().fold(0.0, f64::min);
    let high = shown().fold(low + least_height, f64::max);
    low..if high > low { high } else { low + low.abs().max(1.0) }
}

/// A number on an axis, in at most `count` figures and a few more characters.
pub(super) fn label(value: f64, count: i32) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        figures(value + 0.0, count)
    } else {
        format!("{value:.*e}", count.min(3) as usize - 1)
    }
}
