//! Line files: the tool's own CSV, serial logs, and the exports of other programs.
//!
//! The first rows settle the layout. Every row is then held to it, and none is kept.

use std::path::Path;

use anyhow::{Context, Result};

use super::text::{self, Rows, printable};
use crate::output::remark;

mod cells;
mod clipping;
mod gather;
mod layout;
mod number;
mod recording;
mod row;
#[cfg(test)]
mod tests;
mod wanted;

use gather::Gatherer;
pub(crate) use recording::Recording;
use row::{Row, Sample};
pub(crate) use wanted::{Parsing, Reading, Wanted};

const MOST_MEBIBYTES: u64 = 64 << 10;

/// Reads a file, and prints its warnings.
pub(crate) fn load(path: &Path, wanted: &Wanted) -> Result<Recording> {
    let recording = text::open(path, MOST_MEBIBYTES).and_then(|rows| read(rows, wanted));
    let recording = recording.with_context(|| cannot_use(path))?;
    for warning in &recording.warnings {
        remark("warning", format_args!("{}: {warning}", name(path)));
    }
    Ok(recording)
}

pub(crate) fn cannot_use(path: &Path) -> String {
    format!("cannot use {}", name(path))
}

/// A file's name, fit for a message.
pub(crate) fn name(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

fn read(rows: Rows, wanted: &Wanted) -> Result<Recording> {
    let (mut rows, mut lines) = (rows.allow_zeros(), Gatherer::new(wanted));
    let sample = Sample::take(&mut rows)?;
    let mut layout = layout::choose(&sample, wanted, &mut lines)?;
    let rest = std::iter::from_fn(|| Row::next(&mut rows).transpose());
    for row in sample.rows.into_iter().map(Ok).chain(rest) {
        if !layout.read(&row?, &mut lines)? {
            break;
        }
    }
    layout.finish(&mut lines)?;
    lines.finish()
}
