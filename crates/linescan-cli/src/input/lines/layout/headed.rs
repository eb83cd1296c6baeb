//! A line in each row, below headings that number the pixels. The tool's own CSV is one such.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::contract::Layout;
use super::run::Run;
use super::table::{self, Table, folded};
use crate::input::lines::cells::Splitter;
use crate::input::lines::gather::{Candidate, Gatherer};
use crate::input::lines::number::{Mark, codes, counts_up, guess, is_monotonic};
use crate::input::lines::row::Row;
use crate::input::lines::wanted::Wanted;
use crate::input::text::quoted;
use crate::quantity::counted;

/// Fewer headings in a series than this are the names of a table's columns.
const LEAST_PIXELS: usize = 16;
/// And so are fewer than this, such as `scan1` to `scan20`, unless they are called pixels.
const LEAST_UNNAMED: usize = 64;
const PIXEL_NAMES: [&str; 4] = ["p", "px", "pix", "pixel"];

pub(super) struct Headed {
    splitter: Splitter,
    mark: Mark,
    heading: Row,
    width: usize,
    /// The column of each pixel.
    columns: Vec<usize>,
    /// Not 0 where the tool has cropped the lines.
    first_pixel: usize,
    exposure_column: Option<usize>,
    flags_column: Option<usize>,
    /// Whether each row begins with a number or a time that is no pixel.
    is_numbered: bool,
}

impl Headed {
    pub(super) fn find(table: &Table, wanted: &Wanted) -> Result<Option<Self>> {
        let names = |at: usize| table::names(&table.cells[at], table.delimiter);
        let mut nearest = (0..table.rows.len().min(table.titles + 1)).rev().take(4);
        let by_name = nearest.find_map(|at| Some((at, series(&names(at))?)));
        let (at, (first_pixel, columns)) = match by_name {
            Some(found) => found,
            None => match axis(table, wanted)? {
                Some(columns) => (table.titles, (0, columns)),
                None => return Ok(None),
            },
        };
        let names = names(at);
        let exposure_column = table::column(&names, "exposure_ns")?;
        let rows = table.cells[at + 1..].iter();
        let first_cell = rows.clone().flatten().next();
        let cells = rows.flat_map(|row| columns.iter().filter_map(|&at| Some(&**row.get(at)?)));
        Ok(Some(Self {
            splitter: Splitter::new(table.delimiter),
            mark: Mark::of(cells, table.delimiter, wanted.decimal)?,
            heading: table.rows[at].clone(),
            width: names.len(),
            is_numbered: !columns.contains(&0)
                && first_cell.is_some_and(|cell| cell.starts_with(char::is_numeric)),
            columns,
            first_pixel: exposure_column.map_or(0, |_| first_pixel),
            exposure_column,
            flags_column: exposure_column.and(table::column(&names, "flags")?),
        }))
    }

    pub(super) fn describe(&self, lines: &mut Gatherer) {
        (lines.length, lines.first_pixel) = (Some(self.columns.len()), self.first_pixel);
    }

    /// The other cells and the pixels of a row that ends with all its pixels, in order, as raw codes.
    fn split_off_codes<'a>(&self, row: &'a str) -> Option<(&'a str, Vec<f64>)> {
        let (delimiter, others) =
            (self.splitter.delimiter, self.width.checked_sub(self.columns.len())?);
        let pixels = row.splitn(others + 1, char::from(delimiter)).nth(others)?;
        let before = &row[..row.len() - pixels.len()];
        let is_plain = delimiter != b' '
            && !before.contains('"')
            && self.columns.iter().copied().eq(others..self.width);
        let codes = codes(pixels, delimiter)
            .filter(|codes| is_plain && codes.len() == self.columns.len())?;
        Some((before, codes))
    }

    pub(super) fn is_own_format(&self) -> bool {
        self.exposure_column.is_some()
    }
}

