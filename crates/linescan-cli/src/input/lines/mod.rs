//! Line files: the tool's own CSV, one value per row, one line per row, or a column of a table.
//!
//! The first rows settle the layout. Every row is then held to it, and none is kept.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::text::{self, Rows, quoted};
use crate::quantity::counted;

mod cells;
mod layout;
mod number;
#[cfg(test)]
mod tests;
mod wanted;

use layout::Layout;
pub(crate) use number::Mark;
pub(crate) use wanted::Wanted;

const MOST_MEBIBYTES: u64 = 1024;
/// The layout is found from so many rows or bytes, whichever is less.
const FIRST_ROWS: usize = 8192;
const FIRST_BYTES: u64 = 2 << 20;
/// So many rows in a run may lack numbers.
const MOST_IDLE_ROWS: u64 = 100_000;
const MOST_ROWS_IN_CELL: u64 = 100;

/// The flag of a line in the tool's own CSV that no longer holds raw codes.
pub(crate) const CORRECTED: &str = "CORRECTED";

/// What a file holds.
#[derive(Debug, Default)]
pub(crate) struct Lines {
    /// The mean of its lines.
    pub(crate) mean: Vec<f64>,
    pub(crate) count: u64,
    /// The mean exposure, which only the tool's own format records.
    pub(crate) exposure: Option<Duration>,
    pub(crate) corrected: bool,
}

pub(crate) fn load(path: &Path, wanted: &Wanted) -> Result<Lines> {
    let lines = text::open(path, MOST_MEBIBYTES).and_then(|rows| read(rows, wanted));
    lines.with_context(|| format!("cannot use {}", path.display()))
}

fn read(mut rows: Rows, wanted: &Wanted) -> Result<Lines> {
    let mut first = Vec::new();
    while first.len() < FIRST_ROWS && rows.consumed() < FIRST_BYTES {
        let Some(row) = next_row(&mut rows)? else { break };
        first.push(row);
    }
    ensure!(!first.is_empty(), "it is empty");
    let mut sums = Sums::new(Layout::of(&first, wanted)?, wanted.pixels);
    let title = first[..sums.layout.titles].last().map(|(number, row)| (*number, quoted(row)));
    let mut first = first.into_iter().skip(sums.layout.titles);
    while let Some((number, row)) =
        first.next().map_or_else(|| next_row(&mut rows), |row| Ok(Some(row)))?
    {
        sums.add(number, &row)?;
    }
    sums.finish(title)
}

/// The next row that is not blank, and its number.
fn next_row(rows: &mut Rows) -> Result<Option<(u64, String)>> {
    let mut row = String::new();
    for _ in 0..MOST_IDLE_ROWS {
        if !rows.read(&mut row)? {
            return Ok(None);
        }
        if !row.chars().all(|c| cells::is_padding(c) || matches!(c, ',' | ';' | '|')) {
            let number = rows.number();
            close_quotes(rows, &mut row)?;
            return Ok(Some((number, row)));
        }
    }
    bail!("it has over {MOST_IDLE_ROWS} blank rows in a run")
}

/// Joins on the rows that a quoted cell runs into.
fn close_quotes(rows: &mut Rows, row: &mut String) -> Result<()> {
    let opens_cell =
        |(before, _): (&str, &str)| before.is_empty() || before.ends_with([',', ';', '\t', '|']);
    let is_open = |row: &str| row.matches('"').count() % 2 == 1;
    if !is_open(row) || !row.replace("\"\"", "").rsplit_once('"').is_some_and(opens_cell) {
        return Ok(());
    }
    let (start, mut more) = (rows.number(), String::new());
    while is_open(row) {
        let near = rows.number() < start + MOST_ROWS_IN_CELL && row.len() < FIRST_BYTES as usize;
        ensure!(near && rows.read(&mut more)?, "a quote in row {start} is never closed");
        row.extend([" ", &more]);
    }
    Ok(())
}

