//! The recordings of logic analysers and simulators, streamed.

use anyhow::{Result, bail};

use super::text::Rows;

mod contents;
mod table;
#[cfg(test)]
mod tests;
mod vcd;

pub(crate) use contents::{Change, Changes, Channel, Header, Shape};

/// So many rows of a title or a log may come before the trace.
const MOST_TITLE_ROWS: u64 = 1000;

/// Reads a trace's header. Its content tells the format.
pub(crate) fn read<'a>(mut rows: Rows<'a>) -> Result<(Header, Box<dyn Changes + 'a>)> {
    let mut row = String::new();
    while rows.number() <= MOST_TITLE_ROWS && rows.read(&mut row)? {
        if vcd::begins_in(&row) {
            let (header, dump) = vcd::Dump::new(rows, row)?;
            return Ok((header, Box::new(dump)));
        }
        if let Some(heading) = table::Heading::parse(&row) {
            let (header, table) = table::Table::new(rows, heading)?;
            return Ok((header, Box::new(table)));
        }
    }
    bail!(
        "it is not a value change dump (VCD), which has a `$timescale`, \
         nor a CSV file whose heading names the time and its unit, as `Time [s],Channel 0` does"
    )
}
