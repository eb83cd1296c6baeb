//! Exposure bookkeeping, the same for every engine.

use super::{Cursor, Pass, Record};
use crate::Flags;
use crate::waveform::{Deadline, Marks};

/// Turns the times of marked edges into deadlines and [`Record`]s. Times are nanoseconds on any
/// monotonic scale.
#[derive(Clone, Copy, Debug, Default)]
pub struct Log {
    /// When the exposure that this pass closed had opened, and when it closed.
    closed_ns: (u64, u64),
    // The rest of this pass's `Record`.
    levels: u32,
    flags: Flags,
    unproven: bool,
    /// When the exposure that is under way began.
    opened_ns: u64,
    /// What has gone wrong since then.
    flags_since_open: Flags,
    /// The last [`Deadline::Interval`] of this stream.
    beat_ns: Option<u64>,
}

impl Log {
    /// Begins a pass.
    pub fn begin(&mut self, pass: Pass) {
        (self.closed_ns, self.levels, self.flags, self.unproven) = Default::default();
        if pass.cursor() == Cursor::START {
            self.beat_ns = None;
        }
    }

    /// Notes a step's first edge.
    pub fn mark(&mut self, marks: Marks, now_ns: u64) {
        if let Marks::Close | Marks::Reopen = marks {
            self.closed_ns = (self.opened_ns, now_ns);
            self.flags |= self.flags_since_open;
        }
        if let Marks::Open | Marks::Reopen = marks {
            self.opened_ns = now_ns;
            self.flags_since_open = Flags::empty();
        }
    }

    /// When a step that is reached at `now_ns` should end. Ask once per step. The deadlines that
    /// depend on the trigger are the engine's to find.
    pub fn deadline(&mut self, deadline: Deadline, now_ns: u64) -> u64 {
        match deadline {
            Deadline::Exposure(_) if self.flags_since_open.contains(Flags::TIME_LOST) => now_ns,
            Deadline::Exposure(ns) => self.opened_ns.wrapping_add(ns),
            Deadline::Interval(ns) => {
                let due_ns = self.beat_ns.map_or(now_ns, |beat_ns| beat_ns.wrapping_add(ns));
                *self.beat_ns.insert(due_ns.max(now_ns))
            }
            Deadline::After(ns) => now_ns.wrapping_add(ns),
            Deadline::Edges(_) | Deadline::Release | Deadline::Gate(_) => now_ns,
        }
    }

    /// Notes a level read from the chip's digital output.
    pub fn heard(&mut self, level: bool, expected: bool) {
        self.levels = (self.levels << 1) | u32::from(level);
        self.unproven |= level != expected;
    }

    /// Notes a broken [`Watch`](crate::waveform::Watch). It flags this pass's line and the one
    /// that is being exposed.
    pub fn slow_clock(&mut self) {
        self.flag(Flags::SLOW_CLOCK);
    }

    /// Notes that the clock ran backwards, so that some time has passed unseen. It flags the same
    /// lines. A deadline that counts from an earlier moment may have passed, and so is due at once.
    pub fn time_lost(&mut self) {
        self.flag(Flags::TIME_LOST | Flags::LOWER_BOUND);
        self.beat_ns = None;
    }

    fn flag(&mut self, flags: Flags) {
        self.flags |= flags;
        self.flags_since_open |= flags;
    }

    /// The pass so far.
    pub fn record(&self) -> Record {
        let Self { closed_ns: (opened_ns, closed_ns), levels, flags, unproven, .. } = *self;
        let exposure_ns = closed_ns.saturating_sub(opened_ns);
        Record { opened_ns, exposure_ns, levels, flags, unproven, ..Record::default() }
    }
}
