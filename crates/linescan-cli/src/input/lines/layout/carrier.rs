//! A table that has a whole line in one cell of each row.

use std::borrow::Cow;

use anyhow::{Result, bail};

use super::run::Run;
use super::table;
use crate::input::lines::cells::{Cells, Splitter};
use crate::input::lines::number::guess;
use crate::input::lines::row::Row;
use crate::input::lines::wanted::Wanted;
use crate::input::text::quoted;

/// Those of the table. The tool's own format has bars within a cell.
const DELIMITERS: [u8; 3] = [b'\t', b';', b','];
const LEAST_LIST: usize = 8;
const MOST_COLUMNS: usize = 64;

pub(super) struct Carrier {
    splitter: Splitter,
    column: usize,
}

impl Carrier {
    pub(super) fn find(rows: &[Row], wanted: &Wanted) -> Result<Option<Self>> {
        let lengths = || rows.iter().map(|row| row.text.len());
        let longest = lengths().max().unwrap_or(0);
        let long = Vec::from_iter(rows.iter().filter(|row| 2 * row.text.len() > longest));
        // One list among the settings above a table is no line.
        let is_most =
            4 * long.iter().map(|row| row.text.len()).sum::<usize>() > lengths().sum::<usize>();
        // The middle one is least likely a title or cut short.
        let Some(row) = long.get(long.len() / 2).filter(|_| is_most) else { return Ok(None) };
        for delimiter in DELIMITERS {
            let mut splitter = Splitter::new(delimiter);
            let cells = splitter.split(&row.text);
            let is_table = cells.len() > 1 || (delimiter == b',' && row.text.starts_with('"'));
            if !is_table || cells.len() > MOST_COLUMNS {
                continue;
            }
            let lists = Vec::from_iter((0..cells.len()).filter(|&at| is_list(&cells[at])));
            if lists.is_empty() {
                continue;
            }
            let above = rows.iter().map(|row| splitter.split(&row.text));
            let above = above.take_while(|cells| !cells.iter().any(|cell| is_list(cell)));
            let names = above.filter(|names| is_heading(names, cells.len())).last();
            let names = names.map(|names| table::names(&names, delimiter)).unwrap_or_default();
            let column = choose(&names, cells.len(), &lists, wanted)?;
            return Ok(lists.contains(&column).then_some(Self { splitter, column }));
        }
        Ok(None)
    }

    /// The cell of a row that holds its line.
    pub(super) fn load<'a>(&mut self, row: &'a str) -> Cow<'a, str> {
        self.splitter.split(row).into_iter().nth(self.column).unwrap_or_default()
    }
}

fn is_list(cell: &str) -> bool {
    cell.len() >= 2 * LEAST_LIST && {
        let mut splitter = Splitter::fitting([cell].into_iter(), true);
        Run::longest(&splitter.split(cell), splitter.delimiter, guess).values.len() >= LEAST_LIST
    }
}

fn is_heading(cells: &Cells, width: usize) -> bool {
    cells.len() >= width && cells.iter().all(|cell| guess(cell).is_none())
}

fn choose(names: &[String], width: usize, lists: &[usize], wanted: &Wanted) -> Result<usize> {
    let (prefix, choices) = (wanted.prefix, table::choices(names, width));
    let given = match wanted.column {
        Some(name) => table::column(names, name)?.or(table::numbered(name, width)),
        None => None,
    };
    match (given, wanted.column, lists) {
        (Some(column), ..) => Ok(column),
        (None, Some(name), _) if !names.is_empty() => {
            bail!("{prefix}column {} is none of its columns: {choices}", quoted(name))
        }
        (None, _, &[only]) => Ok(only),
        _ => bail!("several columns hold lists, so choose one with {prefix}column: {choices}"),
    }
}
