//! A dark, flat or reference recording, cut to the pixels of the line that it goes with.

use std::ops::Range;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::options::Named;
use super::subject::Subject;
use crate::input::lines::{self, Reading, Recording, Wanted};
use crate::line::Line;

pub(super) struct Companion {
    pub(super) line: Line,
    pub(super) exposure: Option<Duration>,
}

impl Companion {
    /// The pixels `part` of the file, which may hold the whole line or just that part.
    pub(super) fn load(
        file: &Named,
        reading: &Reading,
        subject: &Subject,
        part: &Range<usize>,
    ) -> Result<Self> {
        let shared = reading.wanted();
        let wanted = Wanted {
            column: file.column.or(shared.column),
            lines: file.lines,
            prefix: file.prefix,
            expected: Some(subject.pixels.len()),
            own_saturation: subject.saturation,
            ..shared
        };
        let recording = lines::load(file.path, &wanted)?;
        Self::fit(&recording, subject, part).with_context(|| lines::cannot_use(file.path))
    }

    fn fit(recording: &Recording, subject: &Subject, part: &Range<usize>) -> Result<Self> {
        let owner = subject.owner;
        ensure!(!recording.quantity.is_ratio(), "it is a ratio, and not a line of light");
        ensure!(
            subject.corrected || !recording.corrected,
            "it is corrected already; take it without --dark, --flat and --calibration, \
             and from an instrument with --no-calibration"
        );
        ensure!(
            recording.corrected || !subject.corrected,
            "{owner} is corrected already, and this file is not"
        );
        let Line { first, pixels } = &recording.line;
        let first = match (*first, pixels.len()) {
            (0, length) => origin(length, subject, part),
            (first, length) => (first <= part.start && part.end <= first + length).then_some(first),
        };
        let Some(first) = first else {
            recording.check_length(owner, subject.pixels.len())?;
            anyhow::bail!("it is cropped to other pixels than {owner}");
        };
        let pixels = pixels[part.start - first..part.end - first].to_vec();
        Ok(Self { line: Line { first: part.start, pixels }, exposure: recording.exposure })
    }
}

/// Which of the subject's pixels is the first of something with `length` pixels, if it can belong
/// to the subject at all.
pub(super) fn origin(length: usize, subject: &Subject, part: &Range<usize>) -> Option<usize> {
    let whole = &subject.pixels;
    // A recording that begins at a later pixel was cropped from a longer line.
    let uncropped = (whole.start > 0 && whole.end <= length).then_some(0);
    uncropped.or([whole, part].iter().find(|span| span.len() == length).map(|span| span.start))
}