impl Layout for Headed {
    fn read(&mut self, row: &Row, lines: &mut Gatherer) -> Result<bool> {
        if row.number < self.heading.number || row.text == self.heading.text || row.is_comment() {
            return Ok(true);
        }
        let (text, codes) = self.split_off_codes(&row.text).unzip();
        let (number, mut cells) = (row.number, self.splitter.split(text.unwrap_or(&row.text)));
        if codes.is_none() && cells.iter().all(|cell| guess(cell).is_none()) {
            return Ok(true);
        }
        // A spreadsheet's `Total` or `Mean`, below numbers or times.
        let name = cells.first().map_or("", |cell| cell);
        let is_named = name.starts_with(char::is_alphabetic) && !name.contains(char::is_numeric);
        if is_named && self.is_numbered {
            lines.leave_out(format!("row {number} is called {}", quoted(name)));
            return Ok(true);
        }
        let mut line = Candidate::in_row(row);
        // Between spaces, the empty cell of a line without flags cannot be seen.
        if let Some(at) = self.flags_column.filter(|_| self.splitter.delimiter == b' ') {
            if cells.get(at).is_some_and(|cell| guess(cell).is_some()) {
                cells.insert(at, "".into());
            }
        }
        if cells.len() > self.width {
            let (cells, columns) = (counted(cells.len(), "cell"), counted(self.width, "column"));
            line.fault = Some(format!("row {number} has {cells}, but the table has {columns}"));
        }
        let mut value = |at: usize| {
            let cell = cells.get(at)?;
            Some(self.mark.parse(cell).unwrap_or_else(|| {
                let complaint =
                    || format!("row {number}, column {}: {}", at + 1, self.mark.complaint(cell));
                line.fault.get_or_insert_with(complaint);
                f64::NAN
            }))
        };
        line.values =
            codes.unwrap_or_else(|| self.columns.iter().filter_map(|&at| value(at)).collect());
        // A spreadsheet may have given the exposure another decimal mark than the pixels show.
        let exposure = self.exposure_column.and_then(|at| cells.get(at));
        line.exposure_ns =
            exposure.and_then(|cell| self.mark.parse(cell).or_else(|| guess(cell))).unwrap_or(0.0);
        let flags = self.flags_column.and_then(|at| cells.get(at)).map_or("", |cell| cell);
        let flags = flags.split('|').map(|flag| flag.trim().to_uppercase());
        line.flags = flags.filter(|flag| !flag.is_empty()).collect();
        lines.add(line)?;
        Ok(true)
    }
}

/// The first number and the columns of headings such as `p0`, `p1` and so on, in any order.
fn series(names: &[String]) -> Option<(usize, Vec<usize>)> {
    let mut stems = BTreeMap::<_, Vec<_>>::new();
    for (at, name) in names.iter().enumerate() {
        let name = folded(name).replace(['[', ']', '#'], "");
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        if let (Ok(number), true) =
            (name[stem.len()..].parse::<u32>(), stem.ends_with(char::is_alphabetic))
        {
            stems.entry(stem.to_owned()).or_default().push((number as usize, at));
        }
    }
    let (stem, mut found) = stems.into_iter().max_by_key(|(_, found)| found.len())?;
    let least = match PIXEL_NAMES.contains(&stem.as_str()) {
        true if names.iter().any(|name| name == "exposure_ns") => 1,
        true => LEAST_PIXELS,
        false => LEAST_UNNAMED,
    };
    found.sort_unstable();
    (found.len() >= least && found.is_sorted_by(|a, b| a.0 + 1 == b.0))
        .then(|| (found[0].0, found.iter().map(|&(_, at)| at).collect()))
}

/// The columns of the table's first row, if that holds pixel numbers or wavelengths and no line.
fn axis(table: &Table, wanted: &Wanted) -> Result<Option<Vec<usize>>> {
    let mut body = table.body();
    let (Some((row, cells)), Some((_, below))) = (body.next(), body.next()) else {
        return Ok(None);
    };
    let mut first = Run::longest(cells, table.delimiter, guess);
    first.values = cells[first.cells.clone()].iter().filter_map(|cell| guess(cell)).collect();
    if first.is_list || !is_monotonic(&first.values) {
        return Ok(None);
    }
    let second = below.iter().take(first.cells.end).skip(first.cells.start);
    let second = Vec::from_iter(second.filter_map(|cell| guess(cell)));
    // A word or a gap above the time stamps.
    let has_corner = first.cells.start > 0
        && below.first().is_some_and(|cell| cell.contains(|c: char| c.is_ascii_digit()))
        && !cells[0].contains(|c: char| c.is_ascii_digit());
    let is_numbering =
        counts_up(&first.values) && first.values.first().is_some_and(|at| *at <= 1.0);
    let is_long = first.values.len() >= LEAST_PIXELS;
    if has_corner && (is_long || (is_numbering && first.values.len() > 3)) {
        return Ok(Some(first.cells.collect()));
    }
    if !is_long || is_monotonic(&second) || (!is_numbering && wanted.lines.is_some()) {
        return Ok(None);
    }
    ensure!(
        is_numbering,
        "row {} only rises or falls, unlike the next, so it may be an axis and not a line: \
         give {prefix}line 1.. if it is, or {prefix}line 0.. if it is not",
        row.number,
        prefix = wanted.prefix
    );
    Ok(Some(first.cells.collect()))
}
