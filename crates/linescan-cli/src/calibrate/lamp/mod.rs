//! Finding a lamp's lines in its spectrum, and the wavelength axis that they give.

use anyhow::{Result, ensure};
use linescan_analysis::Signal;

mod belief;
mod blends;
mod search;
mod spectrum;
mod tables;
#[cfg(test)]
mod tests;
mod verdict;

use spectrum::Spectrum;
pub(crate) use tables::Lamp;
use verdict::FEWEST_LINES;
pub(crate) use verdict::Identified;

use crate::quantity::counted;

/// `range` is a guess at the wavelengths of the sensor's two ends, in nanometres and in either order.
pub(crate) fn identify(
    line: &[Signal],
    lamp: Lamp,
    range: (f64, f64),
    degree: Option<usize>,
) -> Result<Identified> {
    let spectrum = Spectrum::of(line);
    let peaks = spectrum.peaks.len();
    ensure!(
        peaks >= FEWEST_LINES,
        "it has {}, and {FEWEST_LINES} are needed",
        counted(peaks, "peak")
    );
    let width = spectrum.line_width * (range.1 - range.0).abs() / line.len() as f64;
    let makes = Vec::from_iter(lamp.makes().iter().map(|lines| blends::of(lines, width)));
    verdict::reach(&spectrum, &search::readings(&spectrum, &makes, range), degree)
}
