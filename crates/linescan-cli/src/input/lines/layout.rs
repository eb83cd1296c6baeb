//! Finding the numbers among a file's first rows: where they begin, and which are pixels.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::cells::Splitter;
use super::number::{Mark, guess};
use super::wanted::Wanted;
use crate::input::text::{listed, quoted};
use crate::quantity::counted;

/// How to read the rest of a file.
pub(super) struct Layout {
    pub(super) splitter: Splitter,
    pub(super) mark: Mark,
    /// How many of the first rows are titles and headings.
    pub(super) titles: usize,
    /// The heading of each column, if there are any.
    pub(super) names: Vec<String>,
    /// The most cells that a row may have.
    pub(super) width: usize,
    /// The columns that hold pixels: one for each, or one for all.
    pub(super) columns: Vec<usize>,
}

impl Layout {
    pub(super) fn of(rows: &[(u64, String)], wanted: &Wanted) -> Result<Self> {
        let texts = || rows.iter().map(|(_, text)| text.as_str());
        let mut table = Table::new(Splitter::fitting(texts(), true), rows)?;
        if table.splitter.delimiter == b',' && table.commas_are_in_numbers(rows, wanted)? {
            table = Table::new(Splitter::fitting(texts(), false), rows)?;
        }
        table.skip_pixel_numbers(rows, wanted)?;
        let (names, columns) = table.select(wanted)?;
        let cells = table.body().flat_map(|row| columns.iter().filter_map(|&at| row.get(at)));
        let usual = if table.splitter.delimiter == b';' { Mark::Comma } else { Mark::Point };
        let mark = wanted.decimal.map_or_else(|| Mark::of(cells.map(String::as_str), usual), Ok);
        let mark = mark.map_err(|cell| {
            anyhow!(
                "{} is ambiguous, with either a decimal mark or a thousands separator: \
                 give --decimal comma or --decimal point",
                quoted(cell)
            )
        })?;
        let width = if names.is_empty() { table.width } else { names.len() };
        Ok(Self { splitter: table.splitter, mark, titles: table.titles, names, width, columns })
    }
}

struct Table {
    splitter: Splitter,
    rows: Vec<Vec<String>>,
    titles: usize,
    /// How many cells the usual row has.
    width: usize,
}

impl Table {
    fn new(mut splitter: Splitter, rows: &[(u64, String)]) -> Result<Self> {
        let rows: Vec<_> = rows.iter().map(|(_, text)| splitter.split(text)).collect();
        let shapes: Vec<_> = rows.iter().map(|row| Shape::of(row)).collect();
        // The table is the shape of row that holds the most numbers.
        let mut totals = BTreeMap::new();
        for shape in shapes.iter().flatten() {
            *totals.entry(shape).or_insert(0) += shape.numbers;
        }
        let (usual, _) =
            totals.into_iter().max_by_key(|total| total.1).context("it has no numbers")?;
        let belongs = |shape: &Shape| {
            2 * shape.numbers > usual.numbers && (shape.numbers > 2 || shape.first == usual.first)
        };
        let titles = shapes.iter().take_while(|shape| !shape.as_ref().is_some_and(belongs)).count();
        Ok(Self { splitter, titles, width: usual.cells, rows })
    }

    fn body(&self) -> impl Iterator<Item = &Vec<String>> {
        self.rows[self.titles..].iter().filter(|row| Shape::of(row).is_some())
    }

    /// The rows that may name the columns, nearest first: a row of units may lie in between.
    fn headings(&self) -> impl Iterator<Item = Vec<String>> {
        let above = self.rows[..self.titles].iter().rev().filter(|row| !row.is_empty()).take(3);
        let above = above.enumerate().take_while(|(up, row)| *up == 0 || Shape::of(row).is_none());
        above.filter_map(|(_, row)| {
            let mut names = row.clone();
            names[0] = names[0].trim_start_matches(['#', ' ']).to_owned();
            if self.splitter.delimiter == b' ' {
                // An empty cell cannot be seen between spaces, so the names must match exactly.
                names.retain(|name| !name.is_empty());
                return (names.len() == self.width).then_some(names);
            }
            (names.len() >= self.width).then_some(names)
        })
    }

    /// Whether rows such as `12,5` are one number each, not two.
    fn commas_are_in_numbers(&self, rows: &[(u64, String)], wanted: &Wanted) -> Result<bool> {
        let body = rows.iter().zip(&self.rows).skip(self.titles);
        let body: Vec<_> = body.filter(|(_, cells)| Shape::of(cells).is_some()).collect();
        let Some(((number, text), _)) = body.iter().find(|(_, cells)| cells.len() > 1) else {
            return Ok(false);
        };
        let could_be = body.iter().all(|((_, text), _)| guess(text.trim()).is_some());
        if !could_be || wanted.decimal == Some(Mark::Comma) {
            return Ok(could_be);
        }
        let pairs = || body.iter().filter_map(|(_, cells)| cells.get(1).map(|b| (&cells[0], b)));
        let uneven = body.iter().any(|(_, cells)| cells.len() == 1);
        // No column of whole numbers has leading zeros.
        if pairs().any(|(_, second)| second.len() > 1 && second.starts_with('0')) {
            return Ok(true);
        }
        let numbered = counts_up(body.iter().map(|(_, cells)| &cells[0]));
        if self.headings().any(|names| names.len() > 1) && (!uneven || numbered) {
            return Ok(false);
        }
        let tenths = pairs().all(|(_, second)| second.len() == 1);
        if uneven || (!numbered && (tenths || pairs().all(|(first, _)| first.len() == 1))) {
            return Ok(true);
        }
        ensure!(
            wanted.column.is_some() || wanted.decimal.is_some(),
            "row {number}, {}, is ambiguous: give --decimal comma if it is one number, \
             or {} 1 or 2 if it is two",
            quoted(text),
            wanted.option
        );
        Ok(false)
    }

