//! Lines that each take many rows: one column of a table, or rows of a few values that wrap.

use anyhow::{Result, bail, ensure};

use super::axis::Axis;
use super::contract::Layout;
use super::parting::{Counted, Parting, opens_block};
use super::table::{Shape, Table};
use crate::input::lines::cells::{Cells, Splitter};
use crate::input::lines::gather::{Candidate, Gatherer};
use crate::input::lines::number::Mark;
use crate::input::lines::row::{MOST_IDLE_ROWS, Row, Sample};
use crate::input::lines::wanted::{MOST_PIXELS, Wanted, is_round};
use crate::input::text::quoted;
use crate::quantity::counted;

/// Which cells of a row are values, and how to read them.
struct Picker {
    splitter: Splitter,
    /// None for all of them.
    column: Option<usize>,
    usual: Shape,
    /// The most cells that a row may have.
    width: usize,
}

impl Picker {
    /// A row's cells, unless it is one of words.
    fn cells<'a>(&mut self, row: &'a Row) -> Option<Cells<'a>> {
        let text = match self.column {
            None => row.text.trim().trim_start_matches('[').trim_end_matches([']', ',']),
            Some(_) if self.width == 1 => row.text.trim().trim_matches(['[', ']']),
            Some(_) => &row.text,
        };
        let cells = self.splitter.split(text);
        let shape = Shape::of(&cells).filter(|_| !row.is_comment())?;
        // `Frame 12`, or `Total,5120`.
        let is_labelled = cells.get(self.usual.first).is_some_and(|cell| {
            shape.first > self.usual.first && cell.contains(|c: char| !c.is_ascii_digit())
        });
        (!is_labelled).then_some(cells)
    }

    fn values<'a>(&self, cells: &'a Cells) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let columns = self.column.map_or(0..cells.len(), |at| at..at + 1);
        columns.map(|at| (at, cells.get(at).map_or("", |cell| cell)))
    }

    fn fits(&self, cells: &Cells) -> bool {
        // Between spaces, a missing cell would shift the ones after it.
        let least = if self.splitter.delimiter == b' ' { self.width } else { 0 };
        self.column.is_none() || (least..=self.width).contains(&cells.len())
    }
}

pub(super) struct Blocks {
    picker: Picker,
    mark: Mark,
    first_row: u64,
    parting: Parting,
    axis: Option<Axis>,
    /// A line ends after so many values, whatever follows.
    length: Option<usize>,
    doubts: Vec<String>,
    line: Option<Candidate>,
    /// The first and the last of the rows of words since the last value.
    words: Option<(Row, Row)>,
    /// Whether a label was among them.
    is_labelled: bool,
}

impl Blocks {
    pub(super) fn new(
        sample: &Sample,
        table: &Table,
        column: Option<usize>,
        wanted: &Wanted,
    ) -> Result<Self> {
        let (delimiter, usual) = (table.delimiter, table.usual);
        let width = usual.cells.max(table.names().len());
        let mut picker = Picker { splitter: Splitter::new(delimiter), column, usual, width };
        let mut first_row = table.rows[table.titles].number;
        // The bracket of a list keeps its first value from being seen as one.
        if let Some(above) = table.rows[..table.titles].last() {
            if above.text.starts_with('[') && picker.cells(above).is_some() {
                first_row = above.number;
            }
        }
        let rows = sample.rows.iter().skip_while(|row| row.number < table.rows[0].number);
        let rows = Vec::from_iter(rows.map(|row| {
            (row, picker.cells(row).filter(|cells| row.number >= first_row && picker.fits(cells)))
        }));
        let count = |cells: &Cells| picker.values(cells).filter(|it| !it.1.is_empty()).count();
        let counted: Vec<Counted> =
            rows.iter().map(|(row, cells)| (*row, cells.as_ref().map_or(0, count))).collect();
        let body = Vec::from_iter(rows.iter().filter_map(|(_, cells)| cells.as_ref()));
        let axis = column.and_then(|column| Axis::among(&body, column));
        let mut parting = Parting::of(&counted, sample.is_whole, axis.is_some(), wanted)?;
        parting.length = parting.length.or(axis.as_ref().and_then(Axis::length));
        let own_rows = table.body().flat_map(|(_, cells)| picker.values(cells));
        Ok(Self {
            mark: Mark::of(own_rows.map(|(_, cell)| cell), delimiter, wanted.decimal)?,
            doubts: doubts(&counted, wanted),
            picker,
            first_row,
            parting,
            axis,
            length: wanted.length,
            line: None,
            words: None,
            is_labelled: false,
        })
    }

    /// The length of a whole line, if the first rows show it.
    pub(super) fn usual_length(&self) -> Option<usize> {
        self.parting.length
    }

    pub(super) fn describe(&self, lines: &mut Gatherer) {
        lines.length = self.length.or(self.usual_length());
        lines.warnings.extend_from_slice(&self.doubts);
    }

