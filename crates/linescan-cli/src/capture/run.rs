//! The lines of one capture, from the feed to the files and the report.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use linescan_core::{Flags, LineInfo};

use super::args::Args;
use super::diagnosis::Patient;
use super::sinks::Sinks;
use crate::flags::{self, BREACHES};
use crate::interrupt;
use crate::line::{Line, Mean};
use crate::measure::{Recipe, Report};
use crate::output::{self, remark};
use crate::quantity::{counted, time};
use crate::source::contract::{Facts, Feed, Missed, Taken};
use crate::spectrum::Spectrum;

pub(super) struct Run<'a> {
    pub(super) args: &'a Args,
    pub(super) facts: Facts,
    /// The lowest code that is saturated.
    saturation: f64,
    recipe: Recipe,
    sinks: Sinks,
    /// The last line as it was read.
    pub(super) raw: Vec<u16>,
    is_unlit_on_purpose: bool,
    /// The last result, which may be the mean of many lines, and its facts.
    pub(super) spectrum: Spectrum,
    last: Option<LineInfo>,
    /// How many results there are, and how many lines were read.
    pub(super) lines: u64,
    read: u64,
    /// How many were lost between them.
    missed: u64,
    /// How many lines had each flag, by its bits.
    flagged: BTreeMap<u16, u64>,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        args: &'a Args,
        facts: Facts,
        saturation: f64,
        recipe: Recipe,
        sinks: Sinks,
    ) -> Self {
        Self {
            args,
            raw: vec![0; facts.pixels],
            is_unlit_on_purpose: false,
            facts,
            saturation,
            recipe,
            sinks,
            spectrum: Spectrum::default(),
            last: None,
            lines: 0,
            read: 0,
            missed: 0,
            flagged: BTreeMap::new(),
        }
    }

    pub(super) fn has_breach(&self) -> bool {
        self.flagged.keys().any(|&bits| BREACHES.bits() & bits != 0)
    }

    /// Saves and shows the lines that there are, and returns what failed.
    pub(super) fn finish(mut self) -> Vec<anyhow::Error> {
        if self.last.is_none() {
            return Vec::new();
        }
        let (sinks, title) = (std::mem::take(&mut self.sinks), self.title());
        let report = Report::new(&self.spectrum, &self.args.measure);
        let mut errors = sinks.finish(&report.sheet(&title));
        let heading = format!("{title}: {}", counted(self.lines, "line"));
        let (averaged, plot) = (self.args.average.into(), self.args.output.is_empty());
        errors.extend(report.print(&heading, self.read, averaged, plot).err());
        report.warn_of_gaps();
        self.warn();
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

    /// Takes the lines of one result and saves it, unless the run is interrupted. It returns the
    /// facts of the last of them.
    pub(super) fn take(&mut self, feed: &mut dyn Feed) -> Result<Option<LineInfo>> {
        let Some(Taken { info: first, is_lit, .. }) = self.read_line(feed)? else {
            return Ok(None);
        };
        let (mut mean, mut latest) = (Mean::default(), first);
        let (mut exposure, mut flags) = (first.exposure(), first.flags());
        mean.add(&self.raw);
        for _ in 1..self.args.average {
            let Some(Taken { info, .. }) = self.read_line(feed)? else { return Ok(None) };
            mean.add(&self.raw);
            (latest, exposure, flags) = (info, exposure + info.exposure(), flags | info.flags());
        }
        let mut line = mean.line(0, self.saturation);
        if self.args.average > 1 {
            // The mean of codes that are only sometimes saturated would look like any other.
            line = Line::new(0, line.marked());
        }
        self.spectrum = self.recipe.apply(&line)?;
        let info =
            LineInfo::new(first.sequence(), first.timestamp(), exposure / self.args.average, flags);
        self.last = Some(info);
        self.sinks.push(self.lines, &info, is_lit, &self.spectrum)?;
        self.lines += 1;
        Ok(Some(latest))
    }

    fn read_line(&mut self, feed: &mut dyn Feed) -> Result<Option<Taken>> {
        let mut raw = vec![0; self.raw.len()];
        let taken @ Taken { info, missed, is_lit } = match feed.take(&mut raw) {
            Ok(taken) => taken,
            Err(_) if interrupt::requested() => return Ok(None),
            Err(Missed { cause, was_read }) => {
                let hint = self.diagnose(&raw).filter(|_| was_read).map(|hint| format!("; {hint}"));
                bail!("line {} failed: {cause}{}", self.read, hint.unwrap_or_default());
            }
        };
        self.raw = raw;
        self.is_unlit_on_purpose = self.facts.alternates && !is_lit;
        self.read += 1;
        self.missed += u64::from(missed);
        info.flags().iter().for_each(|flag| *self.flagged.entry(flag.bits()).or_default() += 1);
        Ok(Some(taken))
    }

    pub(super) fn title(&self) -> String {
        let exposure = time(self.last.map_or(self.facts.exposure, |info| info.exposure()));
        let mut title = format!("{}, exposure {exposure}", self.facts.description);
        if self.args.average > 1 {
            title += &format!(", mean of {}", self.args.average);
        }
        if self.spectrum.quantity.is_ratio() {
            title.extend([", ", self.spectrum.quantity.name()]);
        } else if self.recipe.corrects() {
            title += ", corrected";
        }
        title
    }

    pub(super) fn diagnose(&self, line: &[u16]) -> Option<String> {
        let Facts { levels, weaknesses, noisy, .. } = self.facts;
        Patient { line, levels, weaknesses, noisy }.diagnose()
    }

    fn warn(&self) {
        if let Some(diagnosis) = self.diagnose(&self.raw).filter(|_| !self.is_unlit_on_purpose) {
            remark("warning", diagnosis);
        }
        for (&bits, &count) in &self.flagged {
            let flag = Flags::from_bits_retain(bits);
            let kind = if BREACHES.contains(flag) { "error" } else { "warning" };
            remark(kind, flags::tell(&flag.to_string(), count, self.read));
        }
        if self.missed > 0 {
            remark("warning", format_args!("the gaps come to {}", counted(self.missed, "line")));
        }
    }
}
