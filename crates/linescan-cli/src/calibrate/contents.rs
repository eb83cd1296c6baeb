//! The parts of a calibration file, while they are being changed.

use std::ops::RangeInclusive;
use std::time::Duration;

use anyhow::Result;
use linescan_analysis::WavelengthAxis;
use linescan_analysis::record::{Draft, Record};
use linescan_core::pipeline::{Knot, Signal, U3F13};

#[derive(Default)]
pub(super) struct Contents {
    /// Empty if it is unknown.
    pub(super) sensor: String,
    pub(super) pixels: usize,
    /// The axis, and the pixels between which it can be trusted.
    pub(super) wavelengths: Option<(WavelengthAxis, RangeInclusive<f32>)>,
    pub(super) dark: Option<Vec<Signal>>,
    /// That of the dark line.
    pub(super) exposure: Option<Duration>,
    pub(super) gains: Option<Vec<U3F13>>,
    pub(super) linearity: Vec<Knot>,
}

impl Contents {
    pub(super) fn of(record: &Record) -> Self {
        Self {
            sensor: record.sensor().into(),
            pixels: record.pixels(),
            wavelengths: record.wavelengths().zip(record.trusted()),
            dark: record.dark().map(Iterator::collect),
            exposure: record.exposure(),
            gains: record.gains().map(Iterator::collect),
            linearity: record.linearity().collect(),
        }
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        let mut draft = Draft::new(&self.sensor, self.pixels)
            .exposure(self.exposure.unwrap_or_default())
            .linearity(&self.linearity);
        if let Some((axis, trusted)) = &self.wavelengths {
            draft = draft.wavelengths(*axis, trusted.clone());
        }
        if let Some(dark) = &self.dark {
            draft = draft.dark(dark);
        }
        if let Some(gains) = &self.gains {
            draft = draft.gains(gains);
        }
        Ok(draft.bytes()?.collect())
    }
}
