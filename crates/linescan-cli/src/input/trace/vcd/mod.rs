//! Value change dumps.
//!
//! sigrok's exports stray from IEEE 1364, and a strict parser rejects them: `META` rows come
//! before the header, names hold spaces, and analogue readings lie among the changes.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};

use super::contents::{Change, Changes, Header, within_limit};
use crate::input::text::{Rows, quoted};

mod header;
mod words;

use words::Words;

/// Whether a dump's first section is in `row`.
pub(super) fn begins_in(row: &str) -> bool {
    let keywords = ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];
    row.split_whitespace().any(|word| keywords.iter().any(|it| it.eq_ignore_ascii_case(word)))
}

pub(super) struct Dump<'a> {
    words: Words<'a>,
    signals: HashMap<String, usize>,
    tick_fs: u64,
    ticks: u64,
    time_ps: u64,
    /// The value last read.
    digits: Vec<u8>,
}

impl<'a> Dump<'a> {
    pub(super) fn new(rows: Rows<'a>, first_row: String) -> Result<(Header, Self)> {
        let mut words = Words::new(rows, first_row);
        let (header, signals) = header::read(&mut words)?;
        let tick_fs = header.tick_fs;
        Ok((header, Self { words, signals, tick_fs, ticks: 0, time_ps: 0, digits: Vec::new() }))
    }

    /// Reads up to the next value, and returns its signal.
    fn parse(&mut self) -> Result<Option<usize>> {
        self.digits.clear();
        while let Some(word) = self.words.next()? {
            let (kind, rest) = word.split_at_checked(1).unwrap_or_default();
            let code = match kind {
                "#" => {
                    let ticks = rest.parse().ok().filter(|&ticks| ticks >= self.ticks);
                    self.ticks = ticks.with_context(|| {
                        format!("{} is not a time from #{} on", quoted(word), self.ticks)
                    })?;
                    self.time_ps =
                        within_limit(u128::from(self.ticks) * u128::from(self.tick_fs) / 1000)?;
                    continue;
                }
                "$" => {
                    if !rest.starts_with("dump") && rest != "end" {
                        self.words.section()?;
                    }
                    continue;
                }
                "b" | "B" | "r" | "R" | "s" | "S" => {
                    if kind.eq_ignore_ascii_case("b") {
                        self.digits.extend(rest.bytes());
                    }
                    self.words.next()?.context("a value has no identifier")?
                }
                // The letters beyond x and z are VHDL's.
                _ if !kind.is_empty() && "01xXzZuUwWlLhH-".contains(kind) => {
                    self.digits.extend(kind.bytes());
                    rest
                }
                _ => bail!("{} is neither a time nor a value", quoted(word)),
            };
            let Some(&signal) = self.signals.get(code) else {
                bail!("the identifier {} was not declared", quoted(code));
            };
            return Ok(Some(signal));
        }
        Ok(None)
    }
}

impl Changes for Dump<'_> {
    fn next(&mut self) -> Result<Option<Change<'_>>> {
        let signal = match self.parse() {
            // A recording that was stopped ends in mid-word.
            Err(_) if self.words.cut_short() => None,
            other => other.with_context(|| format!("row {}", self.words.rows.number()))?,
        };
        Ok(signal.map(|signal| Change { time_ps: self.time_ps, signal, digits: &self.digits }))
    }

    fn time_ps(&self) -> u64 {
        self.time_ps
    }

    fn consumed(&self) -> u64 {
        self.words.rows.consumed()
    }
}
