//! The longest run of numbers in a row, whatever stands before and after it.

use std::ops::Range;

use crate::input::lines::cells::Cells;

/// What may part a label or a time stamp from the first value.
const OPENERS: [char; 13] = [' ', '\t', '[', '(', '{', '<', '>', ']', '=', ':', ';', '|', '\''];
const CLOSERS: [char; 11] = [' ', '\t', ']', ')', '}', '>', '*', ';', '|', '\'', '\\'];

pub(super) struct Run {
    pub(super) values: Vec<f64>,
    /// The cells that hold nothing but a value.
    pub(super) cells: Range<usize>,
    /// How many numbers the row has elsewhere.
    pub(super) strays: usize,
    /// Whether a bracket opens it.
    pub(super) is_list: bool,
}

impl Run {
    pub(super) fn longest(row: &Cells, delimiter: u8, parse: impl Fn(&str) -> Option<f64>) -> Self {
        let (mut values, mut cells) = (Vec::with_capacity(row.len()), 0..0);
        let (mut start, mut numbers) = (0, 0);
        for (at, cell) in row.iter().enumerate() {
            // In `123 400,401` the space follows a time stamp, and parts no thousands.
            let is_stamped = at == 0 && delimiter == b',' && cell.contains(' ');
            let value = parse(cell).filter(|_| !is_stamped);
            values.push(value.unwrap_or(f64::NAN));
            numbers += usize::from(value.is_some());
            if value.is_none() {
                start = at + 1;
            } else if at + 1 - start > cells.len() {
                cells = start..at + 1;
            }
        }
        values.truncate(cells.end);
        values.drain(..cells.start);
        let before = cells.start.checked_sub(1).map_or("", |at| &row[at]);
        if let Some(first) = last_word(before).and_then(&parse) {
            values.insert(0, first);
        }
        let after = row.get(cells.end).filter(|_| !cells.is_empty());
        values.extend(after.and_then(|cell| parse(cell.split_once(CLOSERS)?.0)));
        let is_list = before.rfind(['[', '(', '{']) > before.rfind([']', ')', '}']);
        Self { values, strays: numbers - cells.len(), cells, is_list }
    }

    /// The cell that parts the run from the most other numbers.
    pub(super) fn obstacle(&self, row: &Cells) -> Option<usize> {
        let is_before = self.cells.start > row.len() - self.cells.end;
        (self.strays > 0).then(|| if is_before { self.cells.start - 1 } else { self.cells.end })
    }
}

/// What follows the label in a cell such as `12:00:01 -> 40`. The seconds of a time are no value.
fn last_word(cell: &str) -> Option<&str> {
    let (label, word) = cell.rsplit_once(OPENERS)?;
    let hours = label.rsplit([' ', '\t']).next().unwrap_or_default();
    let is_time = cell[label.len()..].starts_with(':')
        && hours.ends_with(|c: char| c.is_ascii_digit())
        && (hours.contains(':') || label.contains(['-', '/']) || hours.len() < label.len());
    (!is_time).then_some(word)
}
