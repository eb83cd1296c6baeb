//! What parts one line from the next, where a line takes many rows.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};

use super::contract::usual_length;
use crate::input::lines::row::Row;
use crate::input::lines::wanted::{Wanted, is_round};

/// Blank rows that come more often than this only space the numbers out.
const LEAST_BLOCK: usize = 8;

/// A row of the sample, and how many values it adds. A row of words adds none.
pub(super) type Counted<'a> = (&'a Row, usize);

#[derive(Default)]
pub(super) struct Parting {
    /// The [`pattern`]s of the rows of words that stand between lines, such as `Frame 12`.
    labels: BTreeSet<String>,
    pub(super) at_blanks: bool,
    /// The length of a whole line, if the sample shows it.
    pub(super) length: Option<usize>,
}

impl Parting {
    /// `continues` says that an axis runs on through all the rows, so that they are one line.
    pub(super) fn of(
        rows: &[Counted],
        is_whole: bool,
        continues: bool,
        wanted: &Wanted,
    ) -> Result<Self> {
        let mut parting = Self { labels: labels(rows), ..Self::default() };
        let joined = parting.lengths(rows);
        parting.at_blanks = true;
        let parted = parting.lengths(rows);
        parting.at_blanks = match wanted.likely_length() {
            _ if continues => false,
            _ if parted == joined => true,
            Some(length) if joined.contains(&length) => false,
            Some(length) if parted.contains(&length) => true,
            _ if joined.len() > 1 || wanted.length.is_some() => false,
            _ => blanks_part(&parted)?,
        };
        let lengths = if parting.at_blanks { parted } else { joined };
        parting.length = (!continues && (is_whole || lengths.len() > 2)).then(|| {
            wanted
                .expected
                .filter(|it| lengths.contains(it))
                .unwrap_or_else(|| usual_length(lengths.into_iter()))
        });
        Ok(parting)
    }

    pub(super) fn is_label(&self, row: &Row) -> bool {
        self.labels.contains(&pattern(row))
    }

    /// The length of each block, up to the first words that are no label.
    pub(super) fn lengths(&self, rows: &[Counted]) -> Vec<usize> {
        let (mut lengths, mut open) = (Vec::new(), 0);
        for group in groups(rows).skip_while(|group| is_words(group)) {
            if is_words(group)
                && group.iter().all(|(row, _)| row.is_comment() && !self.is_label(row))
            {
                continue;
            }
            if is_words(group) && !group.iter().any(|(row, _)| self.is_label(row)) {
                break;
            }
            for &(row, values) in group {
                if open > 0 && (values == 0 || (self.at_blanks && opens_block(row))) {
                    lengths.push(std::mem::take(&mut open));
                }
                open += values;
            }
        }
        lengths.extend((open > 0).then_some(open));
        lengths
    }
}

/// Whether a blank row, or the bracket of a new list, comes before a row's values.
pub(super) fn opens_block(row: &Row) -> bool {
    row.after_blank || row.text.trim_start().starts_with('[')
}

/// Runs of rows that are all words or all values.
fn groups<'a, 'b>(rows: &'a [Counted<'b>]) -> impl Iterator<Item = &'a [Counted<'b>]> {
    rows.chunk_by(|a, b| (a.1 == 0) == (b.1 == 0))
}

fn is_words(group: &[Counted]) -> bool {
    group.iter().all(|&(_, values)| values == 0)
}

/// A row without what changes from one line to the next.
fn pattern(row: &Row) -> String {
    row.text.replace(|c: char| c.is_ascii_digit() || c.is_whitespace(), "")
}

/// The words that come again and again, or once between two blocks that are alike.
fn labels(rows: &[Counted]) -> BTreeSet<String> {
    let patterns = |group: &[Counted]| BTreeSet::from_iter(group.iter().map(|it| pattern(it.0)));
    let groups = Vec::from_iter(groups(rows));
    let mut counts = BTreeMap::new();
    for pattern in groups.iter().filter(|group| is_words(group)).flat_map(|group| patterns(group)) {
        *counts.entry(pattern).or_insert(0) += 1;
    }
    let mut labels = BTreeSet::from_iter(counts.into_iter().filter(|it| it.1 > 1).map(|it| it.0));
    let has_title = groups.first().is_some_and(|group| is_words(group));
    if let [first, between, second] = groups[usize::from(has_title).min(groups.len())..] {
        // Under a title, other words may be the heading of other numbers.
        let is_rule = between.iter().all(|(row, _)| !row.text.contains(char::is_alphabetic));
        if first.len() == second.len() && (!has_title || is_rule) {
            labels.extend(patterns(between));
        }
    }
    labels
}

/// Whether blocks of these lengths are lines, and not one line with stray blank rows.
fn blanks_part(lengths: &[usize]) -> Result<bool> {
    let (usual, total) = (usual_length(lengths.iter().copied()), lengths.iter().sum());
    let whole = lengths.iter().filter(|&&length| length == usual).count();
    if usual < LEAST_BLOCK || whole > 1 {
        return Ok(usual >= LEAST_BLOCK);
    }
    if is_round(usual) == is_round(total) {
        bail!(
            "blank rows part it into blocks of unequal length: give --line-length {total} if it is \
             one line, or --line-length {usual} if it is a log that is cut short"
        );
    }
    Ok(is_round(usual))
}
