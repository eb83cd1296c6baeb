//! What a command asks of a line file, and the options that say so.

use clap::builder::RangedU64ValueParser;

use super::number::Mark;
use crate::span::{Picks, Span};

pub(super) const MOST_PIXELS: usize = 1 << 20;

/// The options that say how a line file is laid out.
#[derive(clap::Args)]
pub(crate) struct Parsing {
    /// The column to read where a file is a table: its name, or its number from 1
    #[arg(long, value_name = "NAME", help_heading = "Files")]
    column: Option<String>,
    /// The decimal mark, where a file leaves it open
    #[arg(long, value_name = "MARK", ignore_case = true, help_heading = "Files")]
    decimal: Option<Mark>,
    /// How many values make one line, where a file leaves it open
    #[arg(long, value_name = "N", help_heading = "Files")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_PIXELS as u64))]
    line_length: Option<usize>,
}

impl Parsing {
    pub(crate) fn wanted(&self) -> Wanted<'_> {
        let (column, length) = (self.column.as_deref(), self.line_length);
        Wanted { column, decimal: self.decimal, length, ..Wanted::ANYTHING }
    }
}

/// The options of every command that measures line files.
#[derive(clap::Args)]
pub(crate) struct Reading {
    #[command(flatten)]
    parsing: Parsing,
    /// Keep only the pixels from A up to, but not including, B. A..=B includes it
    #[arg(long, value_name = "A..B", help_heading = "Line")]
    pub(crate) pixels: Option<Span>,
    /// The lowest value that is saturated, or `none` [default: the sensor's; in a file, what
    /// `capture` noted, or an ADC's top code]
    #[arg(long, value_name = "VALUE", value_parser = parse_saturation, help_heading = "Line")]
    pub(crate) saturation: Option<f64>,
}

impl Reading {
    pub(crate) fn wanted(&self) -> Wanted<'_> {
        Wanted { saturation: self.saturation, ..self.parsing.wanted() }
    }
}

fn parse_saturation(text: &str) -> Result<f64, &'static str> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(f64::INFINITY);
    }
    text.parse().ok().filter(|value| *value > 0.0).ok_or("expected a number above 0, or `none`")
}

/// What to look for in a file.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub(crate) column: Option<&'a str>,
    /// The lines to average, if not all.
    pub(crate) lines: Option<&'a Picks>,
    /// How the names of the options for those two begin, for messages: `--` or `--dark-`.
    pub(crate) prefix: &'a str,
    pub(crate) decimal: Option<Mark>,
    /// The length of a line, as the user states it.
    pub(crate) length: Option<usize>,
    /// The length that the command expects. It settles what is in doubt, and is not enforced.
    pub(crate) expected: Option<usize>,
    pub(crate) saturation: Option<f64>,
    /// Stands in for that in the tool's own files, which alone are known to be of this converter.
    pub(crate) own_saturation: Option<f64>,
}

impl Wanted<'_> {
    pub(crate) const ANYTHING: Self = Self {
        column: None,
        lines: None,
        prefix: "--",
        decimal: None,
        length: None,
        expected: None,
        saturation: None,
        own_saturation: None,
    };

    pub(super) fn likely_length(&self) -> Option<usize> {
        self.length.or(self.expected)
    }
}

/// Whether it is the length of most sensors, which settles what nothing else does.
pub(super) fn is_round(length: usize) -> bool {
    length % 64 == 0
}
