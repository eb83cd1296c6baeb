//! Value change dumps, streamed.
//!
//! sigrok's exports stray from IEEE 1364, and a strict parser rejects them: `META` rows come
//! before the header, names hold spaces, and analogue readings lie among the changes.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};

use super::text::{Rows, quoted};

mod header;
#[cfg(test)]
mod tests;

pub(crate) use header::{Channel, Header};

/// A channel's new level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) time_ps: u64,
    /// The channel's [`signal`](Channel::signal).
    pub(crate) signal: usize,
    /// None for `x` and `z`.
    pub(crate) high: Option<bool>,
}

/// The changes of a trace's one-bit channels, in order of time.
pub(crate) struct Trace<'a> {
    words: Words<'a>,
    signals: HashMap<String, usize>,
    tick_fs: u64,
    ticks: u64,
    time_ps: u64,
}

impl<'a> Trace<'a> {
    pub(crate) fn new(rows: Rows<'a>) -> Result<(Header, Self)> {
        let mut words = Words { rows, row: String::new(), at: 0, sigrok: false };
        let (header, signals) = header::read(&mut words)?;
        words.sigrok = header.from_sigrok;
        let tick_fs = header.tick_fs;
        Ok((header, Self { words, signals, tick_fs, ticks: 0, time_ps: 0 }))
    }

    /// How far the trace has been read, in picoseconds.
    pub(crate) fn time_ps(&self) -> u64 {
        self.time_ps
    }

    /// How far the trace has been read, in bytes.
    pub(crate) fn consumed(&self) -> u64 {
        self.words.rows.consumed()
    }

    pub(crate) fn next(&mut self) -> Result<Option<Change>> {
        match self.parse() {
            // A recording that was stopped ends in mid-word.
            Err(_) if self.words.cut_short() => Ok(None),
            other => other.with_context(|| format!("row {}", self.words.rows.number())),
        }
    }

    fn parse(&mut self) -> Result<Option<Change>> {
        while let Some(word) = self.words.next()? {
            let (kind, rest) = word.split_at_checked(1).unwrap_or_default();
            let (value, code) = match kind {
                "#" => {
                    let ticks = rest.parse().ok().filter(|&ticks| ticks >= self.ticks);
                    self.ticks = ticks.with_context(|| {
                        format!("{} is not a time from #{} on", quoted(word), self.ticks)
                    })?;
                    let time_ps = u128::from(self.ticks) * u128::from(self.tick_fs) / 1000;
                    let time_ps = u64::try_from(time_ps).ok().filter(|&ps| ps < 1 << 63);
                    self.time_ps = time_ps.context("the time is over the limit of 100 days")?;
                    continue;
                }
                "$" => {
                    if !rest.starts_with("dump") && rest != "end" {
                        self.words.section()?;
                    }
                    continue;
                }
                "b" | "B" | "r" | "R" | "s" | "S" => {
                    let value = rest.bytes().last().filter(|_| kind.eq_ignore_ascii_case("b"));
                    (value, self.words.next()?.context("a value has no identifier")?)
                }
                // The letters beyond x and z are VHDL's.
                _ if !kind.is_empty() && "01xXzZuUwWlLhH-".contains(kind) => {
                    (kind.bytes().next(), rest)
                }
                _ => bail!("{} is neither a time nor a value", quoted(word)),
            };
            let Some(&signal) = self.signals.get(code) else {
                bail!("the identifier {} was not declared", quoted(code));
            };
            let high = match value {
                Some(b'1' | b'h' | b'H') => Some(true),
                Some(b'0' | b'l' | b'L') => Some(false),
                _ => None,
            };
            return Ok(Some(Change { time_ps: self.time_ps, signal, high }));
        }
        Ok(None)
    }
}

struct Words<'a> {
    rows: Rows<'a>,
    row: String,
    at: usize,
    /// Whether to pass over the rows that sigrok prints among the changes.
    sigrok: bool,
}

impl Words<'_> {
    fn next(&mut self) -> Result<Option<&str>> {
        let is_space = |c: char| c.is_whitespace() || c == '\u{1a}';
        loop {
            let rest = self.row[self.at..].trim_start_matches(is_space);
            if !rest.is_empty() {
                let start = self.row.len() - rest.len();
                self.at = start + rest.find(is_space).unwrap_or(rest.len());
                return Ok(Some(&self.row[start..self.at]));
            }
            self.at = 0;
            if !self.rows.read(&mut self.row)? {
                return Ok(None);
            }
            let row = self.row.trim_start();
            if self.sigrok && !row.starts_with(['#', '$']) {
                let remark = row.starts_with("META ") || row.starts_with("FRAME-");
                if remark || row.trim_end().contains(": ") {
                    self.row.clear();
                }
            }
        }
    }

    /// The words up to `$end`, or the first few of them.
    fn section(&mut self) -> Result<Vec<String>> {
        let (start, mut words) = (self.rows.number(), Vec::new());
        loop {
            match self
                .next()?
                .with_context(|| format!("the section in row {start} has no `$end`"))?
            {
                "$end" => return Ok(words),
                word if words.len() < 32 => words.push(word.chars().take(256).collect()),
                _ => {}
            }
        }
    }

    /// Whether the word last read ran into the end of the file.
    fn cut_short(&self) -> bool {
        !self.rows.ended() && self.at > 0 && self.at == self.row.len()
    }
}