    fn note_words(&mut self, row: &Row) -> Result<()> {
        self.is_labelled |= self.parting.is_label(row);
        if !row.is_comment() {
            let first = self.words.take().map_or_else(|| row.clone(), |(first, _)| first);
            let since = first.number;
            ensure!(row.number - since < MOST_IDLE_ROWS, "from row {since} on it has no numbers");
            self.words = Some((first, row.clone()));
        }
        Ok(())
    }

    /// The row at which another table begins, if this row of numbers belongs to one.
    fn other_table(&mut self, row: &Row, cells: &Cells) -> Result<Option<Row>> {
        let is_alike = cells.len() == self.picker.usual.cells || self.picker.column.is_none();
        let Some((first, last)) = self.words.take() else {
            return Ok((row.after_blank && row.ended && !is_alike).then(|| row.clone()));
        };
        let is_heading = self.picker.width > 1
            && self.picker.splitter.split(&last.text).len() == cells.len()
            && !last.text.contains(|c: char| c.is_ascii_digit());
        if self.is_labelled && (is_alike || !row.ended) {
            return Ok(None);
        }
        if is_alike && !first.after_blank && first.text == last.text && !is_heading {
            let (text, column) = (quoted(&first.text), self.picker.usual.first + 1);
            bail!(
                "row {}, {text}, is among the numbers but has none in column {column}",
                first.number
            );
        }
        Ok(Some(first))
    }

    fn parse(&self, row: &Row, cells: &Cells) -> Result<Vec<f64>> {
        let number = row.number;
        ensure!(
            self.picker.fits(cells),
            "row {number} has {}, but the table has {}",
            counted(cells.len(), "cell"),
            counted(self.picker.width, "column")
        );
        let value = |(at, cell): (usize, &str)| match self.mark.parse(cell) {
            Some(value) => Ok(value),
            None if cell.is_empty() => bail!("row {number} has no value in column {}", at + 1),
            None => bail!("row {number}, column {}: {}", at + 1, self.mark.complaint(cell)),
        };
        self.picker.values(cells).map(value).collect()
    }

    fn push(&mut self, row: &Row, value: f64, lines: &mut Gatherer) -> Result<()> {
        let line = self.line.get_or_insert_with(|| Candidate::in_row(row));
        ensure!(
            line.values.len() < MOST_PIXELS,
            "a line is over the limit of {MOST_PIXELS} values"
        );
        line.values.push(value);
        (line.last_row, line.unended) = (row.number, !row.ended);
        if Some(line.values.len()) == self.length {
            self.finish(lines)?;
        }
        Ok(())
    }
}

/// Where a line is just one value short, the rows beside it that may be a damaged one.
fn doubts(rows: &[Counted], wanted: &Wanted) -> Vec<String> {
    let one_more = rows.iter().map(|&(_, values)| values).sum::<usize>() + 1;
    if !wanted.likely_length().map_or(is_round(one_more), |length| length == one_more) {
        return Vec::new();
    }
    let beside = rows.windows(2).filter_map(|pair| match *pair {
        [(words, 0), (_, 1..)] | [(_, 1..), (words, 0)] => Some(words),
        _ => None,
    });
    let doubt =
        |row: &Row| format!("row {}, {}, is not taken for a value", row.number, quoted(&row.text));
    beside.filter(|row| row.text.contains(char::is_numeric)).take(2).map(doubt).collect()
}

impl Layout for Blocks {
    fn read(&mut self, row: &Row, lines: &mut Gatherer) -> Result<bool> {
        if row.number < self.first_row {
            return Ok(true);
        }
        let Some(cells) = self.picker.cells(row) else {
            return self.note_words(row).map(|()| true);
        };
        if let Some(Row { number, text, .. }) = self.other_table(row, &cells)? {
            let text = quoted(&text);
            lines.warnings.push(format!(
                "from row {number}, {text}, on it is another table, which is not read"
            ));
            return Ok(false);
        }
        let is_labelled = std::mem::take(&mut self.is_labelled);
        let begins_line = match &self.axis {
            Some(axis) => axis.begins_at(&cells),
            None => is_labelled || (self.parting.at_blanks && opens_block(row)),
        };
        if begins_line {
            self.finish(lines)?;
        }
        match self.parse(row, &cells) {
            Ok(values) => values.into_iter().try_for_each(|value| self.push(row, value, lines))?,
            Err(_) if !row.ended && cells.len() < self.picker.usual.cells => {
                lines.leave_out(format!("row {} is cut short", row.number));
            }
            Err(error) => return Err(error),
        }
        Ok(true)
    }

    fn finish(&mut self, lines: &mut Gatherer) -> Result<()> {
        self.line.take().map_or(Ok(()), |line| lines.add(line))
    }
}