    /// Above one line per row, a row of pixel numbers is a heading.
    fn skip_pixel_numbers(&mut self, rows: &[(u64, String)], wanted: &Wanted) -> Result<()> {
        let [first, second, ..] = &self.rows[self.titles..] else { return Ok(()) };
        if self.width < wanted.pixels || !ascends(first) || ascends(second) || second.is_empty() {
            return Ok(());
        }
        ensure!(
            counts_up(first.iter().filter(|cell| !cell.is_empty())),
            "row {} only rises, unlike the next, so it may be an axis and not a line: remove it",
            rows[self.titles].0
        );
        self.titles += 1;
        Ok(())
    }

    /// The columns' names, and the columns to read.
    fn select(&self, wanted: &Wanted) -> Result<(Vec<String>, Vec<usize>)> {
        let Wanted { pixels, option, .. } = *wanted;
        for names in self.headings() {
            if let Some(columns) = own_columns(&names) {
                let found = columns.len();
                ensure!(
                    found == pixels,
                    "its lines have {found} pixels, but the sensor has {pixels}"
                );
                return Ok((names, columns));
            }
            let Some(column) = wanted.column else { continue };
            match named(&names, column)[..] {
                [] => {}
                [at] => return Ok((names, vec![at])),
                _ => bail!("several columns are named {}: give a number instead", quoted(column)),
            }
        }
        let is_heading =
            |row: &Vec<String>| wanted.column.is_some_and(|it| row.iter().any(|cell| cell == it));
        let ends_in_heading =
            self.rows.last().is_some_and(|row| Shape::of(row).is_none() && is_heading(row));
        ensure!(!ends_in_heading, "it has no numbers below its headings");
        let names = self.headings().max_by_key(Vec::len).unwrap_or_default();
        let has_numbers = |at: &usize| {
            self.body().any(|row| row.get(*at).is_some_and(|cell| guess(cell).is_some()))
        };
        let numeric: Vec<_> = (0..self.width).filter(has_numbers).collect();
        let is_line = numeric.len() == pixels || numeric.len() == 1;
        let choices = match names.len() {
            0 => format!("they have no names, so give a number from 1 to {}", self.width),
            _ => format!("they are {}", listed(names.iter().map(String::as_str))),
        };
        match wanted.column {
            Some(_) if is_line && names.is_empty() => Ok((names, numeric)),
            Some(column) => match column.parse::<usize>() {
                Ok(number) if (1..=self.width).contains(&number) => Ok((names, vec![number - 1])),
                _ => bail!("{option} {} is none of its columns: {choices}", quoted(column)),
            },
            None if is_line => Ok((names, numeric)),
            None if self.body().count() < numeric.len() || numeric.len() >= 64 => bail!(
                "its rows have {}, but the sensor has {pixels} pixels; \
                 if each column is a line, choose one with {option}",
                counted(numeric.len(), "value")
            ),
            None => bail!("it is a table, so choose one of its columns with {option}: {choices}"),
        }
    }
}

/// Where a row has numbers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    numbers: usize,
    first: usize,
    cells: usize,
}

impl Shape {
    fn of(row: &[String]) -> Option<Self> {
        let first = row.iter().position(|cell| guess(cell).is_some())?;
        let numbers = row.iter().filter(|cell| guess(cell).is_some()).count();
        Some(Self { numbers, first, cells: row.len() })
    }
}

/// The columns called `name`, whatever their case and spacing unless that tells them apart.
pub(super) fn named(names: &[String], name: &str) -> Vec<usize> {
    let matching = |same: &dyn Fn(&str) -> bool| -> Vec<_> {
        (0..names.len()).filter(|&at| same(&names[at])).collect()
    };
    let exact = matching(&|other| other == name);
    if exact.is_empty() { matching(&|other| folded(other) == folded(name)) } else { exact }
}

fn folded(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '_', "")
}

/// The columns `p0`, `p1` and so on of the tool's own format.
fn own_columns(names: &[String]) -> Option<Vec<usize>> {
    let pixel = |name: &String| name.strip_prefix(['p', 'P'])?.parse::<usize>().ok();
    let mut found: Vec<_> =
        (0..names.len()).filter_map(|at| Some((pixel(&names[at])?, at))).collect();
    found.sort_unstable();
    let complete = found.iter().enumerate().all(|(expected, (pixel, _))| *pixel == expected);
    (complete && found.len() >= 16).then(|| found.into_iter().map(|(_, at)| at).collect())
}

fn counts_up<'a>(cells: impl Iterator<Item = &'a String>) -> bool {
    let values: Vec<_> = cells.map(|cell| guess(cell)).collect();
    values.windows(2).all(|pair| pair[1].is_some() && pair[0].map(|value| value + 1.0) == pair[1])
}

fn ascends(row: &[String]) -> bool {
    row.iter().filter_map(|cell| guess(cell)).is_sorted_by(|a, b| a < b)
}
