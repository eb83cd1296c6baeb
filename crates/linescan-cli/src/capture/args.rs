//! The options of `linescan capture`.

use std::path::PathBuf;

use clap::{ArgGroup, value_parser};

use crate::input::lines::{Mark, Wanted};
use crate::sensor::Options;
use crate::source::Sources;

/// A PNG has at most 2³¹ − 1 rows.
pub(super) const MOST_LINES: u64 = 2_000_000_000;

#[derive(clap::Args)]
#[command(group = ArgGroup::new("files").args(["dark", "flat"]).multiple(true))]
#[command(group = ArgGroup::new("features").args(["peaks", "edges"]).multiple(true))]
pub(crate) struct Args {
    #[command(flatten)]
    pub(super) options: Options,
    #[command(flatten)]
    pub(super) sources: Sources,
    /// How many lines to take [default: 1, or no end with --live]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MOST_LINES))]
    #[arg(help_heading = "Run")]
    pub(super) lines: Option<u64>,

    /// Save every line to FILE.csv, or draw FILE.png: a plot of one line, an image of many. May be
    /// repeated
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    pub(super) output: Vec<PathBuf>,
    /// Keep drawing. Keys: + and - for the exposure, a for auto-exposure, q to quit
    #[arg(long, help_heading = "Output")]
    pub(super) live: bool,
    /// List the peaks of the last line
    #[arg(long, help_heading = "Output")]
    pub(super) peaks: bool,
    /// List the edges of the last line
    #[arg(long, help_heading = "Output")]
    pub(super) edges: bool,
    /// The least height of a peak or an edge [default: from the line's range and noise]
    #[arg(long, value_name = "CODES", requires = "features", help_heading = "Output")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    pub(super) threshold: Option<u16>,

    /// Subtract the mean line of this file
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    pub(super) dark: Option<PathBuf>,
    /// Even out the pixels' responses by this file of evenly lit lines
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    pub(super) flat: Option<PathBuf>,
    /// The column to read where a file is a table: its name, or its number from 1
    #[arg(long, value_name = "NAME", requires = "files", help_heading = "Files")]
    column: Option<String>,
    /// Another column for --dark
    #[arg(long, value_name = "NAME", requires = "dark", help_heading = "Files")]
    pub(super) dark_column: Option<String>,
    /// Another column for --flat
    #[arg(long, value_name = "NAME", requires = "flat", help_heading = "Files")]
    pub(super) flat_column: Option<String>,
    /// The decimal mark, where a file leaves it open
    #[arg(
        long,
        value_name = "MARK",
        requires = "files",
        ignore_case = true,
        help_heading = "Files"
    )]
    decimal: Option<Mark>,
}

impl Args {
    pub(super) fn wanted(&self, pixels: usize) -> Wanted<'_> {
        Wanted { pixels, column: self.column.as_deref(), option: "--column", decimal: self.decimal }
    }

    /// Whether the lines come from a stream. Drawing is slow, and would spoil a stream's exposure.
    pub(super) fn streams(&self) -> bool {
        !self.live && self.lines > Some(1)
    }
}
