//! Choosing, from a file's first rows, the way in which its lines are laid out.

use anyhow::{Result, bail, ensure};

use super::gather::Gatherer;
use super::number::guess;
use super::row::{Row, Sample};
use super::wanted::Wanted;
use crate::input::text::quoted;

mod axis;
mod blocks;
mod carrier;
mod contract;
mod headed;
mod log;
mod parting;
mod run;
mod stamps;
mod table;

use blocks::Blocks;
use carrier::Carrier;
use contract::{Layout, usual_length};
use headed::Headed;
use log::Log;
use run::Run;
use table::Table;

/// So many values are a line, whether they stand in a row or in a column.
const LONG: usize = 64;
/// Fewer values in a row than this are more likely the columns of a table.
const NARROW: usize = 8;

pub(super) fn choose(
    sample: &Sample,
    wanted: &Wanted,
    lines: &mut Gatherer,
) -> Result<Box<dyn Layout>> {
    let rows = section(sample, wanted);
    if let Some(carrier) = Carrier::find(rows, wanted)? {
        return Ok(Box::new(Log::new(&sample.rows, Some(carrier), wanted, lines)?));
    }
    let table = Table::of(rows, wanted)?;
    let named = wanted.column.map(|name| table.named(name)).transpose()?.flatten();
    // `--column` may be meant for another file.
    let is_wanted = |headed: &Headed| headed.is_own_format() || named.is_none();
    if let Some(headed) = Headed::find(&table, wanted)?.filter(is_wanted) {
        headed.describe(lines);
        return Ok(Box::new(headed));
    }
    let column = match named
        .map_or_else(|| arrangement(sample, &table, wanted), |at| Ok(Values::InColumn(at)))?
    {
        Values::InRows => return Ok(Box::new(Log::new(&sample.rows, None, wanted, lines)?)),
        Values::InColumn(column) => Some(column),
        Values::Wrapped => None,
    };
    let blocks = Blocks::new(sample, &table, column, wanted)?;
    blocks.describe(lines);
    Ok(Box::new(blocks))
}

/// The first table, or the first that has the wanted heading.
fn section<'a>(sample: &'a Sample, wanted: &Wanted) -> &'a [Row] {
    let name = wanted.column.filter(|name| guess(name).is_none()).map(table::folded);
    let has_name = |rows: &&[Row]| {
        let has = |name| rows.iter().any(|row| table::folded(&row.text).contains(name));
        name.as_ref().is_some_and(has)
    };
    sample.sections().find(has_name).or_else(|| sample.sections().next()).unwrap_or(&sample.rows)
}

enum Values {
    InRows,
    InColumn(usize),
    /// Each line fills many rows, from left to right.
    Wrapped,
}

/// Where the values are in a table none of whose headings was asked for.
fn arrangement(sample: &Sample, table: &Table, wanted: &Wanted) -> Result<Values> {
    let runs = Vec::from_iter(
        table.body().map(|(row, cells)| (row, Run::longest(cells, table.delimiter, guess))),
    );
    let (height, width) = (runs.len(), usual_length(runs.iter().map(|(_, run)| run.values.len())));
    let is_list = |(row, run): &&(&Row, Run)| run.is_list && row.text.contains([']', ')', '}']);
    let has_lists = width > 2 && 2 * runs.iter().filter(is_list).count() > height;
    let (names, numeric) = (table.names(), table.numeric_columns());
    let (prefix, choices) = (wanted.prefix, table::choices(&names, table.usual.cells));

    let fills_a_row =
        |length| length > 1 && (length..=length + stamps::MOST_STAMPS).contains(&width);
    if wanted.likely_length().is_some_and(fills_a_row) {
        return Ok(Values::InRows);
    }
    let only = if let ([column], false) = (&numeric[..], has_lists) { Some(*column) } else { None };
    if let Some(name) = wanted.column {
        if let Some(column) = table::numbered(name, table.usual.cells) {
            return Ok(Values::InColumn(column));
        }
        if !names.is_empty() || (only.is_none() && width < LONG) {
            bail!("{prefix}column {} is none of its columns: {choices}", quoted(name));
        }
    }
    if let Some(column) = own_values(&names).or(only) {
        return Ok(Values::InColumn(column));
    }
    if has_lists {
        return Ok(Values::InRows);
    }
    if !names.is_empty() && height > 1 {
        bail!("it is a table, so choose one of its columns with {prefix}column: {choices}");
    }
    let has_blocks = || {
        let blocks = Blocks::new(sample, table, None, wanted).ok();
        let length = blocks.and_then(|blocks| blocks.usual_length());
        length.is_some_and(|length| length >= LONG && is_repeated(sample, length, width))
    };
    if let Some(length) = wanted.length {
        ensure!(
            width < LONG.min(length) || height == 1 || length % width == 0 || width % length == 0,
            "its rows have {width} values, which do not make lines of {length}: \
             to keep a part of each row, give --pixels and not --line-length"
        );
    }
    if wanted.length.is_some() || ((NARROW..LONG).contains(&width) && has_blocks()) {
        return Ok(Values::Wrapped);
    }
    let is_wide = width >= LONG || (height < LONG && width >= NARROW.min(height));
    if is_wide && Some(height) != wanted.expected {
        return Ok(Values::InRows);
    }
    bail!(
        "it is a table, so choose one of its columns with {prefix}column: {choices}. \
         If each row is a line, give --line-length {width}"
    )
}

/// Whether the sample has room for a block of this length and more, so that something parted them.
fn is_repeated(sample: &Sample, length: usize, width: usize) -> bool {
    2 * sample.rows.len() * width > 3 * length
}

/// The column of values in the CSV that `analyse` writes.
fn own_values(names: &[String]) -> Option<usize> {
    let find = |name| table::column(names, name).ok().flatten();
    find("pixel").and(find("value"))
}
