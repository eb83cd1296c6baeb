//! The options of `linescan calibrate`.

use std::path::PathBuf;

use clap::ArgGroup;
use clap::builder::RangedU64ValueParser;

use super::lamp::Lamp;
use super::numbers::{Numbers, parse_range};
use crate::input::lines::Reading;
use crate::span::Picks;

const EXAMPLES: &str = "Examples:
  linescan calibrate tube.csv --lamp fluorescent --range 350nm..900nm --output x.cal
  linescan calibrate --pairs 210=405,381=532,540=650 --line-length 800 --output x.cal
  linescan calibrate --dark dark.csv --flat flat.csv --output x.cal";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("axis").args(["lamp", "pairs", "coefficients"]))]
#[command(group = ArgGroup::new("numbered").args(["pairs", "coefficients"]))]
#[command(group = ArgGroup::new("fitted").args(["lamp", "pairs"]))]
#[command(group = ArgGroup::new("parts").args(["lamp", "pairs", "coefficients", "dark", "flat"]).multiple(true).required(true))]
pub(crate) struct Args {
    /// A recording of the lamp. With other options it only gives the number of pixels
    #[arg(requires = "axis")]
    pub(super) file: Option<PathBuf>,
    /// The calibration to write. If it exists, the parts that are not given are kept
    #[arg(long, short, value_name = "FILE")]
    pub(super) output: PathBuf,
    /// Keep nothing of the old calibration
    #[arg(long)]
    pub(super) replace: bool,
    /// The sensor that it is for, so that it is refused for any other
    #[arg(long, value_name = "PART")]
    pub(super) sensor: Option<String>,

    /// Find the lines of this lamp in FILE
    #[arg(long, ignore_case = true, requires_all = ["file", "range"], help_heading = "Wavelengths")]
    pub(super) lamp: Option<Lamp>,
    /// A guess at the wavelengths of the line's two ends, such as 350nm..900nm. It may be a tenth off
    #[arg(long, value_name = "A..B", value_parser = parse_range, requires = "lamp", help_heading = "Wavelengths")]
    pub(super) range: Option<(f64, f64)>,
    /// Known lines, as in 210=405,381=532, or a file with a pixel and nanometres in each row
    #[arg(long, value_name = "PAIRS", help_heading = "Wavelengths")]
    pub(super) pairs: Option<PathBuf>,
    /// A maker's polynomial from pixel to nanometres, the constant first
    #[arg(
        long,
        value_name = "A0,A1,...",
        allow_hyphen_values = true,
        requires = "first_pixel",
        help_heading = "Wavelengths"
    )]
    pub(super) coefficients: Option<Numbers>,
    /// The number that the coefficients or pairs give the line's first pixel, usually 0 or 1
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        requires = "numbered",
        help_heading = "Wavelengths"
    )]
    pub(super) first_pixel: Option<i32>,
    /// The degree of the polynomial, from 1 to 5 [default: what the lines can bear]
    #[arg(long, value_name = "N", requires = "fitted", help_heading = "Wavelengths")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=5))]
    pub(super) degree: Option<usize>,

    /// A recording without light, which shows each pixel's dark level, and the hot ones
    #[arg(long, value_name = "FILE", help_heading = "Pixels")]
    pub(super) dark: Option<PathBuf>,
    /// A recording of even light, which shows each pixel's gain, and the weak ones
    #[arg(long, value_name = "FILE", help_heading = "Pixels")]
    pub(super) flat: Option<PathBuf>,

    #[command(flatten)]
    pub(super) reading: Reading,
    /// Another column for --dark
    #[arg(long, value_name = "NAME", requires = "dark", help_heading = "Files")]
    pub(super) dark_column: Option<String>,
    /// Another column for --flat
    #[arg(long, value_name = "NAME", requires = "flat", help_heading = "Files")]
    pub(super) flat_column: Option<String>,
    /// The lines of FILE to average, from 0 [default: all]
    #[arg(long, value_name = "N|A..B", requires = "file", help_heading = "Files")]
    pub(super) line: Option<Picks>,
    /// The lines of --dark to average
    #[arg(long, value_name = "N|A..B", requires = "dark", help_heading = "Files")]
    pub(super) dark_line: Option<Picks>,
    /// The lines of --flat to average
    #[arg(long, value_name = "N|A..B", requires = "flat", help_heading = "Files")]
    pub(super) flat_line: Option<Picks>,
}
