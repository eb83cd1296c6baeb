//! A calibration record, laid over the pixels of a line.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use linescan_analysis::record::{Record, RecordError};
use linescan_core::pipeline::Signal;

use super::companion::origin;
use super::subject::Subject;
use crate::input::calibration;
use crate::input::lines::{cannot_use, name};
use crate::line::{Line, Pixel};
use crate::spectrum::Wavelengths;

pub(super) struct Stored {
    pub(super) record: Record<'static>,
    /// What messages call it.
    pub(super) name: String,
    /// The pixel that is the record's pixel 0.
    origin: usize,
    /// The record's pixels that are in use.
    part: Range<usize>,
}

impl Stored {
    /// The record at `path`, or else the subject's own.
    pub(super) fn load(
        path: Option<&Path>,
        subject: &Subject,
        part: &Range<usize>,
    ) -> Result<Option<Self>> {
        const OWN: &str = "the instrument's calibration";
        let Some(path) = path else {
            let own =
                subject.calibration.map(|it| Self::fit(it.clone(), OWN.into(), subject, part));
            let advice = || format!("cannot use {OWN}, so load another or give --no-calibration");
            return own.transpose().with_context(advice);
        };
        let stored =
            calibration::load(path).and_then(|it| Self::fit(it, name(path), subject, part));
        stored.map(Some).with_context(|| cannot_use(path))
    }

    fn fit(
        record: Record<'static>,
        name: String,
        subject: &Subject,
        part: &Range<usize>,
    ) -> Result<Self> {
        let (sensor, recorded) = (record.sensor(), record.pixels());
        let origin = origin(recorded, subject, part)
            .ok_or(RecordError::OtherLength { recorded, actual: subject.pixels.len() })?;
        let record = record.for_sensor(subject.sensor, recorded);
        let record = record.map_err(|error| anyhow!("{error}, the {sensor}"))?;
        Ok(Self { record, name, origin, part: part.start - origin..part.end - origin })
    }

    pub(super) fn wavelengths(&self) -> Option<Wavelengths> {
        let (axis, trusted) = self.record.wavelengths().zip(self.record.trusted())?;
        Some(Wavelengths { axis, origin: self.origin, trusted })
    }

    /// Whether it holds more than wavelengths.
    pub(super) fn corrects(&self) -> bool {
        let record = &self.record;
        record.dark().is_some() || record.gains().is_some() || record.linearity().len() > 0
    }

    pub(super) fn dark(&self) -> Option<impl Iterator<Item = f64>> {
        let dark = self.record.dark()?.skip(self.part.start).take(self.part.len());
        Some(dark.map(|signal| Pixel::from(signal).marked()))
    }

    pub(super) fn apply(&self, line: &Line) -> Result<Line> {
        let mut whole = vec![Signal::ZERO; self.record.pixels()];
        whole[self.part.clone()].copy_from_slice(&line.signals());
        self.record.apply_in_place(&mut whole)?;
        Ok(Line::new(line.first, whole.drain(self.part.clone())))
    }
}
