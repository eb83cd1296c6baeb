use std::fs;

use linescan_analysis::WavelengthAxis;
use linescan_analysis::record::Draft;
use serde_json::Value;

use crate::Desk;

/// A desk with the files of `tests/fixtures/lines`.
pub(super) fn desk() -> Desk {
    let desk = Desk::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/lines")).unwrap()
    {
        let file = file.unwrap();
        fs::copy(file.path(), desk.path("").join(file.file_name())).unwrap();
    }
    desk
}

/// What a successful run prints with `--json`.
pub(super) struct Printed {
    pub(super) json: Value,
    pub(super) warnings: String,
}

impl Printed {
    #[track_caller]
    pub(super) fn by(desk: &Desk, args: &str) -> Self {
        let output = desk.command(args).arg("--json").output().unwrap();
        let warnings = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "linescan {args}\n{warnings}");
        Self { json: serde_json::from_slice(&output.stdout).unwrap(), warnings }
    }

    pub(super) fn list(&self, key: &str) -> &[Value] {
        self.json[key].as_array().unwrap()
    }

    pub(super) fn values(&self) -> Vec<Option<f64>> {
        self.list("values").iter().map(Value::as_f64).collect()
    }

    /// The pixels that have no value.
    pub(super) fn gaps(&self) -> Vec<usize> {
        let values = self.values();
        (0..values.len()).filter(|&pixel| values[pixel].is_none()).collect()
    }

    /// One number of each of the `peaks` or `edges`.
    pub(super) fn each(&self, features: &str, key: &str) -> Vec<f64> {
        self.list(features).iter().map(|item| item[key].as_f64().unwrap()).collect()
    }
}

/// A calibration of 400 nm at pixel 0 and 2 nm a pixel, which is trusted from pixel 10 to 100.
pub(super) fn draft(sensor: &str, pixels: usize) -> Draft<'_> {
    let axis = WavelengthAxis::from_coefficients(&[400.0, 2.0]).unwrap();
    Draft::new(sensor, pixels).wavelengths(axis, 10.0..=100.0)
}

pub(super) fn bytes(draft: &Draft) -> Vec<u8> {
    draft.bytes().unwrap().collect()
}

pub(super) fn bell(pixel: usize, centre: f64) -> f64 {
    (-((pixel as f64 - centre) / 3.0).powi(2)).exp()
}

#[track_caller]
pub(super) fn assert_all_near(values: &[f64], expected: &[f64], tolerance: f64) {
    let near = values.iter().zip(expected).all(|(value, right)| (value - right).abs() <= tolerance);
    assert!(near && values.len() == expected.len(), "{values:?} are not {expected:?}");
}
