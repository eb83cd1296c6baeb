//! Splitting rows into cells, and finding the delimiter.

use std::borrow::Cow;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use super::number::guess;

/// In order of preference. A comma may also be part of a number, and a space part of anything.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

pub(super) type Cells<'a> = Vec<Cow<'a, str>>;

/// Splits rows at one delimiter.
pub(super) struct Splitter {
    pub(super) delimiter: u8,
    reader: Reader,
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Self {
        Self { delimiter, reader: ReaderBuilder::new().delimiter(delimiter).build() }
    }

    /// The one that finds the most numbers in the last of `rows`, which are least likely titles.
    pub(super) fn fitting<'a>(
        rows: impl DoubleEndedIterator<Item = &'a str>,
        commas: bool,
    ) -> Self {
        let sample: Vec<_> = rows.rev().take(64).collect();
        let mut best = (0, Self::new(DELIMITERS[0]));
        for delimiter in DELIMITERS.into_iter().filter(|&delimiter| commas || delimiter != b',') {
            let mut splitter = Self::new(delimiter);
            let cells = sample.iter().flat_map(|row| splitter.split(row));
            // `40, 41` has its delimiter after the number, and no decimal mark.
            let numbers =
                cells.filter(|cell| !cell.ends_with(',') && guess(cell).is_some()).count();
            if numbers > best.0 {
                best = (numbers, splitter);
            }
        }
        best.1
    }

    /// The cells, unquoted and trimmed, without the empty ones at the end.
    pub(super) fn split<'a>(&mut self, row: &'a str) -> Cells<'a> {
        let mut cells = if row.contains('"') { self.unquoted(row) } else { self.plain(row) };
        if self.delimiter == b' ' {
            cells.retain(|cell| !cell.is_empty());
        }
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    fn plain<'a>(&self, row: &'a str) -> Cells<'a> {
        let (mut cells, mut start) = (Vec::with_capacity(row.len() / 4), 0);
        for (end, byte) in row.bytes().enumerate() {
            if byte == self.delimiter {
                cells.push(trimmed(&row[start..end]).into());
                start = end + 1;
            }
        }
        cells.push(trimmed(&row[start..]).into());
        cells
    }

    fn unquoted(&mut self, row: &str) -> Cells<'static> {
        let (mut text, mut ends) = (vec![0; row.len() + 1], vec![0; row.len() + 2]);
        self.reader.reset();
        let (result, _, written, mut count) =
            self.reader.read_record(row.as_bytes(), &mut text, &mut ends);
        if result == ReadRecordResult::InputEmpty {
            count += self.reader.read_record(&[], &mut text[written..], &mut ends[count..]).3;
        }
        let mut start = 0;
        let cells = ends[..count].iter().map(|&end| {
            let cell = String::from_utf8_lossy(&text[std::mem::replace(&mut start, end)..end]);
            trimmed(&cell).to_owned().into()
        });
        cells.collect()
    }
}

#[inline]
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'0'..=b'9', .., b'0'..=b'9'] => cell,
        _ => cell.trim_matches(is_padding),
    }
}

/// What may surround a value: also a quote after a space, what DOS ends a file with, and the zeros
/// that fill a field of fixed length.
pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
}
