//! `linescan capture`.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use linescan_core::pipeline::Signal;
use linescan_core::{Error, Flags, LineInfo};

use crate::board::Driver;
use crate::output::{self, remark, terminal};
use crate::quantity::{counted, hertz, time};
use crate::sensor::Chip;
use crate::tally::Tally;
use crate::{Outcome, interrupt};

mod args;
mod calibration;
mod diagnosis;
mod features;
mod live;
mod scene;
mod sinks;
mod source;

pub(crate) use args::Args;
use calibration::Calibration;
use diagnosis::Patient;
pub(crate) use diagnosis::Weaknesses;
use features::Features;
use sinks::Sinks;
use source::Source;

/// The flags that stand for a broken rule of the datasheet.
const BREACHES: Flags = Flags::SLOW_CLOCK.union(Flags::EXPOSURE_TOO_LONG);

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let chip = args.options.chip()?;
    let source = Source::new(args, &*chip)?;
    let calibration = Calibration::new(args, chip.pixels(), source.levels, source.exposure)?;
    if args.live {
        live::check_terminal()?;
    }
    interrupt::catch()?;
    let sinks = Sinks::reserve(args, calibration.corrects())?;

    // The request stands. Whatever goes wrong from here on is a failed capture.
    let mut run = Run {
        args,
        chip: &*chip,
        source,
        calibration,
        raw: vec![0; chip.pixels()],
        line: vec![Signal::ZERO; chip.pixels()],
        last: None,
        lines: 0,
        flagged: BTreeMap::new(),
        broken: Tally::default(),
    };
    let errors = run.all(sinks);
    errors.iter().for_each(|error| remark("error", format_args!("{error:#}")));
    let breached = run.flagged.keys().any(|&bits| BREACHES.bits() & bits != 0);
    let failed = !errors.is_empty() || !run.broken.0.is_empty() || breached;
    Ok(if failed { Outcome::Failure } else { Outcome::Success })
}

struct Run<'a> {
    args: &'a Args,
    chip: &'a dyn Chip,
    source: Source,
    calibration: Calibration,
    /// The last whole line: as it was read, as it is shown, and its facts.
    raw: Vec<u16>,
    line: Vec<Signal>,
    last: Option<LineInfo>,
    lines: u64,
    /// How many lines had each flag, by its bits.
    flagged: BTreeMap<u16, u64>,
    broken: Tally,
}

impl Run<'_> {
    /// Takes the lines, then saves and shows those that there are, and returns what failed.
    fn all(&mut self, mut sinks: Sinks) -> Vec<anyhow::Error> {
        let taken = self.source.open(self.chip).and_then(|mut driver| {
            sinks.start(self.source.bench())?;
            if self.args.live {
                live::watch(self, &mut driver, &mut sinks)
            } else {
                self.record(&mut driver, &mut sinks)
            }
        });
        let saturation =
            if self.calibration.corrects() { u16::MAX } else { self.source.levels.saturation };
        let features = Features::find(&self.line, self.args, saturation);
        let mut errors = Vec::from_iter(taken.err());
        errors.extend(sinks.finish(
            self.source.bench(),
            &self.line,
            &self.title(),
            &features.marks,
        ));
        if self.last.is_some() {
            errors.extend(self.show(&features).err());
            self.warn();
        }
        errors
    }

    fn record(&mut self, driver: &mut Driver, sinks: &mut Sinks) -> Result<()> {
        let wanted = self.args.lines.unwrap_or(1);
        let progress = output::progress(wanted, "{human_pos} of {human_len} lines")?;
        while self.lines < wanted {
            if self.take(driver, sinks)?.is_none() {
                bail!(
                    "interrupted after {} of {wanted}, which are kept",
                    counted(self.lines, "line")
                );
            }
            progress.inc(1);
        }
        Ok(())
    }

    /// Takes a line and saves it, unless the run is interrupted.
    fn take(&mut self, driver: &mut Driver, sinks: &mut Sinks) -> Result<Option<LineInfo>> {
        let mut raw = vec![0; self.raw.len()];
        let info =
            if self.args.streams() { driver.next_line(&mut raw) } else { driver.capture(&mut raw) };
        if let Some(bench) = self.source.bench() {
            bench.take_scans();
            bench.take_violations().into_iter().for_each(|violation| self.broken.add(violation));
        }
        let info = match info {
            Ok(info) => info,
            Err(_) if interrupt::requested() => return Ok(None),
            Err(error) => {
                // Such a line was read all the same, and may show which wire is at fault.
                let read = matches!(error, Error::Unproven);
                let hint = self.diagnose(&raw).filter(|_| read).map(|hint| format!("; {hint}"));
                bail!("line {} failed: {error}{}", self.lines, hint.unwrap_or_default());
            }
        };
        self.calibration.apply(&raw, &mut self.line)?;
        (self.raw, self.last) = (raw, Some(info));
        sinks.push(self.lines, &info, &self.line)?;
        self.lines += 1;
        info.flags().iter().for_each(|flag| *self.flagged.entry(flag.bits()).or_default() += 1);
        Ok(Some(info))
    }

    fn title(&self) -> String {
        let simulated = if self.args.board.is_none() { " (simulated)" } else { "" };
        let clock = hertz(self.source.settings.clock.as_hz().into());
        let exposure = time(self.last.map_or(self.source.exposure, |info| info.exposure()));
        let corrected = if self.calibration.corrects() { ", corrected" } else { "" };
        format!(
            "{}{simulated}, clock {clock}, exposure {exposure}{corrected}",
            self.chip.describe()
        )
    }

    fn diagnose(&self, line: &[u16]) -> Option<String> {
        let (levels, weaknesses) = (self.source.levels, self.chip.weaknesses());
        Patient { line, levels, weaknesses, noisy: self.args.noise == args::Switch::On }.diagnose()
    }

    fn show(&self, features: &Features) -> Result<()> {
        let mut text = format!("{}: {}\n", self.title(), counted(self.lines, "line"));
        if self.args.output.is_empty() {
            let (columns, rows) = terminal::size();
            text += &(terminal::plot(&self.line, columns, rows.saturating_sub(4).min(19))
                .join("\n")
                + "\n");
        }
        output::print(&(text + &features.text))
    }

    fn warn(&self) {
        if let Some(diagnosis) = self.diagnose(&self.raw) {
            remark("warning", diagnosis);
        }
        for (&bits, count) in &self.flagged {
            let flag = Flags::from_bits_retain(bits);
            let meaning = match flag {
                Flags::OVERRUN => ": the board was too slow for the exposure that was set",
                Flags::SLOW_CLOCK => ": the clock stalled, or the ADC is too slow for this sensor",
                Flags::EXPOSURE_TOO_LONG => ": the exposure was longer than the datasheet allows",
                _ => "",
            };
            let kind = if BREACHES.contains(flag) { "error" } else { "warning" };
            remark(
                kind,
                format!("{count} of {} flagged {flag}{meaning}", counted(self.lines, "line")),
            );
        }
        if !self.broken.0.is_empty() {
            remark(
                "error",
                format!("the simulated sensor saw broken rules:\n{}", self.broken).trim_end(),
            );
        }
    }
}
