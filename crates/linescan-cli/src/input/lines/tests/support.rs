use anyhow::Result;

use crate::input::lines::{Recording, Wanted, read};
use crate::input::text::Rows;

pub(super) const PIXELS: usize = 128;
pub(super) const WANTED: Wanted = Wanted::ANYTHING;

/// Whole numbers on both sides of 1000.
pub(super) fn code(pixel: usize) -> usize {
    900 + pixel * 37 % 301
}

pub(super) fn rows(row: impl Fn(usize) -> String) -> String {
    (0..PIXELS).map(|pixel| row(pixel) + "\n").collect()
}

pub(super) fn line(delimiter: &str, cell: impl Fn(usize) -> String) -> String {
    (0..PIXELS).map(cell).collect::<Vec<_>>().join(delimiter) + "\n"
}

/// Three frames, each of which gets its number. Their mean is the [`code`] plus 1.
pub(super) fn frames(frame: impl Fn(usize) -> String) -> String {
    (0..3).map(frame).collect()
}

pub(super) fn parse(text: &str, wanted: Wanted) -> Result<Recording> {
    read(Rows::new(text.as_bytes())?, &wanted)
}

pub(super) fn column(name: &str) -> Wanted<'_> {
    Wanted { column: Some(name), ..WANTED }
}

pub(super) fn values(recording: &Recording) -> Vec<f64> {
    recording.line.marked().collect()
}

/// The mean must be the [`code`] plus `offset`, whether the length is expected or not.
#[track_caller]
pub(super) fn assert_reads(text: &str, wanted: Wanted, offset: f64) -> Recording {
    let right: Vec<_> = (0..PIXELS).map(|pixel| code(pixel) as f64 + offset).collect();
    let read = |expected| {
        let recording = parse(text, Wanted { expected, ..wanted });
        let recording = recording.unwrap_or_else(|error| panic!("{error:#}\n{text:.1500}"));
        assert_eq!(values(&recording), right, "{text:.1500}");
        recording
    };
    read(Some(PIXELS));
    read(None)
}

#[track_caller]
pub(super) fn assert_warns(recording: &Recording, warnings: &[&str]) {
    let says = recording.warnings.iter().zip(warnings).all(|(said, part)| said.contains(part));
    assert!(says && recording.warnings.len() == warnings.len(), "{:?}", recording.warnings);
}

#[track_caller]
pub(super) fn assert_refused(text: &str, wanted: Wanted, cause: &str) {
    let message = format!("{:#}", parse(text, wanted).map(|it| it.warnings).unwrap_err());
    assert!(message.contains(cause), "{message}");
}
