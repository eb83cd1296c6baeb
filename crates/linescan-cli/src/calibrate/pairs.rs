//! An axis through lines whose pixels and wavelengths the user knows.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use linescan_analysis::WavelengthAxis;

use super::numbers::{NANOMETRES, parse_pairs};
use crate::input::lines::{self, Wanted};
use crate::quantity::counted;

const MOST_PAIRS: usize = 10_000;
/// At most so many lines are left out in turn to try a degree.
const MOST_TRIALS: usize = 100;

/// A pixel position and a wavelength in nanometres.
pub(super) type Pair = (f32, f64);

/// The pairs in a file, or in the option itself, from left to right. `first` is the number that they
/// give the first of the line's `pixels`.
pub(super) fn read(given: &Path, wanted: &Wanted, first: f64, pixels: usize) -> Result<Vec<Pair>> {
    let mut pairs = match given.to_str().filter(|text| text.contains('=') && !given.exists()) {
        Some(text) => parse_pairs(text).map_err(|error| anyhow!("in --pairs, {error}"))?,
        None => read_file(given, wanted)?,
    };
    ensure!(
        (2..=MOST_PAIRS).contains(&pairs.len()),
        "an axis takes 2 to {MOST_PAIRS} pairs, not {}",
        pairs.len()
    );
    let last = first + (pixels - 1) as f64;
    for &(pixel, nm) in &pairs {
        ensure!(
            (first - 0.5..=last + 0.5).contains(&pixel),
            "the pair {pixel}={nm} is not on the line, which has the pixels {first} to {last}"
        );
        ensure!(NANOMETRES.contains(&nm), "the pair {pixel}={nm} is not from 10 nm to 30,000 nm");
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let rises = pairs[0].1 < pairs[pairs.len() - 1].1;
    let is_amiss = |two: &&[(f64, f64)]| {
        two[0].0 == two[1].0 || two[0].1 == two[1].1 || (two[0].1 < two[1].1) != rises
    };
    if let Some([(x, a), (y, b)]) = pairs.windows(2).find(is_amiss) {
        bail!("the wavelengths do not run one way at the pairs {x}={a} and {y}={b}");
    }
    Ok(pairs.into_iter().map(|(pixel, nm)| ((pixel - first) as f32, nm)).collect())
}

/// The columns that are named for the pixel and the wavelength, or else the first two.
fn read_file(path: &Path, wanted: &Wanted) -> Result<Vec<(f64, f64)>> {
    let column = |name: &str| {
        let wanted = Wanted {
            column: Some(name),
            decimal: wanted.decimal,
            saturation: Some(f64::INFINITY),
            ..Wanted::ANYTHING
        };
        Ok::<_, anyhow::Error>(Vec::from_iter(lines::load(path, &wanted)?.line.marked()))
    };
    let named = |names: &[&str]| names.iter().find_map(|name| column(name).ok());
    let (pixels, nm) = match (named(&["pixel", "pixels", "px"]), named(&["nm", "wavelength"])) {
        (Some(pixels), Some(nm)) => (pixels, nm),
        (pixels, nm) => {
            let (one, other) = (column("1")?, column("2").ok());
            let other = other.with_context(|| {
                format!("{}: each row needs a pixel and a wavelength", lines::cannot_use(path))
            })?;
            let is_swapped = pixels.as_ref() == Some(&other) || nm.as_ref() == Some(&one);
            if is_swapped { (other, one) } else { (one, other) }
        }
    };
    ensure!(
        pixels.len() == nm.len(),
        "{}: its two columns differ in length",
        lines::cannot_use(path)
    );
    let pairs = Vec::from_iter(pixels.into_iter().zip(nm));
    if let Some(index) = pairs.iter().position(|(pixel, nm)| !(pixel + nm).is_finite()) {
        bail!("{}: its pair {} lacks a number", lines::cannot_use(path), index + 1);
    }
    Ok(pairs)
}

/// The axis of the given degree, or of the one that the pairs can bear.
pub(super) fn fit(pairs: &[Pair], degree: Option<usize>, pixels: usize) -> Result<WavelengthAxis> {
    let degree = degree.unwrap_or_else(|| best_degree(pairs, pixels));
    let axis = WavelengthAxis::fit(pairs, degree).and_then(|axis| axis.across(pixels));
    axis.with_context(|| format!("cannot fit degree {degree} to {}", counted(pairs.len(), "pair")))
}

/// A degree is as good as it predicts each line from the others. A higher one must be clearly better,
/// and must not turn back on the sensor.
fn best_degree(pairs: &[Pair], pixels: usize) -> usize {
    const CLEARLY: f64 = 0.7;
    /// In nanometres: a smaller miss is only rounding.
    const EXACT: f64 = 1e-4;
    let (mut best, mut least_miss) = (1, f64::INFINITY);
    for degree in 1..=pairs.len().saturating_sub(2).min(5) {
        let is_sound =
            WavelengthAxis::fit(pairs, degree).and_then(|axis| axis.across(pixels)).is_ok();
        if let Some(miss) =
            miss(pairs, degree).filter(|&miss| is_sound && miss < CLEARLY * least_miss)
        {
            (best, least_miss) = (degree, if miss < EXACT { 0.0 } else { miss });
        }
    }
    best
}

/// The root mean square by which an axis through the other lines misses each line.
fn miss(pairs: &[Pair], degree: usize) -> Option<f64> {
    let trials = (0..pairs.len()).step_by(pairs.len().div_ceil(MOST_TRIALS));
    let square = |left_out: usize| {
        let others = [&pairs[..left_out], &pairs[left_out + 1..]].concat();
        let (pixel, nm) = pairs[left_out];
        Some((WavelengthAxis::fit(&others, degree).ok()?.at(pixel) - nm).powi(2))
    };
    Some((trials.clone().map(square).sum::<Option<f64>>()? / trials.count() as f64).sqrt())
}
