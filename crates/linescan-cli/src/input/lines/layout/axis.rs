//! A table's column of pixel numbers or wavelengths, which shows where each line begins.

use super::contract::usual_length;
use crate::input::lines::cells::Cells;
use crate::input::lines::number::guess;

/// A column that turns more often than this is no axis.
const LEAST_LENGTH: usize = 8;

pub(super) struct Axis {
    column: usize,
    /// The value that it goes back to, and after how many rows, if it ever does.
    cycle: Option<(f64, usize)>,
}

impl Axis {
    /// The axis of the column `values`. One that starts again is preferred, since a column of times
    /// may run evenly on through many lines.
    pub(super) fn among(rows: &[&Cells], values: usize) -> Option<Self> {
        let columns = (0..rows.first()?.len().min(4)).filter(|&column| column != values);
        columns
            .filter_map(|column| Self::in_column(rows, column))
            .min_by_key(|axis| axis.cycle.is_none())
    }

    fn in_column(rows: &[&Cells], column: usize) -> Option<Self> {
        let values = Vec::from_iter(rows.iter().filter_map(|row| guess(row.get(column)?)));
        let mut steps = Vec::from_iter(values.windows(2).map(|pair| pair[1] - pair[0]));
        steps.sort_by(f64::total_cmp);
        let usual = *steps.get(steps.len() / 2)?;
        let sweeps =
            Vec::from_iter(values.chunk_by(|a, b| (0.25..4.0).contains(&((b - a) / usual))));
        let length = usual_length(sweeps.iter().map(|sweep| sweep.len()));
        let start = sweeps.get(1).map(|sweep| sweep[0]);
        let goes_back = start.is_none_or(|start| (start - values[0]) / usual <= 0.0);
        let repeats = sweeps[1..].iter().all(|sweep| Some(sweep[0]) == start);
        (length >= LEAST_LENGTH && goes_back && repeats)
            .then_some(Self { column, cycle: start.map(|start| (start, length)) })
    }

    pub(super) fn length(&self) -> Option<usize> {
        self.cycle.map(|(_, length)| length)
    }

    pub(super) fn begins_at(&self, row: &Cells) -> bool {
        let value = || row.get(self.column).and_then(|cell| guess(cell));
        self.cycle.is_some_and(|(start, _)| value() == Some(start))
    }
}
