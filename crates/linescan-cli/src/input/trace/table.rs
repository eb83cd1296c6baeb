//! A CSV file with a column for the time and one for each channel, as Saleae Logic exports it.

use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, ensure};

use super::contents::{Change, Changes, Channel, Header, Shape, within_limit};
use crate::input::text::{Rows, quoted};
use crate::quantity::counted;

/// Logic 2 rounds its times to a nanosecond.
const TICK_FS: u64 = 1_000_000;
const SECOND_PS: i128 = 1_000_000_000_000;
/// A first time beyond this is a date.
const DAY_PS: i128 = 86_400 * SECOND_PS;

/// The row that names the columns.
pub(super) struct Heading {
    delimiter: char,
    names: Vec<String>,
    time_column: usize,
    unit_ps: i128,
}

impl Heading {
    pub(super) fn parse(row: &str) -> Option<Self> {
        [',', ';', '\t', '|'].into_iter().find_map(|delimiter| {
            let names = Vec::from_iter(cells(row, delimiter).map(String::from));
            let (time_column, unit_ps) =
                names.iter().enumerate().find_map(|(at, name)| Some((at, unit_ps(name)?)))?;
            let heading = Self { delimiter, names, time_column, unit_ps };
            let has_channels = heading.channels().next().is_some();
            has_channels.then_some(heading)
        })
    }

    /// The number and the name of each column that is a channel.
    fn channels(&self) -> impl Iterator<Item = (usize, &String)> {
        self.names
            .iter()
            .enumerate()
            .filter(|(at, name)| *at != self.time_column && !name.is_empty())
    }
}

/// The unit of a column called `Time [s]`, `time (us)` or the like.
fn unit_ps(name: &str) -> Option<i128> {
    let name = name.to_lowercase();
    match name.strip_prefix("time")?.trim_matches(|c: char| !c.is_alphabetic()) {
        "s" => Some(SECOND_PS),
        "ms" => Some(1_000_000_000),
        "us" | "\u{b5}s" | "\u{3bc}s" => Some(1_000_000),
        "ns" => Some(1_000),
        _ => None,
    }
}

/// The cells of a row, unquoted and trimmed.
fn cells(row: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut in_quotes = false;
    let cells = row.split(move |c| {
        in_quotes ^= c == '"';
        c == delimiter && !in_quotes
    });
    cells.map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{1a}')))
}

/// The cells of a row up to the last that holds anything. A comment has none.
fn values(row: &str, delimiter: char) -> Vec<&str> {
    let mut cells = Vec::from_iter(cells(row, delimiter));
    let last = cells.iter().rposition(|cell| !cell.is_empty()).filter(|_| !row.starts_with("# "));
    cells.truncate(last.map_or(0, |last| last + 1));
    cells
}

/// The level in a cell, as a dump would spell it.
fn digit(cell: &str) -> Option<u8> {
    match cell {
        "0" | "0.0" => Some(b'0'),
        "1" | "1.0" => Some(b'1'),
        "X" | "x" => Some(b'x'),
        _ => None,
    }
}

/// A number of `unit_ps`, with either decimal mark, or a date and time in UTC.
fn time_ps(cell: &str, unit_ps: i128) -> Option<i128> {
    if cell.contains(':') {
        let time = humantime::parse_rfc3339_weak(cell).ok()?.duration_since(UNIX_EPOCH).ok()?;
        return Some(i128::try_from(time.as_nanos()).ok()? * 1000);
    }
    let scaled = |number: &str| {
        let number = number.parse::<f64>().ok().filter(|number| number.abs() < 1e20)?;
        Some((number * unit_ps as f64).round() as i128)
    };
    let cell = cell.replace(',', ".").replace('\u{2212}', "-");
    match cell.split_once('.') {
        // In two parts, because an `f64` cannot hold the nanoseconds of a long time.
        Some((whole, fraction)) if fraction.bytes().all(|byte| byte.is_ascii_digit()) => {
            let sign = if whole.starts_with('-') { -1 } else { 1 };
            let whole = whole.parse::<i64>().ok().or(whole.is_empty().then_some(0))?;
            Some(i128::from(whole) * unit_ps + sign * scaled(&cell[cell.find('.')?..])?)
        }
        _ => scaled(&cell),
    }
}

