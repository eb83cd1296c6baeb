//! The tool's own line file. No cell ever needs quotes.

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;

use anyhow::{Context, Result};
use linescan_core::LineInfo;

use super::file::{Reserved, cannot_write};
use crate::spectrum::{CORRECTED, LIT, SATURATED_FROM, Spectrum};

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

    /// Writes a row at once, so that however the run ends, the file holds whole rows. An older
    /// file is replaced once there is the first.
    pub(crate) fn push(
        &mut self,
        number: u64,
        info: &LineInfo,
        is_lit: bool,
        spectrum: &Spectrum,
    ) -> Result<()> {
        self.write(number, info, is_lit, spectrum).with_context(|| cannot_write(self.target.path()))
    }

    fn write(
        &mut self,
        number: u64,
        info: &LineInfo,
        is_lit: bool,
        spectrum: &Spectrum,
    ) -> Result<()> {
        let row = &mut self.row;
        row.clear();
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                row.push_str("line,timestamp_ns,exposure_ns,flags");
                spectrum.line.span().try_for_each(|pixel| write!(row, ",p{pixel}"))?;
                row.push('\n');
                self.file.insert(self.target.claim()?)
            }
        };
        let flags = info.flags().iter_names().map(|(name, _)| name).chain(is_lit.then_some(LIT));
        let saturated = spectrum.line.pixels.iter().filter(|pixel| pixel.saturated);
        let saturated = saturated.filter_map(|pixel| pixel.number()).reduce(f64::min);
        let saturated = saturated.map(|code| format!("{SATURATED_FROM}{code}"));
        let ratio = spectrum.quantity.flag();
        let flags = flags.chain(self.corrected.then_some(CORRECTED)).map(String::from);
        let flags = Vec::from_iter(flags.chain(ratio).chain(saturated));
        let (timestamp_ns, exposure_ns) = (info.timestamp().as_nanos(), info.exposure_ns());
        write!(row, "{number},{timestamp_ns},{exposure_ns},{}", flags.join("|"))?;
        let decimals = if spectrum.quantity.is_ratio() { 6 } else { 2 };
        for value in spectrum.line.pixels.iter().map(|pixel| pixel.value) {
            if value.fract() == 0.0 {
                write!(row, ",{}", value as i64)?;
            } else {
                write!(row, ",{value:.decimals$}")?;
            }
        }
        row.push('\n');
        file.write_all(row.as_bytes()).inspect_err(|_| _ = file.set_len(self.length))?;
        self.length += row.len() as u64;
        Ok(self.target.commit()?)
    }
}
