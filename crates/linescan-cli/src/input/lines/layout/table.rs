//! The table among a file's first rows: where it begins, and what its columns are called.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};

use crate::input::lines::cells::{Cells, Splitter};
use crate::input::lines::number::{Mark, counts_up, guess};
use crate::input::lines::row::Row;
use crate::input::lines::wanted::Wanted;
use crate::input::text::{listed, quoted};

pub(super) struct Table<'a> {
    pub(super) delimiter: u8,
    pub(super) rows: &'a [Row],
    pub(super) cells: Vec<Cells<'a>>,
    shapes: Vec<Option<Shape>>,
    /// How many of the rows are titles and headings.
    pub(super) titles: usize,
    pub(super) usual: Shape,
}

impl<'a> Table<'a> {
    pub(super) fn of(rows: &'a [Row], wanted: &Wanted) -> Result<Self> {
        let texts = || rows.iter().map(|row| row.text.as_str());
        let table = Self::split(Splitter::fitting(texts(), true), rows)?;
        if table.delimiter == b',' && table.commas_are_in_numbers(wanted)? {
            return Self::split(Splitter::fitting(texts(), false), rows);
        }
        Ok(table)
    }

    fn split(mut splitter: Splitter, rows: &'a [Row]) -> Result<Self> {
        let cells: Vec<_> = rows.iter().map(|row| splitter.split(&row.text)).collect();
        let shape = |(row, cells): (&Row, &Cells)| Shape::of(cells).filter(|_| !row.is_comment());
        let shapes: Vec<_> = rows.iter().zip(&cells).map(shape).collect();
        // The table is the shape of row that holds the most numbers.
        let mut totals = BTreeMap::new();
        for &shape in shapes.iter().flatten() {
            *totals.entry(shape).or_insert(0) += shape.numbers;
        }
        let (usual, _) = totals.into_iter().max_by_key(|total| total.1).context(
            "it has no numbers, alone in a row or between commas, semicolons, tabs, bars or spaces",
        )?;
        let belongs = |shape: Shape| {
            2 * shape.numbers > usual.numbers && (shape.numbers > 2 || shape.first == usual.first)
        };
        let mut titles = shapes.iter().take_while(|shape| !shape.is_some_and(belongs)).count();
        // A damaged row just below the headings is no title, or every pixel would move by one.
        if let ([.., None, Some(_)], [.., heading, row]) = (&shapes[..titles], &cells[..titles]) {
            let is_no_key = row[0].is_empty()
                || row[0].rsplit(' ').any(|word| word.starts_with(char::is_numeric));
            if usual.cells > 1
                && heading.len() >= usual.cells
                && row.len() <= usual.cells
                && is_no_key
            {
                titles -= 1;
            }
        }
        Ok(Self { delimiter: splitter.delimiter, rows, cells, shapes, titles, usual })
    }

    /// The rows below the titles that have numbers.
    pub(super) fn body(&self) -> impl Iterator<Item = (&Row, &Cells<'a>)> {
        let with_numbers = (self.titles..self.rows.len()).filter(|&at| self.shapes[at].is_some());
        with_numbers.map(|at| (&self.rows[at], &self.cells[at]))
    }

    /// The columns that have a number in any row of the table's width.
    pub(super) fn numeric_columns(&self) -> Vec<usize> {
        let rows = || self.body().filter(|(_, cells)| cells.len() == self.usual.cells);
        let is_numeric = |&at: &usize| rows().any(|(_, cells)| guess(&cells[at]).is_some());
        (0..self.usual.cells).filter(is_numeric).collect()
    }

    /// The rows that may name the columns, nearest first: a row of units may lie in between.
    fn headings(&self) -> impl Iterator<Item = Vec<String>> {
        let above = (0..self.titles).rev().filter(|&at| !self.cells[at].is_empty()).take(3);
        let above = above.enumerate().take_while(|&(up, at)| up == 0 || self.shapes[at].is_none());
        above.filter_map(|(_, at)| {
            let names = names(&self.cells[at], self.delimiter);
            // An empty cell cannot be seen between spaces, so there the names must match exactly.
            let width = self.usual.cells;
            (names.len() == width || (names.len() > width && self.delimiter != b' '))
                .then_some(names)
        })
    }

    /// The columns' names, if they have any.
    pub(super) fn names(&self) -> Vec<String> {
        self.headings().max_by_key(Vec::len).unwrap_or_default()
    }

