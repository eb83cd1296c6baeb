//! The files that a calibration is made from, and the pixels that they must agree on.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::args::Args;
use super::contents::Contents;
use crate::input::calibration;
use crate::input::lines::{self, Recording, Wanted, cannot_use, name};
use crate::line::crop;
use crate::quantity::counted;
use crate::sensor::Options;
use crate::span::Picks;

pub(super) struct Inputs<'a> {
    /// The parts that are kept, and the sensor.
    pub(super) contents: Contents,
    /// The number that the recordings give the calibration's first pixel.
    pub(super) first: usize,
    pub(super) lamp: Option<(&'a Path, Recording)>,
    pub(super) dark: Option<(&'a Path, Recording)>,
    pub(super) flat: Option<(&'a Path, Recording)>,
}

impl<'a> Inputs<'a> {
    pub(super) fn read(args: &'a Args) -> Result<Self> {
        let chip = args.sensor.as_deref().map(|part| Options::of(part).chip()).transpose()?;
        let shared =
            Wanted { expected: chip.as_ref().map(|chip| chip.pixels()), ..args.reading.wanted() };
        let load =
            |path: &'a Option<PathBuf>, column: &Option<String>, lines: &Option<Picks>, prefix| {
                let wanted = Wanted {
                    column: column.as_deref().or(shared.column),
                    lines: lines.as_ref(),
                    prefix,
                    ..shared
                };
                path.as_deref()
                    .map(|path| Ok::<_, anyhow::Error>((path, recording(path, &wanted, args)?)))
                    .transpose()
            };
        let lamp = load(&args.file, &None, &args.line, "--")?;
        let dark = load(&args.dark, &args.dark_column, &args.dark_line, "--dark-")?;
        let flat = load(&args.flat, &args.flat_column, &args.flat_line, "--flat-")?;

        let mut claims = Vec::from_iter(
            [&lamp, &dark, &flat]
                .into_iter()
                .flatten()
                .map(|(path, file)| (name(path), file.line.span())),
        );
        if let Some(length) = shared.length.filter(|_| claims.is_empty()) {
            claims.push(("--line-length".into(), crop(&(0..length), args.reading.pixels)?));
        }
        // A cropped file may hold some pixels of the sensor, or the sensor's and some dummy ones.
        if let Some(chip) =
            chip.as_ref().filter(|_| claims.is_empty() || args.reading.pixels.is_none())
        {
            claims.push((
                format!("the {}", chip.name()),
                crop(&(0..chip.pixels()), args.reading.pixels)?,
            ));
        }
        let span = agreed(&claims)?;

        let sensor = chip.map(|chip| chip.name().to_string());
        let old =
            if args.replace { None } else { old(&args.output, sensor.as_deref(), span.as_ref())? };
        let span = span.or(old.as_ref().map(|old| 0..old.pixels));
        let span = span.context(
            "nothing says how many pixels a line has: add --sensor, --line-length or a recording",
        )?;
        ensure!(span.len() > 1, "a line of one pixel cannot be calibrated");
        let mut contents = old.unwrap_or(Contents { pixels: span.len(), ..Contents::default() });
        contents.sensor = sensor.unwrap_or(contents.sensor);
        Ok(Self { contents, first: span.start, lamp, dark, flat })
    }
}

fn recording(path: &Path, wanted: &Wanted, args: &Args) -> Result<Recording> {
    let mut recording = lines::load(path, wanted)?;
    ensure!(
        !recording.quantity.is_ratio(),
        "{}: it is a ratio, and not a line of light",
        cannot_use(path)
    );
    recording.line =
        recording.line.cropped(args.reading.pixels).with_context(|| cannot_use(path))?;
    Ok(recording)
}

/// The pixels, if all that say anything about them say the same.
fn agreed(claims: &[(String, Range<usize>)]) -> Result<Option<Range<usize>>> {
    let Some(((one, span), rest)) = claims.split_first() else { return Ok(None) };
    for (other, its) in rest {
        let (pixels, theirs) = (counted(span.len(), "pixel"), its.len());
        ensure!(span.len() == theirs, "{one} has {pixels}, but {other} has {theirs}");
        ensure!(span == its, "{one} begins at pixel {}, but {other} at {}", span.start, its.start);
    }
    Ok(Some(span.clone()))
}

/// What the file to be updated holds, unless there is no such file yet.
fn old(path: &Path, sensor: Option<&str>, span: Option<&Range<usize>>) -> Result<Option<Contents>> {
    if !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
        return Ok(None);
    }
    let read = || -> Result<Contents> {
        let record = calibration::load(path)?;
        let pixels = span.map_or(record.pixels(), Range::len);
        Ok(Contents::of(&record.for_sensor(sensor.unwrap_or_default(), pixels)?))
    };
    read()
        .map(Some)
        .with_context(|| format!("cannot update {} (--replace would overwrite it)", name(path)))
}
