//! The tool's own line file. No cell ever needs quotes.

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;

use anyhow::{Context, Result};
use linescan_core::LineInfo;
use linescan_core::pipeline::Signal;

use super::file::{Reserved, cannot_write};
use crate::input::lines::CORRECTED;

pub(crate) struct Csv {
    target: Reserved,
    file: Option<File>,
    corrected: bool,
    row: String,
    /// The length of the whole rows.
    length: u64,
}

impl Csv {
    pub(crate) fn new(target: Reserved, corrected: bool) -> Self {
        Self { target, file: None, corrected, row: String::new(), length: 0 }
    }

    /// Writes a row at once, so that however the run ends, the file holds whole rows.
    pub(crate) fn push(&mut self, number: u64, info: &LineInfo, line: &[Signal]) -> Result<()> {
        self.write(number, info, line).with_context(|| cannot_write(self.target.path()))
    }

    fn write(&mut self, number: u64, info: &LineInfo, line: &[Signal]) -> Result<()> {
        let row = &mut self.row;
        row.clear();
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                row.push_str("line,timestamp_ns,exposure_ns,flags");
                (0..line.len()).try_for_each(|pixel| write!(row, ",p{pixel}"))?;
                row.push('\n');
                self.file.insert(self.target.claim()?)
            }
        };
        let flags = info.flags().iter_names().map(|(name, _)| name);
        let flags: Vec<_> = flags.chain(self.corrected.then_some(CORRECTED)).collect();
        let (timestamp_ns, exposure_ns) = (info.timestamp().as_nanos(), info.exposure_ns());
        write!(row, "{number},{timestamp_ns},{exposure_ns},{}", flags.join("|"))?;
        for &pixel in line {
            match pixel.value() {
                Some(value) if value.frac() == 0 => write!(row, ",{}", value.to_num::<i32>())?,
                Some(value) => write!(row, ",{value:.2}")?,
                None => row.push_str(if pixel == Signal::SATURATED { ",inf" } else { ",NaN" }),
            }
        }
        row.push('\n');
        file.write_all(row.as_bytes()).inspect_err(|_| _ = file.set_len(self.length))?;
        self.length += row.len() as u64;
        Ok(())
    }
}