struct Sums {
    layout: Layout,
    pixels: usize,
    lines: Lines,
    exposure_column: Option<usize>,
    exposure_ns: f64,
    /// The first and the last row that gave a value.
    span: Option<(u64, u64)>,
    /// The first row of words below the numbers. It is a footer unless more numbers follow.
    footer: Option<(u64, String)>,
}

impl Sums {
    fn new(layout: Layout, pixels: usize) -> Self {
        let exposure_column = layout::named(&layout.names, "exposure_ns").first().copied();
        let lines = Lines::default();
        Self { layout, pixels, lines, exposure_column, exposure_ns: 0.0, span: None, footer: None }
    }

    fn add(&mut self, number: u64, row: &str) -> Result<()> {
        let Layout { splitter, mark, width, columns, .. } = &mut self.layout;
        let cells = splitter.split(row);
        let one_line_per_row = columns.len() > 1;
        if row.trim_start().starts_with("# ")
            || cells.iter().all(|cell| number::guess(cell).is_none())
        {
            let (since, _) = self.footer.get_or_insert_with(|| (number, quoted(row)));
            ensure!(number - *since < MOST_IDLE_ROWS, "from row {since} on it has no numbers");
            return Ok(());
        }
        if let Some((number, text)) = &self.footer {
            bail!("row {number}, {text}, is among the numbers but has none");
        }
        // Between spaces, a missing cell would shift the ones after it.
        let exact = one_line_per_row || splitter.delimiter == b' ';
        let least = if exact { columns.iter().max().map_or(0, |last| last + 1) } else { 0 };
        let least = if splitter.delimiter == b' ' { *width } else { least };
        ensure!(
            (least..=*width).contains(&cells.len()),
            "row {number} has {}, but the table has {}",
            counted(cells.len(), "cell"),
            counted(width, "column")
        );
        let value = |at: usize| match cells.get(at).map_or("", String::as_str) {
            "" => bail!("row {number} has no value in column {}", at + 1),
            cell => mark.parse(cell).with_context(|| {
                let (cell, at, symbol) = (quoted(cell), at + 1, mark.symbol());
                format!("row {number}, column {at}: {cell} is not a number such as 12{symbol}5")
            }),
        };
        if one_line_per_row {
            self.lines.mean.resize(columns.len(), 0.0);
            for (sum, &at) in self.lines.mean.iter_mut().zip(columns.iter()) {
                *sum += value(at)?;
            }
            self.lines.count += 1;
            self.exposure_ns += self.exposure_column.map_or(Ok(0.0), value)?;
            self.lines.corrected |= cells.iter().any(|cell| cell.contains(CORRECTED));
        } else {
            let (most, pixels) = (FIRST_ROWS.max(self.pixels), self.pixels);
            ensure!(
                self.lines.mean.len() < most,
                "it has over {most} values, but the sensor has {pixels} pixels"
            );
            self.lines.mean.push(value(columns[0])?);
            self.lines.count = 1;
        }
        self.span = Some((self.span.map_or(number, |span| span.0), number));
        Ok(())
    }

    /// `title` is the row above the numbers, which may be a value that is damaged.
    fn finish(mut self, title: Option<(u64, String)>) -> Result<Lines> {
        let (first, last) = self.span.context("it has no numbers")?;
        let (found, pixels) = (self.lines.mean.len(), self.pixels);
        if found != pixels {
            let words = title.iter().chain(&self.footer).filter(|_| found + 1 == pixels);
            let words =
                String::from_iter(words.map(|(number, text)| {
                    format!("; row {number}, {text}, was not taken for one")
                }));
            let found = counted(found, "value");
            bail!(
                "it has {found} (rows {first} to {last}), but the sensor has {pixels} pixels{words}"
            );
        }
        let count = self.lines.count as f64;
        self.lines.mean.iter_mut().for_each(|sum| *sum /= count);
        ensure!(self.lines.mean.iter().all(|mean| mean.is_finite()), "its numbers are too large");
        let exposure = Duration::from_nanos((self.exposure_ns / count).round() as u64);
        self.lines.exposure = (!exposure.is_zero()).then_some(exposure);
        Ok(self.lines)
    }
}
