//! What a way of laying lines out in a file must provide.

use anyhow::Result;

use crate::input::lines::gather::Gatherer;
use crate::input::lines::row::Row;

pub(in crate::input::lines) trait Layout {
    /// Reads one more row. False means that the rest of the file is something else.
    fn read(&mut self, row: &Row, lines: &mut Gatherer) -> Result<bool>;

    /// Hands over the line that is still open.
    fn finish(&mut self, _lines: &mut Gatherer) -> Result<()> {
        Ok(())
    }
}

/// The length that most of the values belong to.
pub(super) fn usual_length(lengths: impl Iterator<Item = usize>) -> usize {
    let mut totals = std::collections::BTreeMap::new();
    lengths.for_each(|length| *totals.entry(length).or_insert(0) += length);
    totals.into_iter().max_by_key(|&(_, total)| total).map_or(0, |(length, _)| length)
}
