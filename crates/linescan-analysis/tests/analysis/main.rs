//! The analysis on lines whose answers are known. The workspace's `oracles` test compares it with
//! scipy and the EMVA 1288 reference.

mod characterisation;
mod features;
mod wavelength;

use linescan_analysis::Error;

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
