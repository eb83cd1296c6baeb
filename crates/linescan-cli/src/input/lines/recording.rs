//! What a line file holds.

use std::ops::RangeInclusive;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::line::Line;
use crate::quantity::counted;
use crate::spectrum::Quantity;

#[derive(Debug)]
pub(crate) struct Recording {
    /// The mean of the lines that were picked.
    pub(crate) line: Line,
    /// How many lines the file has.
    pub(crate) lines: usize,
    /// How many of them are in the mean.
    pub(crate) averaged: usize,
    pub(crate) quantity: Quantity,
    /// The mean exposure, which only the tool's own format records.
    pub(crate) exposure: Option<Duration>,
    /// Whether the tool has taken the dark level from these lines already.
    pub(crate) corrected: bool,
    /// The rows that hold the lines.
    pub(super) rows: RangeInclusive<u64>,
    pub(super) warnings: Vec<String>,
}

impl Recording {
    /// Fails unless its lines have as many pixels as `owner`.
    pub(crate) fn check_length(&self, owner: &str, pixels: usize) -> Result<()> {
        ensure!(
            self.line.pixels.len() == pixels,
            "its lines have {} (rows {} to {}), but {owner} has {}",
            counted(self.line.pixels.len(), "value"),
            self.rows.start(),
            self.rows.end(),
            counted(pixels, "pixel")
        );
        Ok(())
    }
}
