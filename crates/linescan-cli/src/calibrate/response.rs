//! Each pixel's dark level and gain, and which pixels are bad.

use anyhow::{Context, Result, ensure};
use linescan_core::pipeline::{Coefficients, Correction, Signal, mark_outliers};

use super::contents::Contents;
use crate::input::lines::Recording;
use crate::line::Line;
use crate::output::remark;
use crate::quantity::{counted, time};

/// A pixel is bad if it is so many standard deviations from its neighbours, and also further than
/// the limit for its kind of line.
const DEVIATIONS: f64 = 8.0;
/// In codes. A quiet converter has less than a code of noise.
const DARK_LIMIT: f64 = 8.0;
/// As a share of the usual response. Datasheets allow sound pixels a fifth.
const FLAT_LIMIT: f64 = 0.25;
/// More saturated pixels than this share are the exposure's fault, and not their own.
const MOST_SATURATED: f64 = 0.02;
/// A record keeps 1/256 code, which is too coarse for lines that never reach this.
const LEAST_IN_CODES: f64 = 16.0;

pub(super) fn set_dark(contents: &mut Contents, recording: &Recording) -> Result<()> {
    ensure!(!recording.corrected, "its dark level is subtracted already");
    let values = || recording.line.pixels.iter().filter_map(|pixel| pixel.number());
    let mut dark = usable(&recording.line)?;
    if values().all(|value| value.abs() < LEAST_IN_CODES)
        && values().any(|value| (256.0 * value).fract() != 0.0)
    {
        remark(
            "note",
            "the dark line is kept in steps of 1/256, which suits a converter's codes and not volts",
        );
    }
    mark_strays(&mut dark, DARK_LIMIT);
    (contents.dark, contents.exposure) = (Some(dark), recording.exposure);
    Ok(())
}

pub(super) fn set_flat(contents: &mut Contents, recording: &Recording) -> Result<()> {
    let none = vec![Signal::ZERO; contents.pixels];
    let dark = if recording.corrected { Some(&none) } else { contents.dark.as_ref() };
    let dark = dark.context("a flat needs the dark line of its exposure: add --dark")?;
    if let Some((own, darks)) = recording.exposure.zip(contents.exposure) {
        if !recording.corrected && own.abs_diff(darks) > own / 20 {
            let (own, darks) = (time(own), time(darks));
            remark(
                "warning",
                format_args!(
                    "the flat was exposed for {own} and the dark line for {darks}, so the gains are off by the dark current"
                ),
            );
        }
    }
    let mut flat = usable(&recording.line)?;
    let above_dark =
        |(flat, dark): (&Signal, &Signal)| Some(Signal::from_f32(flat.to_f32()? - dark.to_f32()?));
    let mut responses =
        Vec::from_iter(flat.iter().zip(dark).map(|pair| above_dark(pair).unwrap_or(Signal::BAD)));
    let usual = median(responses.iter().filter_map(|response| response.to_f32()));
    ensure!(
        usual >= LEAST_IN_CODES,
        "it is only {usual:.1} above the dark line, and a flat needs {LEAST_IN_CODES} codes or more"
    );
    mark_strays(&mut responses, FLAT_LIMIT * usual);
    for (pixel, _) in flat.iter_mut().zip(responses).filter(|(_, response)| response.is_marked()) {
        *pixel = Signal::BAD;
    }
    let mut table = vec![Coefficients::IDENTITY; contents.pixels];
    Correction::new(&mut table, u16::MAX).set_flat(&flat, dark)?;
    contents.gains = Some(table.iter().map(Coefficients::gain).collect());
    Ok(())
}

/// The line, if so few of its pixels are saturated that they can be called bad.
fn usable(line: &Line) -> Result<Vec<Signal>> {
    let signals = line.signals();
    let saturated = signals.iter().filter(|&&pixel| pixel == Signal::SATURATED).count();
    ensure!(
        saturated as f64 <= (MOST_SATURATED * signals.len() as f64).max(1.0),
        "it is saturated at {}: take it with less light or a shorter exposure",
        counted(saturated, "pixel")
    );
    let marked = signals.iter().filter(|pixel| pixel.is_marked()).count();
    ensure!(2 * marked < signals.len(), "half of its pixels or more have no value");
    Ok(signals
        .into_iter()
        .map(|pixel| if pixel.is_marked() { Signal::BAD } else { pixel })
        .collect())
}

/// Marks the pixels that stand out from their neighbours' noise, and by more than `limit` codes.
fn mark_strays(line: &mut [Signal], limit: f64) {
    /// The median difference between two pixels of normal noise, in standard deviations.
    const MEDIAN_DIFFERENCE: f64 = 0.954;
    // Odd and even pixels may come from two outputs, so each is compared with its own kind.
    for first in 0..2 {
        let mut kind = Vec::from_iter(line.iter().skip(first).step_by(2).copied());
        let differences =
            kind.windows(2).filter_map(|two| Some((two[1].to_f32()? - two[0].to_f32()?).abs()));
        let tolerance = (DEVIATIONS * median(differences) / MEDIAN_DIFFERENCE).max(limit);
        mark_outliers(&mut kind, tolerance.ceil() as u16);
        line.iter_mut()
            .skip(first)
            .step_by(2)
            .zip(kind)
            .for_each(|(pixel, judged)| *pixel = judged);
    }
}

fn median(values: impl Iterator<Item = f32>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0).into()
}
