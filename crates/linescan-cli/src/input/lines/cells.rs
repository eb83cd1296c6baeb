//! Splitting rows into cells, and finding the delimiter.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use super::number::guess;

/// In order of preference. A comma may also be part of a number, and a space part of anything.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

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
            let numbers = cells.filter(|cell| guess(cell).is_some()).count();
            if numbers > best.0 {
                best = (numbers, splitter);
            }
        }
        best.1
    }

    /// The cells, unquoted and trimmed, without the empty ones at the end.
    pub(super) fn split(&mut self, row: &str) -> Vec<String> {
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
            cell.trim_matches(is_padding).to_owned()
        });
        let mut cells: Vec<_> =
            cells.filter(|cell| self.delimiter != b' ' || !cell.is_empty()).collect();
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    }
}

/// What may surround a value: also a quote after a space, and what DOS ends a file with.
pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}' | '\u{1a}')
}
