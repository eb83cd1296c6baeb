//! `linescan calibrate`: writes or updates a calibration file.

use anyhow::{Context, Result};
use linescan_analysis::record::Record;

mod args;
mod contents;
mod inputs;
mod lamp;
mod numbers;
mod pairs;
mod report;
mod response;
mod wavelengths;

pub(crate) use args::Args;
use inputs::Inputs;
use wavelengths::Wavelengths;

use crate::input::lines::{cannot_use, name};
use crate::outcome::Outcome;
use crate::output::{self, file, record};

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let read = [&args.file, &args.pairs, &args.dark, &args.flat].into_iter().flatten();
    file::check_distinct(read, [&args.output])?;
    let mut inputs = Inputs::read(args)?;
    if let Some((path, dark)) = &inputs.dark {
        response::set_dark(&mut inputs.contents, dark).with_context(|| cannot_use(path))?;
    }
    if let Some((path, flat)) = &inputs.flat {
        response::set_flat(&mut inputs.contents, flat).with_context(|| cannot_use(path))?;
    }
    let first = args.first_pixel.map_or(inputs.first as f64, f64::from);
    let mut text = String::new();
    if let Some(found) = wavelengths(args, &inputs, first)? {
        text = report::axis(&found, first);
        inputs.contents.wavelengths = Some((found.axis, found.trusted));
    }

    let bytes = inputs.contents.bytes()?;
    let summary = record::summary(&Record::open(&bytes)?, inputs.first);
    text += &format!("wrote {}, {summary}", name(&args.output));
    file::Reserved::new(&args.output)?.fill(&bytes)?;
    output::print(&text)?;
    Ok(Outcome::Success)
}

/// The new axis, if the options ask for one. `first` is the number that they give the first pixel.
fn wavelengths(args: &Args, inputs: &Inputs, first: f64) -> Result<Option<Wavelengths>> {
    let pixels = inputs.contents.pixels;
    let found = if let (Some(lamp), Some(range), Some((path, recording))) =
        (args.lamp, args.range, &inputs.lamp)
    {
        Wavelengths::of_lamp(recording, &inputs.contents, (lamp, range), args.degree).map_err(|cause| {
            anyhow::anyhow!(
                "cannot identify the {} lamp in {}: {cause}. Check --lamp and --range, expose for \
                 longer to show more lines, or give --pairs",
                lamp.name(),
                name(path)
            )
        })
    } else if let Some(given) = &args.pairs {
        Wavelengths::of_pairs(
            &pairs::read(given, &args.reading.wanted(), first, pixels)?,
            args.degree,
            pixels,
        )
    } else if let Some(coefficients) = &args.coefficients {
        Wavelengths::of_coefficients(&coefficients.0, first, pixels)
            .context("cannot use the coefficients")
    } else {
        return Ok(None);
    };
    found.map(Some)
}
