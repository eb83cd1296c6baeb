//! When things happen in a compiled pass. Times are cycles from its start.

use linescan_core::engine::Record;

use crate::rate::Rate;

/// When an exposure opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    /// In an earlier pass.
    Earlier,
    At(u64),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    /// When the exposure that it reads opened and closed.
    pub(crate) closed: Option<(Opening, u64)>,
    /// When its last conversion is on its way.
    pub(crate) done: u64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) first: Line,
    /// A stream's second line, and the period with which it repeats.
    pub(crate) later: Option<(Line, u64)>,
    /// How many raw values each line has.
    pub(crate) conversions: u32,
    /// The last opening of the first line.
    pub(crate) opened: Opening,
    /// Whether each later line opens an exposure of its own.
    pub(crate) reopens: bool,
    /// The levels that the input should have, if it is read.
    pub(crate) expected: Option<u32>,
    /// How long an earlier pass's exposure should have been open at the start, for no wait.
    pub(crate) wants_open_for: u64,
}

impl Plan {
    /// How many lines are done. The hardware only tells whether that number is `odd`; it lags
    /// `now` by less than a line, and never leads it. `known` lines were done earlier.
    pub(crate) fn lines_done(&self, now: u64, odd: bool, known: u64) -> u64 {
        let due = match self.later {
            Some((second, period)) if now >= second.done => {
                // A small quotient is found faster.
                let sure = known.saturating_sub(2);
                2 + sure + (now - second.done).saturating_sub(sure * period) / period
            }
            _ => (now >= self.first.done).into(),
        };
        due.saturating_sub((due % 2 != u64::from(odd)).into())
    }

    /// The exposure of line `index`, if the pass began at `start_ns`, and an earlier one opened an
    /// exposure at `earlier_ns`.
    pub(crate) fn record(&self, index: u64, rate: Rate, start_ns: u64, earlier_ns: u64) -> Record {
        let (line, later) = match (index.checked_sub(1), self.later) {
            (Some(repeats), Some((second, period))) => (second, repeats * period),
            _ => (self.first, 0),
        };
        let mut record = Record::default();
        if let Some((opening, closed)) = line.closed {
            (record.opened_ns, record.exposure_ns) = match opening {
                Opening::Earlier => {
                    (earlier_ns, (start_ns + rate.ns(closed + later)).saturating_sub(earlier_ns))
                }
                Opening::At(opened) => {
                    let opened = opened + if self.reopens { later } else { 0 };
                    (start_ns + rate.ns(opened), rate.ns(closed + later - opened))
                }
            };
        }
        record.levels = self.expected.unwrap_or(0);
        record
    }
}
