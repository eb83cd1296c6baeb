//! Whole measurements: a driver on its model, then the pipelines and the analysis.
//!
//! `--nocapture` prints the figures that the manual quotes.

mod characterise;
mod exposure;
mod low_light;
mod neon;
mod rig;
mod shadow;

use linescan_core::pipeline::Signal;

fn number(pixel: Signal) -> f64 {
    pixel.to_f32().unwrap_or_else(|| panic!("the pixel is {pixel}")).into()
}

fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

/// Prints a figure, and checks that it is within the fraction `tolerance` of what it should be.
#[track_caller]
fn check(name: &str, measured: f64, expected: f64, tolerance: f64) {
    let error = measured / expected - 1.0;
    let figure = format!("{name}: {measured:.4e} for {expected:.4e}, {:+.1} %", 100.0 * error);
    println!("{figure}");
    assert!(error.abs() <= tolerance, "{figure}");
}
