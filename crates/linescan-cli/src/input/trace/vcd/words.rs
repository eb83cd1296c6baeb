//! A dump, a word at a time.

use anyhow::{Context, Result};

use crate::input::text::Rows;

pub(super) struct Words<'a> {
    pub(super) rows: Rows<'a>,
    row: String,
    at: usize,
    /// Whether to pass over the rows that sigrok prints among the changes.
    pub(super) sigrok: bool,
}

impl<'a> Words<'a> {
    /// The words of `row`, and then those of `rows`.
    pub(super) fn new(rows: Rows<'a>, row: String) -> Self {
        Self { rows, row, at: 0, sigrok: false }
    }

    pub(super) fn next(&mut self) -> Result<Option<&str>> {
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
    pub(super) fn section(&mut self) -> Result<Vec<String>> {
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
    pub(super) fn cut_short(&self) -> bool {
        !self.rows.ended() && self.at > 0 && self.at == self.row.len()
    }
}
