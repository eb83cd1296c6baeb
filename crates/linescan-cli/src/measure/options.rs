//! The options that say what to make of a line.

use std::path::PathBuf;

use clap::ArgGroup;

use crate::input::lines::Reading;
use crate::span::Picks;
use crate::spectrum::Quantity;

#[derive(clap::Args)]
#[group(id = "measure")]
#[command(group = ArgGroup::new("files").args(["dark", "flat", "reference"]).multiple(true))]
#[command(group = ArgGroup::new("features").args(["peaks", "edges", "json"]).multiple(true))]
pub(crate) struct Options {
    /// Subtract the mean line of this file
    #[arg(long, value_name = "FILE", help_heading = "Line")]
    pub(super) dark: Option<PathBuf>,
    /// Even out the pixels' responses by this file of evenly lit lines
    #[arg(long, value_name = "FILE", help_heading = "Line")]
    pub(super) flat: Option<PathBuf>,
    /// Take wavelengths and corrections from this file, which `linescan calibrate` writes
    #[arg(long, value_name = "FILE", help_heading = "Line")]
    pub(super) calibration: Option<PathBuf>,
    /// Divide by the mean line of this file: the lamp without the sample
    #[arg(long, value_name = "FILE", help_heading = "Line")]
    pub(super) reference: Option<PathBuf>,
    /// What to make of that ratio [default: transmittance]
    #[arg(long, requires = "reference", ignore_case = true, help_heading = "Line")]
    pub(super) quantity: Option<Quantity>,

    /// List the peaks
    #[arg(long, help_heading = "Output")]
    pub(super) peaks: bool,
    /// List the edges
    #[arg(long, help_heading = "Output")]
    pub(super) edges: bool,
    /// The least height of a peak or an edge, in the line's unit [default: from its range and noise]
    #[arg(long, value_name = "HEIGHT", requires = "features", help_heading = "Output")]
    #[arg(value_parser = parse_height)]
    pub(super) threshold: Option<f64>,
    /// Print the line, its peaks and its edges as JSON
    #[arg(long, help_heading = "Output")]
    pub(super) json: bool,

    #[command(flatten)]
    pub(crate) reading: Reading,
    /// Another column for --dark
    #[arg(long, value_name = "NAME", requires = "dark", help_heading = "Files")]
    dark_column: Option<String>,
    /// Another column for --flat
    #[arg(long, value_name = "NAME", requires = "flat", help_heading = "Files")]
    flat_column: Option<String>,
    /// Another column for --reference
    #[arg(long, value_name = "NAME", requires = "reference", help_heading = "Files")]
    reference_column: Option<String>,
    /// The lines of --dark to average, from 0 [default: all]
    #[arg(long, value_name = "N|A..B", requires = "dark", help_heading = "Files")]
    dark_line: Option<Picks>,
    /// The lines of --flat to average
    #[arg(long, value_name = "N|A..B", requires = "flat", help_heading = "Files")]
    flat_line: Option<Picks>,
    /// The lines of --reference to average
    #[arg(long, value_name = "N|A..B", requires = "reference", help_heading = "Files")]
    reference_line: Option<Picks>,
}

/// A file that an option names, and the part of it that is meant.
pub(super) struct Named<'a> {
    pub(super) path: &'a PathBuf,
    pub(super) column: Option<&'a str>,
    pub(super) lines: Option<&'a Picks>,
    /// How the options for those two begin.
    pub(super) prefix: &'static str,
}

impl Options {
    /// The files that are read, which no output may replace.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.dark, &self.flat, &self.reference, &self.calibration].into_iter().flatten()
    }

    pub(crate) fn has_calibration(&self) -> bool {
        self.calibration.is_some()
    }

    pub(super) fn dark_file(&self) -> Option<Named<'_>> {
        named(&self.dark, &self.dark_column, &self.dark_line, "--dark-")
    }

    pub(super) fn flat_file(&self) -> Option<Named<'_>> {
        named(&self.flat, &self.flat_column, &self.flat_line, "--flat-")
    }

    pub(super) fn reference_file(&self) -> Option<Named<'_>> {
        named(&self.reference, &self.reference_column, &self.reference_line, "--reference-")
    }
}

fn named<'a>(
    path: &'a Option<PathBuf>,
    column: &'a Option<String>,
    lines: &'a Option<Picks>,
    prefix: &'static str,
) -> Option<Named<'a>> {
    Some(Named { path: path.as_ref()?, column: column.as_deref(), lines: lines.as_ref(), prefix })
}

fn parse_height(text: &str) -> Result<f64, &'static str> {
    let is_positive = |height: &f64| *height > 0.0 && height.is_finite();
    text.parse().ok().filter(is_positive).ok_or("expected a number above 0, such as 200 or 0.05")
}