pub(super) struct Table<'a> {
    rows: Rows<'a>,
    row: String,
    heading: Heading,
    /// The file's time that counts as zero, once a row has been read.
    zero_ps: Option<i128>,
    time_ps: u64,
    /// Each column's digit in the latest row.
    digits: Vec<u8>,
    /// The columns that this row changed, and that are still to be handed out.
    changed: Vec<usize>,
}

impl<'a> Table<'a> {
    pub(super) fn new(mut rows: Rows<'a>, mut heading: Heading) -> Result<(Header, Self)> {
        let mut row = String::new();
        while rows.read(&mut row)? && values(&row, heading.delimiter).is_empty() {}

        // The first row tells the columns of levels from those of voltages or remarks.
        let first = values(&row, heading.delimiter);
        let channels = Vec::from_iter(heading.channels().map(|(signal, name)| {
            let is_level = first.get(signal).is_some_and(|cell| digit(cell).is_some());
            let shape = if is_level || first.is_empty() { Shape::Bit } else { Shape::Other };
            Channel { name: name.clone(), scope: None, signal, shape }
        }));
        for channel in channels.iter().filter(|channel| channel.shape == Shape::Other) {
            heading.names[channel.signal].clear();
        }
        let (digits, changed) = (vec![b'x'; heading.names.len()], Vec::new());
        let mut table = Self { rows, row, heading, zero_ps: None, time_ps: 0, digits, changed };
        table.parse().with_context(|| format!("row {}", table.rows.number()))?;
        Ok((Header { channels, tick_fs: TICK_FS, sample_rate: None, from_analyser: true }, table))
    }

    /// Takes in the row that was last read.
    fn parse(&mut self) -> Result<()> {
        let Heading { delimiter, time_column, unit_ps, ref names } = self.heading;
        let cells = values(&self.row, delimiter);
        if cells.is_empty() {
            return Ok(());
        }
        let last_channel = self.heading.channels().last().map_or(0, |(column, _)| column);
        let width = last_channel.max(time_column) + 1;
        // A recording that was stopped ends in mid-row.
        if cells.len() < width && !self.rows.ended() {
            return Ok(());
        }
        let count = cells.len();
        ensure!(
            (width..=names.len()).contains(&count),
            "it has {}, not {width}",
            counted(count, "cell")
        );

        let cell = cells[time_column];
        let time = time_ps(cell, unit_ps).with_context(|| {
            format!("{} is not a time such as `0.000125` or `2024-01-31T12:00:00.5Z`", quoted(cell))
        })?;
        let zero = *self.zero_ps.get_or_insert(if (0..DAY_PS).contains(&time) { 0 } else { time });
        let later = u128::try_from(time - zero).ok().filter(|&ps| ps >= u128::from(self.time_ps));
        let later = later.with_context(|| format!("{} is before the row above", quoted(cell)))?;
        self.time_ps = within_limit(later)?;

        for (column, name) in self.heading.channels() {
            let digit = digit(cells[column]).with_context(|| {
                format!("{} under {} is not 0, 1 or X", quoted(cells[column]), quoted(name))
            })?;
            if std::mem::replace(&mut self.digits[column], digit) != digit {
                self.changed.push(column);
            }
        }
        self.changed.reverse();
        Ok(())
    }
}

impl Changes for Table<'_> {
    fn next(&mut self) -> Result<Option<Change<'_>>> {
        while self.changed.is_empty() && self.rows.read(&mut self.row)? {
            self.parse().with_context(|| format!("row {}", self.rows.number()))?;
        }
        let time_ps = self.time_ps;
        let change = |signal| Change { time_ps, signal, digits: &self.digits[signal..=signal] };
        Ok(self.changed.pop().map(change))
    }

    fn time_ps(&self) -> u64 {
        self.time_ps
    }

    fn consumed(&self) -> u64 {
        self.rows.consumed()
    }

    fn is_shifted(&self) -> bool {
        self.zero_ps.is_some_and(|zero| zero != 0)
    }
}
