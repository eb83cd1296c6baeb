//! Gathering a file's lines into their mean, and leaving out one that is cut at either end.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::clipping::{flat_top, top_code};
use super::recording::Recording;
use super::row::Row;
use super::wanted::Wanted;
use crate::flags;
use crate::line::Mean;
use crate::quantity::{counted, figures};
use crate::spectrum::{CORRECTED, LIT, Quantity, SATURATED_FROM};

/// More kinds of flag than this are not counted.
const MOST_FLAGS: usize = 32;

/// What a layout takes for one line. It may be cut or damaged.
#[derive(Default)]
pub(super) struct Candidate {
    pub(super) first_row: u64,
    pub(super) last_row: u64,
    pub(super) values: Vec<f64>,
    /// What could not be read.
    pub(super) fault: Option<String>,
    /// Whether the file ends within its last row.
    pub(super) unended: bool,
    /// These two are only in the tool's own format.
    pub(super) exposure_ns: f64,
    pub(super) flags: Vec<String>,
}

impl Candidate {
    /// One that has no values yet.
    pub(super) fn in_row(row: &Row) -> Self {
        Self { first_row: row.number, last_row: row.number, unended: !row.ended, ..Self::default() }
    }

    fn place(&self) -> String {
        match (self.first_row, self.last_row) {
            (first, last) if first == last => format!("row {first}"),
            (first, last) => format!("the block in rows {first} to {last}"),
        }
    }

    /// Whether the value at `end` has lost digits: it has fewer than the same pixel of the line
    /// beside it, stands out from its neighbour, and differs from that line far more than any other.
    fn lacks_digits(&self, end: usize, beside: &[f64]) -> bool {
        if self.values.len() < 16 || self.values.len() != beside.len() {
            return false;
        }
        let digits = |value: f64| value.abs().max(1.0).log10().floor();
        let change = |at: usize| (self.values[at] - beside[at]).abs();
        let others = (0..beside.len()).filter(|&at| at != end).map(change).fold(2.0, f64::max);
        let inner = if end == 0 { 1 } else { end - 1 };
        let step = |line: &[f64]| (line[end] - line[inner]).abs();
        digits(self.values[end]) < digits(beside[end])
            && step(&self.values) > 2.0 * step(beside)
            && (4.0 * others..f64::INFINITY).contains(&change(end))
    }
}

pub(super) struct Gatherer<'a> {
    wanted: &'a Wanted<'a>,
    /// The length of a whole line. Unless a layout sets it, it is that of the first.
    pub(super) length: Option<usize>,
    pub(super) first_pixel: usize,
    pub(super) warnings: Vec<String>,
    /// The latest candidate waits, since only what follows shows whether it is the last.
    waiting: Option<Candidate>,
    previous: Option<Candidate>,
    lines: usize,
    mean: Mean,
    first_row: Option<u64>,
    last_row: u64,
    exposure_ns: f64,
    flagged: BTreeMap<String, usize>,
    /// The lowest code that a flag calls saturated.
    saturation: Option<f64>,
}

impl<'a> Gatherer<'a> {
    pub(super) fn new(wanted: &'a Wanted<'a>) -> Self {
        Self {
            wanted,
            length: wanted.length,
            first_pixel: 0,
            warnings: Vec::new(),
            waiting: None,
            previous: None,
            lines: 0,
            mean: Mean::default(),
            first_row: None,
            last_row: 0,
            exposure_ns: 0.0,
            flagged: BTreeMap::new(),
            saturation: None,
        }
    }

    pub(super) fn add(&mut self, next: Candidate) -> Result<()> {
        if let Some(line) = self.waiting.take() {
            let is_first = self.previous.is_none();
            let is_cut = line.first_row == 1 && line.lacks_digits(0, &next.values);
            self.settle(line, is_first, is_cut)?;
        }
        self.waiting = Some(next);
        Ok(())
    }

    fn settle(&mut self, line: Candidate, at_an_end: bool, is_cut_in_number: bool) -> Result<()> {
        let (found, length) = (line.values.len(), *self.length.get_or_insert(line.values.len()));
        if is_cut_in_number {
            self.leave_out(format!("{} seems to be cut within a number", line.place()));
        } else if at_an_end && found < length {
            let cut = || format!("{} is cut short, with {found} of {length} values", line.place());
            self.leave_out(line.fault.clone().unwrap_or_else(cut));
        } else {
            let is_lit = line.flags.iter().any(|flag| flag == LIT);
            if self.wanted.lines.is_none_or(|picks| picks.contains(self.lines, is_lit)) {
                self.check(&line, length)?;
                self.average(&line);
            }
            self.lines += 1;
        }
        self.previous = Some(line);
        Ok(())
    }

