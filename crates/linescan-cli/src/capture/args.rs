//! The options of `linescan capture`.

use std::path::PathBuf;

use clap::value_parser;

use crate::measure;
use crate::sensor::{Acquisition, Options};
use crate::source::Sources;

/// A PNG has at most 2³¹ − 1 rows.
pub(super) const MOST_LINES: u64 = 2_000_000_000;
const MOST_AVERAGED: i64 = 1_000_000;

#[derive(clap::Args)]
#[command(mut_arg("sensor", |arg| arg.required(false).required_unless_present("port")))]
#[command(mut_arg("column", |arg| arg.requires("files")))]
#[command(mut_arg("decimal", |arg| arg.requires("files")))]
#[command(mut_arg("line_length", |arg| arg.requires("files")))]
pub(crate) struct Args {
    #[command(flatten)]
    pub(super) options: Options,
    #[command(flatten)]
    pub(super) acquisition: Acquisition,
    #[command(flatten)]
    pub(super) sources: Sources,
    /// How many lines to take [default: 1, or no end with --live]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MOST_LINES))]
    #[arg(help_heading = "Run")]
    pub(super) lines: Option<u64>,
    /// Make each line the mean of so many
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Run")]
    #[arg(value_parser = value_parser!(u32).range(1..=MOST_AVERAGED))]
    pub(super) average: u32,

    #[command(flatten)]
    pub(super) measure: measure::Options,
    /// Save every line to FILE.csv, the last to FILE.jdx, or draw FILE.png: a plot of one line, an
    /// image of many. May be repeated
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    pub(super) output: Vec<PathBuf>,
    /// Keep drawing. Keys: + and - for the exposure, a for auto-exposure, q to quit
    #[arg(long, help_heading = "Output")]
    pub(super) live: bool,
}

impl Args {
    /// How many lines are read, if they come from a stream. Drawing is slow, and would spoil a
    /// stream's exposure.
    pub(super) fn stream(&self) -> Option<u64> {
        let count = self.lines.unwrap_or(1) * u64::from(self.average);
        (!self.live && count > 1).then_some(count)
    }
}
