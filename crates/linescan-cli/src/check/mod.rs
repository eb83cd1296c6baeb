//! `linescan check`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::input::text;
use crate::input::vcd::Trace;
use crate::quantity::parse_hertz;
use crate::sensor::Options;
use crate::{Outcome, output};

mod judge;
mod margins;
mod notes;
mod probes;
mod report;
mod seen;

use judge::Judge;
use margins::Resolution;
use probes::Probes;

const MOST_MEBIBYTES: u64 = 1 << 16;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A value change dump, from sigrok-cli, PulseView, a simulator or `linescan capture --vcd`
    #[arg(value_name = "TRACE.vcd")]
    trace: PathBuf,
    /// The channel of each pin that is not named after it, as in CLK=D0,SI=D1. `!D0` is a channel
    /// inverted; `high` and `low` are straps; `none` leaves a pin out
    #[arg(long, value_name = "PIN=CHANNEL", value_delimiter = ',')]
    map: Vec<String>,
    /// The analyser's sample rate [default: what the file states, or else its timescale]
    #[arg(long, value_name = "RATE", value_parser = sample_rate, allow_hyphen_values = true)]
    sample_rate: Option<f64>,
    #[command(flatten)]
    options: Options,
}

fn sample_rate(text: &str) -> Result<f64, String> {
    parse_hertz(text)
        .and_then(|hz| if hz >= 1.0 { Ok(hz) } else { Err("it must be at least 1Hz".into()) })
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let chip = args.options.chip()?;
    let cannot = || format!("cannot use {}", args.trace.display());
    let (header, mut trace) =
        text::open(&args.trace, MOST_MEBIBYTES).and_then(Trace::new).with_context(cannot)?;
    let probes = Probes::new(&*chip, &header, &args.map)?;
    let resolution = Resolution::new(header.tick_fs, args.sample_rate.or(header.sample_rate));
    let mut judge = Judge::new(&*chip, &probes, resolution);

    let size = args.trace.metadata().map_or(0, |file| file.len());
    let progress = output::progress(size, "{bytes} of {total_bytes}")?;
    let mut shown = 0;
    while let Some(change) = trace.next().with_context(cannot)? {
        judge.change(change);
        if trace.consumed() > shown + (1 << 20) {
            shown = trace.consumed();
            progress.set_position(shown);
        }
    }
    drop(progress);

    let findings = judge.finish(trace.time_ps());
    output::print(&report::text(&*chip, &args.options, &probes, &findings)?)?;
    Ok(if findings.passes() { Outcome::Success } else { Outcome::Failure })
}