    pub(super) fn leave_out(&mut self, cause: String) {
        self.warnings.push(format!("{cause}, so it is left out"));
    }

    fn check(&self, line: &Candidate, length: usize) -> Result<()> {
        let cause = match &line.fault {
            Some(fault) => fault.clone(),
            None if line.values.len() == length => return Ok(()),
            None => {
                let found = counted(line.values.len(), "value");
                format!("{} has {found}, but a whole line has {length}", line.place())
            }
        };
        ensure!(self.lines > 0, cause);
        let (prefix, number) = (self.wanted.prefix, self.lines);
        bail!("{cause}; that is line {number}, which {prefix}line can leave out")
    }

    fn average(&mut self, line: &Candidate) {
        self.mean.add(&line.values);
        self.exposure_ns += line.exposure_ns;
        self.first_row.get_or_insert(line.first_row);
        self.last_row = line.last_row;
        for flag in &line.flags {
            if let Some(code) = flag.strip_prefix(SATURATED_FROM).and_then(|it| it.parse().ok()) {
                self.saturation = Some(self.saturation.unwrap_or(code).min(code));
            } else if self.flagged.len() < MOST_FLAGS || self.flagged.contains_key(flag) {
                *self.flagged.entry(flag.clone()).or_default() += 1;
            }
        }
    }

    pub(super) fn finish(mut self) -> Result<Recording> {
        let last = self.waiting.take().context("it has no numbers below its headings")?;
        let before = self.previous.take();
        let is_cut = before.as_ref().is_some_and(|before| {
            last.unended && last.lacks_digits(last.values.len().saturating_sub(1), &before.values)
        });
        self.settle(last, before.is_some(), is_cut)?;
        ensure!(self.lines > 0, "it has no whole line: {}", self.warnings.join("; "));
        ensure!(
            self.wanted.lines.is_none_or(|picks| picks.fits(self.lines)),
            "{}line reaches beyond its {}, numbered from 0",
            self.wanted.prefix,
            counted(self.lines, "line")
        );

        let (averaged, prefix) = (self.mean.count(), self.wanted.prefix);
        ensure!(
            averaged > 0,
            "it has no such line as {prefix}line asks for: a lit one is flagged {LIT}"
        );
        ensure!(
            self.flagged.remove(LIT).is_none_or(|lit| lit == averaged),
            "the strobe lit only some of its lines: give {prefix}line lit or {prefix}line unlit"
        );
        let exposure = Duration::from_nanos((self.exposure_ns / averaged as f64).round() as u64);
        let exposure = (!exposure.is_zero()).then_some(exposure);
        let corrected = self.all_have(CORRECTED)?;
        let mut quantity = if exposure.is_some() { Quantity::Codes } else { Quantity::Unknown };
        for ratio in Quantity::RATIOS {
            if self.all_have(&ratio.flag().unwrap_or_default())? {
                quantity = ratio;
            }
        }
        for (flag, &count) in &self.flagged {
            self.warnings.push(flags::tell(flag, count as u64, averaged as u64));
        }
        let of_raw_codes = || {
            let own = self.wanted.own_saturation.filter(|_| exposure.is_some());
            own.or(self.saturation).or_else(|| top_code(self.mean.highest())).filter(|_| !corrected)
        };
        let saturation = self.wanted.saturation.or_else(of_raw_codes);
        if let (None, false, Some(top)) = (saturation, corrected, flat_top(self.mean.highest())) {
            self.warnings.push(format!(
                "several peaks end at the same height, so they may be saturated; \
                 if they are, give --saturation {}",
                figures(top, 4)
            ));
        }
        Ok(Recording {
            line: self.mean.line(self.first_pixel, saturation.unwrap_or(f64::INFINITY)),
            lines: self.lines,
            averaged,
            quantity,
            exposure,
            corrected,
            rows: self.first_row.unwrap_or(self.last_row)..=self.last_row,
            warnings: self.warnings,
        })
    }

    /// Takes out a flag that says what the numbers are, so that all lines must have it or none.
    fn all_have(&mut self, flag: &str) -> Result<bool> {
        let Some(count) = self.flagged.remove(flag) else { return Ok(false) };
        ensure!(
            count == self.mean.count(),
            "only {count} of its lines are flagged {flag}: pick lines of one kind with {}line",
            self.wanted.prefix
        );
        Ok(true)
    }
}
