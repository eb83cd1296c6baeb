//! Each pixel's gain, from an evenly lit line.

use anyhow::{Result, ensure};
use linescan_core::pipeline::{Coefficients, Correction, Signal};

use crate::line::Line;

/// The library judges a flat in codes, so one in any unit is scaled until this is its highest.
const HIGHEST_CODE: f64 = 30_000.0;

/// The gains that make every pixel answer like the mean one. NaN marks a pixel as bad.
/// `flat` is free of its dark level.
pub(super) fn gains(flat: &Line) -> Result<Vec<f64>> {
    let (pixels, saturated) =
        (flat.pixels.len(), flat.pixels.iter().filter(|it| it.saturated).count());
    ensure!(
        2 * saturated < pixels,
        "the flat is clipped: {saturated} of its {pixels} pixels are saturated. \
         Take it again with less light"
    );
    let lit = || flat.marked().filter(|value| value.is_finite() && *value > 0.0);
    let scale = HIGHEST_CODE / lit().fold(f64::MIN_POSITIVE, f64::max);
    let codes = Line::new(0, flat.marked().map(|value| value * scale)).signals();
    let mut table = vec![Coefficients::IDENTITY; pixels];
    Correction::new(&mut table, u16::MAX).set_flat(&codes, &vec![Signal::ZERO; pixels])?;

    let mean = lit().sum::<f64>() / lit().count() as f64;
    let gain = |(value, entry): (f64, &Coefficients)| {
        if entry.gain() == 0 { f64::NAN } else { mean / value }
    };
    Ok(flat.marked().zip(&table).map(gain).collect())
}
