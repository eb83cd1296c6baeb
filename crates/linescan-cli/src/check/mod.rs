//! `linescan check`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::input::text;
use crate::input::trace::{self, Header};
use crate::quantity::parse_hertz;
use crate::sensor::{Chip, Options};
use crate::{Outcome, output};

mod findings;
mod grid;
mod judge;
mod margins;
mod names;
mod notes;
mod probes;
mod report;
mod samples;
mod seen;

use findings::Findings;
use judge::Judge;
use margins::Resolution;
use probes::Probes;

const MOST_MEBIBYTES: u64 = 1 << 16;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A value change dump, from sigrok-cli, PulseView, a simulator or `linescan capture --vcd`;
    /// or the CSV file that Saleae Logic exports
    #[arg(value_name = "TRACE")]
    trace: PathBuf,
    /// The channel of each pin that is not named after it, as in CLK=D0,SI=D1. `!D0` is a channel
    /// inverted, `PORTB[3]` a bit of a vector, `tb.dut.CLK` a channel in a scope; `high` and `low`
    /// are straps; `none` leaves a pin out
    #[arg(long, value_name = "PIN=CHANNEL", value_delimiter = ',')]
    map: Vec<String>,
    /// The analyser's sample rate [default: what the file states, or its edges show]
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
    let (header, probes, mut findings) = play(args, &*chip, args.sample_rate)?;

    // A grid is known only at the end of the trace, and a pipe cannot be read again.
    let is_stated = args.sample_rate.or(header.sample_rate).is_some();
    let evident = findings.grid.filter(|grid| grid.is_evident);
    let grid = evident.or(findings.excusing_grid().filter(|_| header.from_analyser));
    if let Some(grid) = grid.filter(|_| !is_stated && args.trace.is_file()) {
        (_, _, findings) = play(args, &*chip, Some(1e12 / grid.step_ps))?;
        findings.is_recognised = true;
    }
    output::print(&report::text(&*chip, &args.options, &probes, &findings)?)?;
    Ok(if findings.passes() { Outcome::Success } else { Outcome::Failure })
}

/// Plays the whole trace to the chip's model.
fn play(args: &Args, chip: &dyn Chip, rate: Option<f64>) -> Result<(Header, Probes, Findings)> {
    let cannot = || format!("cannot use {}", args.trace.display());
    let (header, mut changes) =
        text::open(&args.trace, MOST_MEBIBYTES).and_then(trace::read).with_context(cannot)?;
    let probes = Probes::new(chip, &header, &args.map)?;
    let resolution = Resolution::new(header.tick_fs, rate.or(header.sample_rate));
    let mut judge = Judge::new(chip, &probes, resolution);

    let size = args.trace.metadata().map_or(0, |file| file.len());
    let progress = output::progress(size, "{bytes} of {total_bytes}")?;
    let mut shown = 0;
    while let Some(change) = changes.next().with_context(cannot)? {
        judge.change(change);
        if changes.consumed() > shown + (1 << 20) {
            shown = changes.consumed();
            progress.set_position(shown);
        }
    }
    let findings = Findings { is_shifted: changes.is_shifted(), ..judge.finish(changes.time_ps()) };
    Ok((header, probes, findings))
}
