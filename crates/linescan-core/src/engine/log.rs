//! Exposure bookkeeping, the same for every engine.

use super::{Cursor, Pass};
use crate::Flags;
use crate::waveform::{Deadline, Marks};

/// What an engine saw during one pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// When the exposure that was closed had opened.
    pub opened_ns: u64,
    /// How long it lasted.
    pub exposure_ns: u64,
    /// The last 32 levels read from the chip's digital output, the latest in bit 0.
    pub levels: u32,
    /// How many whole lines were played and lost before this one.
    pub missed: u32,
    /// [`Flags::LOWER_BOUND`] and [`Flags::SLOW_CLOCK`], where they apply.
    pub flags: Flags,
    /// Whether a level read from the chip's digital output was not the expected one.
    pub unproven: bool,
}

/// Turns the times of marked edges into deadlines and [`Record`]s. Times are nanoseconds on any
/// monotonic scale.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(4))] // For the GPIO engine's state.
pub struct Log {
    opened_ns: u64,
    beat_ns: u64,
    has_beat: bool,
    slow_since_open: bool,
    // The parts of this pass's `Record`, which pack better apart.
    closed: (u64, u64),
    levels: u32,
    slow: bool,
    unproven: bool,
}

impl Log {
    /// Begins a pass.
    pub fn begin(&mut self, pass: Pass) {
        let Self { opened_ns, beat_ns, slow_since_open, .. } = *self;
        let has_beat = self.has_beat && pass.cursor() == Cursor::REPEAT;
        *self = Self { opened_ns, beat_ns, has_beat, slow_since_open, ..Self::default() };
    }

    /// Notes a step's first edge.
    #[inline(never)]
    pub fn mark(&mut self, marks: Marks, now_ns: u64) {
        if let Marks::Close | Marks::Reopen = marks {
            self.closed = (self.opened_ns, now_ns.wrapping_sub(self.opened_ns));
            self.slow |= self.slow_since_open;
        }
        if let Marks::Open | Marks::Reopen = marks {
            self.opened_ns = now_ns;
            self.slow_since_open = false;
        }
    }

    /// When a step that is reached at `now_ns` should end. Ask once per step.
    pub fn deadline(&mut self, deadline: Deadline, now_ns: u64) -> u64 {
        match deadline {
            Deadline::Exposure(ns) => self.opened_ns.wrapping_add(ns),
            Deadline::Interval(ns) => {
                let due_ns = self.beat_ns.wrapping_add(ns);
                self.beat_ns = if self.has_beat && due_ns > now_ns { due_ns } else { now_ns };
                self.has_beat = true;
                self.beat_ns
            }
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
        (self.slow, self.slow_since_open) = (true, true);
    }

    /// The pass so far.
    pub fn record(&self) -> Record {
        let Self { closed: (opened_ns, exposure_ns), levels, unproven, .. } = *self;
        let flags = if self.slow { Flags::SLOW_CLOCK } else { Flags::empty() };
        Record { opened_ns, exposure_ns, levels, missed: 0, flags, unproven }
    }
}
