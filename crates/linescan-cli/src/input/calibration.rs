//! Calibration files.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::Result;
use linescan_analysis::record::Record;

/// More than the longest record.
const MOST_BYTES: u64 = 16 << 20;

/// The record in a file. It borrows its bytes for the rest of the run.
pub(crate) fn load(path: &Path) -> Result<Record<'static>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(Record::open(bytes.leak())?)
}