    /// The column with this heading.
    pub(super) fn named(&self, name: &str) -> Result<Option<usize>> {
        let found = self.headings().find_map(|names| column(&names, name).transpose());
        let last = self.cells.last().zip(self.shapes.last());
        let ends_in_heading =
            last.is_some_and(|(cells, shape)| shape.is_none() && cells.iter().any(|it| it == name));
        ensure!(found.is_some() || !ends_in_heading, "it has no numbers below its headings");
        found.transpose()
    }

    /// Whether rows such as `12,5` are one number each, not two.
    fn commas_are_in_numbers(&self, wanted: &Wanted) -> Result<bool> {
        let body: Vec<_> = self.body().collect();
        let Some((row, _)) = body.iter().find(|(_, cells)| cells.len() > 1) else {
            return Ok(false);
        };
        let could_be = body.iter().all(|(row, _)| guess(row.text.trim()).is_some());
        if !could_be || wanted.decimal == Some(Mark::Comma) {
            return Ok(could_be);
        }
        if self.usual.cells > 2 && body.iter().all(|(_, cells)| cells.len() == self.usual.cells) {
            // Values of three digits each, such as `100,200,300`, and no thousands.
            return Ok(false);
        }
        let pairs = || body.iter().filter_map(|(_, cells)| cells.get(1).map(|b| (&cells[0], b)));
        let uneven = body.iter().any(|(_, cells)| cells.len() == 1);
        // No column of whole numbers has leading zeros.
        if pairs().any(|(_, second)| second.len() > 1 && second.starts_with('0')) {
            return Ok(true);
        }
        let firsts = body.iter().map(|(_, cells)| guess(&cells[0]).unwrap_or(f64::NAN));
        let numbered = counts_up(&Vec::from_iter(firsts));
        if self.headings().any(|names| names.len() > 1) && (!uneven || numbered) {
            return Ok(false);
        }
        let tenths = pairs().all(|(_, second)| second.len() == 1);
        if uneven || (!numbered && (tenths || pairs().all(|(first, _)| first.len() == 1))) {
            return Ok(true);
        }
        ensure!(
            wanted.column.is_some() || wanted.decimal.is_some(),
            "row {}, {}, is ambiguous: give --decimal comma if it is one number, \
             or {}column 1 or 2 if it is two",
            row.number,
            quoted(&row.text),
            wanted.prefix
        );
        Ok(false)
    }
}

/// Where a row has numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub(super) numbers: usize,
    pub(super) first: usize,
    pub(super) cells: usize,
}

impl Shape {
    pub(super) fn of(row: &Cells) -> Option<Self> {
        let first = row.iter().position(|cell| guess(cell).is_some())?;
        let numbers = row.iter().filter(|cell| guess(cell).is_some()).count();
        Some(Self { numbers, first, cells: row.len() })
    }
}

/// A row as headings, without the sign that makes a comment of it.
pub(super) fn names(row: &Cells, delimiter: u8) -> Vec<String> {
    let mut names = Vec::from_iter(row.iter().map(|cell| cell.to_string()));
    if let Some(first) = names.first_mut() {
        *first = first.trim_start_matches(['#', ' ']).to_owned();
    }
    names.retain(|name| delimiter != b' ' || !name.is_empty());
    names
}

/// The column called `name`, whatever its case and spacing unless that tells two apart.
pub(super) fn column(names: &[String], name: &str) -> Result<Option<usize>> {
    let matching = |same: &dyn Fn(&str) -> bool| -> Vec<_> {
        (0..names.len()).filter(|&at| same(&names[at])).collect()
    };
    let mut found = matching(&|other| other == name);
    if found.is_empty() {
        found = matching(&|other| folded(other) == folded(name));
    }
    if found.len() > 1 {
        bail!("several columns are named {}: give a number instead", quoted(name));
    }
    Ok(found.pop())
}

/// The column that is given by its number from 1, among so many.
pub(super) fn numbered(number: &str, width: usize) -> Option<usize> {
    number.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < width)
}

/// What the user can choose from, for a message.
pub(super) fn choices(names: &[String], width: usize) -> String {
    match names {
        [] => format!("they have no names, so give a number from 1 to {width}"),
        _ => format!("they are {}", listed(names.iter().map(String::as_str))),
    }
}

pub(super) fn folded(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '_', "")
}
