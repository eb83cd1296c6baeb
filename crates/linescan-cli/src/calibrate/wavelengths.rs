//! The three ways to an axis: a lamp, pairs, and a maker's coefficients.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use linescan_analysis::{Signal, WavelengthAxis};

use super::contents::Contents;
use super::lamp::{self, Lamp};
use super::numbers::NANOMETRES;
use super::pairs::{self, Pair};
use crate::input::lines::Recording;
use crate::output::remark;
use crate::quantity::counted;

/// An axis, and what it rests on.
pub(super) struct Wavelengths {
    pub(super) axis: WavelengthAxis,
    pub(super) trusted: RangeInclusive<f32>,
    /// Where it comes from, as a heading.
    pub(super) origin: String,
    /// Each line that it was fitted to, with a remark.
    pub(super) lines: Vec<(Pair, String)>,
    /// How many pixels it may be off where it is trusted, if that is known.
    pub(super) tolerance: Option<f64>,
}

impl Wavelengths {
    pub(super) fn of_lamp(
        recording: &Recording,
        contents: &Contents,
        (lamp, range): (Lamp, (f64, f64)),
        degree: Option<usize>,
    ) -> Result<Self> {
        let found = lamp::identify(&prepared(recording, contents), lamp, range, degree)?;
        let lines = found.matches.iter().map(|(peak, blend)| {
            let remarks = [
                (true, blend.source),
                (blend.is_blended, "blended"),
                (peak.is_saturated, "saturated"),
            ];
            let remarks =
                Vec::from_iter(remarks.iter().filter(|remark| remark.0).map(|remark| remark.1));
            ((peak.pixel as f32, blend.nm), remarks.join(", "))
        });
        Ok(Self {
            axis: found.axis,
            trusted: *found.trusted.start() as f32..=*found.trusted.end() as f32,
            origin: format!(
                "{} lamp: {} of {} matched",
                lamp.name(),
                found.matches.len(),
                counted(found.peaks, "peak")
            ),
            lines: lines.collect(),
            tolerance: Some(found.tolerance),
        })
    }

    /// `pairs` are two or more, from left to right.
    pub(super) fn of_pairs(pairs: &[Pair], degree: Option<usize>, pixels: usize) -> Result<Self> {
        /// A line can be placed better than this by eye.
        const SUSPECT_PIXELS: f64 = 2.0;
        let axis = pairs::fit(pairs, degree, pixels)?;
        let (first, last) = (pairs[0], pairs[pairs.len() - 1]);
        let nm_per_pixel = ((last.1 - first.1) / f64::from(last.0 - first.0)).abs();
        let worst = axis.residuals(pairs).map(f64::abs).fold(0.0, f64::max) / nm_per_pixel;
        if pairs.len() <= degree.unwrap_or(1) + 1 {
            remark(
                "warning",
                "the axis passes through so few pairs whatever they are, so nothing checks it",
            );
        } else if worst > SUSPECT_PIXELS {
            remark(
                "warning",
                format_args!(
                    "a pair is {worst:.1} pixels off the axis: check the pairs, or add more"
                ),
            );
        }
        Ok(Self {
            axis,
            trusted: first.0..=last.0,
            origin: counted(pairs.len(), "pair"),
            lines: pairs.iter().map(|&pair| (pair, String::new())).collect(),
            tolerance: None,
        })
    }

    /// `first` is the number that the polynomial gives the first pixel.
    pub(super) fn of_coefficients(coefficients: &[f64], first: f64, pixels: usize) -> Result<Self> {
        let mut shifted = WavelengthAxis::from_coefficients(coefficients)?.coefficients();
        // Horner's scheme, once for each term, turns p(x) into p(x + first).
        for done in 0..shifted.len() {
            for power in (done..shifted.len() - 1).rev() {
                shifted[power] += first * shifted[power + 1];
            }
        }
        let axis = WavelengthAxis::from_coefficients(&shifted)?.across(pixels)?;
        let trusted = 0.0..=(pixels - 1) as f32;
        let (one, other) = (axis.at(0.0), axis.at(*trusted.end()));
        ensure!(
            NANOMETRES.contains(&one) && NANOMETRES.contains(&other),
            "they give {one:.3e} nm to {other:.3e} nm: put the constant first, and a semicolon between numbers with decimal commas"
        );
        Ok(Self {
            axis,
            trusted,
            origin: "the maker's coefficients".into(),
            lines: Vec::new(),
            tolerance: None,
        })
    }
}

/// The lamp's line less the dark line, times the gains and with the bad pixels marked, as far as the
/// calibration has those. It is scaled to suit a `Signal`, since a file may be in any unit.
fn prepared(recording: &Recording, contents: &Contents) -> Vec<Signal> {
    const GREATEST: f64 = 1e6;
    let mut values = Vec::from_iter(recording.line.marked());
    if !recording.corrected {
        for (value, dark) in values.iter_mut().zip(contents.dark.iter().flatten()) {
            *value -= dark.to_f32().map_or(f64::NAN, f64::from);
        }
        for (value, gain) in values.iter_mut().zip(contents.gains.iter().flatten()) {
            *value *= if gain.is_zero() { f64::NAN } else { gain.to_num() };
        }
    }
    let sizes = values.iter().filter(|value| value.is_finite()).map(|value| value.abs());
    let greatest = sizes.fold(f64::MIN_POSITIVE, f64::max);
    values.iter().map(|value| Signal::from_f32((value / greatest * GREATEST) as f32)).collect()
}
