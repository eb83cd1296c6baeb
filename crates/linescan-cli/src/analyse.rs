//! `linescan analyse`.

use std::path::PathBuf;

use anyhow::Result;

use crate::input::lines::{self, Recording, Wanted};
use crate::line::Line;
use crate::measure::{Options, Recipe, Report, Subject};
use crate::outcome::Outcome;
use crate::output::file::{Reserved, check_distinct};
use crate::output::remark;
use crate::output::sheet::Format;
use crate::quantity::counted;
use crate::span::Picks;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The recording: a CSV from `linescan capture`, a serial log, or another program's export
    file: PathBuf,
    /// The lines to average, from 0, such as 2 or 0..10,15 [default: all]
    #[arg(long, value_name = "N|A..B", help_heading = "Line")]
    line: Option<Picks>,
    #[command(flatten)]
    measure: Options,
    /// Save a table to FILE.csv, a plot to FILE.png, or JCAMP-DX to FILE.jdx. May be repeated
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let reserve = |path: &PathBuf| Ok((Format::of(path)?, Reserved::new(path)?));
    let outputs = args.output.iter().map(reserve).collect::<Result<Vec<_>>>()?;
    check_distinct(args.measure.files().chain([&args.file]), &args.output)?;

    let wanted = Wanted { lines: args.line.as_ref(), ..args.measure.reading.wanted() };
    let recording = lines::load(&args.file, &wanted)?;
    let subject = Subject {
        owner: &lines::name(&args.file),
        sensor: "",
        calibration: None,
        pixels: recording.line.span(),
        quantity: recording.quantity,
        corrected: recording.corrected,
        exposure: recording.exposure,
        dark: None,
        saturation: None,
    };
    let spectrum = Recipe::new(&args.measure, &subject)?.apply(&recording.line)?;
    let report = Report::new(&spectrum, &args.measure);

    let title = title(args, &recording);
    let sheet = report.sheet(&title);
    let mut outcome = Outcome::Success;
    for (format, mut file) in outputs {
        if let Err(error) = sheet.save(format, &mut file) {
            remark("error", format_args!("{error:#}"));
            outcome = Outcome::Failure;
        }
    }
    let (first, last) = (spectrum.line.first, spectrum.line.span().end - 1);
    let heading = format!("{title}, pixels {first} to {last}");
    let (lines, averaged) = (recording.lines as u64, recording.averaged as u64);
    report.print(&heading, lines, averaged, args.output.is_empty())?;
    if spectrum.quantity.is_ratio() {
        report.warn_of_gaps();
    } else {
        warn_of_marks(&recording.line.cropped(args.measure.reading.pixels)?);
    }
    Ok(outcome)
}

fn title(args: &Args, recording: &Recording) -> String {
    let file = lines::name(args.file.file_name().unwrap_or_default().as_ref());
    let all = counted(recording.lines, "line");
    match (recording.averaged, recording.lines) {
        (_, 1) => format!("{file}: {all}"),
        (1, _) => format!("{file}: 1 of {all}"),
        (averaged, lines) if averaged == lines => format!("{file}: mean of {all}"),
        (averaged, _) => format!("{file}: mean of {averaged} of {all}"),
    }
}

fn warn_of_marks(line: &Line) {
    let pixels = counted(line.pixels.len(), "pixel");
    let saturated = line.numbered().filter(|(_, pixel)| pixel.saturated);
    let bad = line.numbered().filter(|(_, pixel)| pixel.value.is_nan());
    for (what, marked) in [("saturated", Vec::from_iter(saturated)), ("bad", Vec::from_iter(bad))] {
        if let Some((first, _)) = marked.first() {
            remark(
                "warning",
                format!("{} of {pixels} {what}, from pixel {first} on", marked.len()),
            );
        }
    }
}
