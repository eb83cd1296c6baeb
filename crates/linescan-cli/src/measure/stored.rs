//! `--calibration`: a calibration record, laid over the pixels of a line.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use linescan_analysis::record::{Record, RecordError};
use linescan_core::pipeline::Signal;

use super::companion::origin;
use super::subject::Subject;
use crate::input::calibration;
use crate::input::lines::cannot_use;
use crate::line::{Line, Pixel};
use crate::spectrum::Wavelengths;

pub(super) struct Stored {
    pub(super) record: Record<'static>,
    /// The pixel that is the record's pixel 0.
    origin: usize,
    /// The record's pixels that are in use.
    part: Range<usize>,
}

impl Stored {
    pub(super) fn load(path: &Path, subject: &Subject, part: &Range<usize>) -> Result<Self> {
        Self::read(path, subject, part).with_context(|| cannot_use(path))
    }

    fn read(path: &Path, subject: &Subject, part: &Range<usize>) -> Result<Self> {
        let record = calibration::load(path)?;
        let (name, recorded) = (record.sensor(), record.pixels());
        let origin = origin(recorded, subject, part)
            .ok_or(RecordError::OtherLength { recorded, actual: subject.pixels.len() })?;
        let record = record.for_sensor(subject.sensor, recorded);
        let record = record.map_err(|error| anyhow!("{error}, the {name}"))?;
        Ok(Self { record, origin, part: part.start - origin..part.end - origin })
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
