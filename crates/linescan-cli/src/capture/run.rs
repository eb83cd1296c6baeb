//! The lines of one capture, from the feed to the files and the report.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use linescan_core::pipeline::Signal;
use linescan_core::{Flags, LineInfo};

use super::args::Args;
use super::calibration::Calibration;
use super::diagnosis::Patient;
use super::features::Features;
use super::sinks::Sinks;
use crate::interrupt;
use crate::output::{self, remark, terminal};
use crate::quantity::{counted, time};
use crate::source::contract::{Facts, Feed, Missed};

/// The flags that stand for a broken rule of the datasheet.
const BREACHES: Flags = Flags::SLOW_CLOCK.union(Flags::EXPOSURE_TOO_LONG);

pub(super) struct Run<'a> {
    pub(super) args: &'a Args,
    pub(super) facts: Facts,
    calibration: Calibration,
    sinks: Sinks,
    /// The last whole line: as it was read, as it is shown, and its facts.
    pub(super) raw: Vec<u16>,
    pub(super) line: Vec<Signal>,
    last: Option<LineInfo>,
    pub(super) lines: u64,
    /// How many lines had each flag, by its bits.
    flagged: BTreeMap<u16, u64>,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        args: &'a Args,
        facts: Facts,
        calibration: Calibration,
        sinks: Sinks,
    ) -> Self {
        let (raw, line) = (vec![0; facts.pixels], vec![Signal::ZERO; facts.pixels]);
        let flagged = BTreeMap::new();
        Self { args, facts, calibration, sinks, raw, line, last: None, lines: 0, flagged }
    }

    pub(super) fn has_breach(&self) -> bool {
        self.flagged.keys().any(|&bits| BREACHES.bits() & bits != 0)
    }

    /// Saves and shows the lines that there are, and returns what failed.
    pub(super) fn finish(mut self) -> Vec<anyhow::Error> {
        let saturation =
            if self.calibration.corrects() { u16::MAX } else { self.facts.levels.saturation };
        let features = Features::find(&self.line, self.args, saturation);
        let sinks = std::mem::take(&mut self.sinks);
        let mut errors = sinks.finish(&self.line, &self.title(), &features.marks);
        if self.last.is_some() {
            errors.extend(self.show(&features).err());
            self.warn();
        }
        errors
    }

    pub(super) fn record(&mut self, feed: &mut dyn Feed) -> Result<()> {
        let wanted = self.args.lines.unwrap_or(1);
        let progress = output::progress(wanted, "{human_pos} of {human_len} lines")?;
        while self.lines < wanted {
            if self.take(feed)?.is_none() {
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
    pub(super) fn take(&mut self, feed: &mut dyn Feed) -> Result<Option<LineInfo>> {
        let mut raw = vec![0; self.raw.len()];
        let info = match feed.take(&mut raw) {
            Ok(info) => info,
            Err(_) if interrupt::requested() => return Ok(None),
            Err(Missed { cause, was_read }) => {
                let hint = self.diagnose(&raw).filter(|_| was_read).map(|hint| format!("; {hint}"));
                bail!("line {} failed: {cause}{}", self.lines, hint.unwrap_or_default());
            }
        };
        self.calibration.apply(&raw, &mut self.line)?;
        (self.raw, self.last) = (raw, Some(info));
        self.sinks.push(self.lines, &info, &self.line)?;
        self.lines += 1;
        info.flags().iter().for_each(|flag| *self.flagged.entry(flag.bits()).or_default() += 1);
        Ok(Some(info))
    }

    pub(super) fn title(&self) -> String {
        let exposure = time(self.last.map_or(self.facts.exposure, |info| info.exposure()));
        let corrected = if self.calibration.corrects() { ", corrected" } else { "" };
        format!("{}, exposure {exposure}{corrected}", self.facts.description)
    }

    pub(super) fn diagnose(&self, line: &[u16]) -> Option<String> {
        let Facts { levels, weaknesses, noisy, .. } = self.facts;
        Patient { line, levels, weaknesses, noisy }.diagnose()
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
    }
}
