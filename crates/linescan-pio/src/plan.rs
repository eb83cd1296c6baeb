//! When things happen in a compiled tape. Times are cycles from the start of its pass.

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
pub(crate) struct Exposure {
    pub(crate) opened: Opening,
    pub(crate) closed: u64,
    /// In a triggered line, when the timer is copied before a wait that lies within the exposure.
    pub(crate) waited: Option<u64>,
    /// When it is copied at the end of that line.
    pub(crate) ended: u64,
}

/// A line's waits for the trigger.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Awaits {
    pub(crate) edges: u32,
    pub(crate) release: bool,
}

/// A stream's second line, which all that follow are like.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repeat {
    pub(crate) exposure: Option<Exposure>,
    pub(crate) period: u64,
    /// Whether each line opens an exposure of its own.
    pub(crate) reopens: bool,
    pub(crate) awaits: Awaits,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// The exposure that the first line reads.
    pub(crate) first: Option<Exposure>,
    pub(crate) awaits: Awaits,
    pub(crate) repeat: Option<Repeat>,
    /// How long the longest line takes, its lead-in included.
    pub(crate) longest_line: u64,
    /// The last opening of the first line.
    pub(crate) opened: Opening,
    /// How long an earlier pass's exposure should have been open at the start, for no wait.
    pub(crate) wants_open_for: u64,
}

/// How a tape's cycles stand to the caller's clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Epoch {
    pub(crate) start_ns: u64,
    /// When an earlier pass last opened an exposure.
    pub(crate) earlier_ns: u64,
    /// The cycles to add to the plan's, for the lines that earlier tapes of the stream repeated.
    pub(crate) shift: u64,
}

impl Epoch {
    pub(crate) fn ns(&self, rate: Rate, cycles: u64) -> u64 {
        self.start_ns.wrapping_add(rate.ns(cycles.wrapping_add(self.shift)))
    }
}

impl Plan {
    /// The exposure of the tape's line `index`.
    pub(crate) fn record(&self, index: u64, rate: Rate, epoch: &Epoch) -> Record {
        let (exposure, later, reopens) = match (index.checked_sub(1), self.repeat) {
            (Some(repeats), Some(line)) => (line.exposure, repeats * line.period, line.reopens),
            _ => (self.first, 0, false),
        };
        let mut record = Record::default();
        if let Some(Exposure { opened, closed, .. }) = exposure {
            (record.opened_ns, record.exposure_ns) = match opened {
                Opening::Earlier => {
                    let closed_ns = epoch.ns(rate, closed + later);
                    (epoch.earlier_ns, closed_ns.wrapping_sub(epoch.earlier_ns))
                }
                Opening::At(opened) => {
                    let opened = opened + if reopens { later } else { 0 };
                    (epoch.ns(rate, opened), rate.ns(closed + later - opened))
                }
            };
        }
        record
    }

    /// The exposure that the tape's line `index` reads, as that of its first or its second line.
    pub(crate) fn exposure(&self, index: u64) -> Option<Exposure> {
        self.repeat.filter(|_| index > 0).map_or(self.first, |line| line.exposure)
    }

    /// Whether a later read of the same exposure will serve better than that of `record`, for one
    /// that is due `due_ns` after it opened. A read may be early by half a line, or 1/256 if less.
    pub(crate) fn is_early(&self, record: &Record, due_ns: u64, rate: Rate) -> bool {
        self.repeat.is_some_and(|line| {
            let leeway_ns = rate.ns(line.period / 2).min(due_ns / 256);
            !line.reopens && record.exposure_ns < due_ns - leeway_ns
        })
    }

    /// The epoch of a tape that takes over after `lines` lines of this one. Its plan counts on from
    /// the end of the second.
    pub(crate) fn epoch_after(&self, lines: u64, epoch: &Epoch) -> Epoch {
        let period = self.repeat.map_or(0, |line| line.period);
        let shift = epoch.shift.wrapping_add(lines.wrapping_sub(2).wrapping_mul(period));
        Epoch { shift, ..*epoch }
    }
}
