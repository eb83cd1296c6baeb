//! The analysis on lines whose answers are known. The workspace's `oracles` test compares it with
//! scipy and the EMVA 1288 reference.

mod characterisation;
mod features;
mod flawed_edges;
mod long_lines;
mod ratio;
mod record;
mod ties;
mod wavelength;

use linescan_analysis::{Error, Signal};

/// The rows of numbers in a file of `tests/fixtures`.
fn fixture(name: &str) -> Vec<Vec<Signal>> {
    let path = format!("{}/tests/fixtures/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let row = |row: &str| {
        row.split([' ', ';']).map(|cell| Signal::from_f32(cell.parse().unwrap())).collect()
    };
    std::fs::read_to_string(path).unwrap().lines().map(row).collect()
}

/// A step from 0 to 1, blurred by a Gaussian.
fn step(x: f64, sigma: f64) -> f64 {
    (1.0 + libm::erf(x / sigma / 2_f64.sqrt())) / 2.0
}

/// A line of 200 pixels.
fn line(mut shape: impl FnMut(f64) -> f64) -> Vec<Signal> {
    (0..200).map(|pixel| Signal::from_f32(shape(pixel.into()) as f32)).collect()
}

#[track_caller]
fn assert_near(actual: impl Into<f64>, expected: f64, tolerance: f64) {
    let actual = actual.into();
    assert!((actual - expected).abs() <= tolerance, "{actual}, not {expected} ± {tolerance}");
}

/// Checks that the data was refused, for a reason that has these words.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let reason = result.unwrap_err().to_string();
    assert!(reason.contains(words), "{reason}");
}
