//! What the instrument says of a line.

use core::time::Duration;

use linescan_core::{Flags, LineInfo};

/// The [`LineInfo`] of a line that the instrument sent, which may have been made of several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineFacts {
    /// The sensor's number for the first line that went into it. Missed lines count.
    pub sequence: u32,
    /// When the first exposure began, on the instrument's clock.
    pub timestamp: Duration,
    /// The exposure that it had, or the mean of them.
    pub exposure: Duration,
    /// What is unusual about any of its lines.
    pub flags: Flags,
    /// How many of the sensor's lines were lost since the previous block. An edge of the trigger
    /// that came too soon counts as one.
    pub missed: u32,
    /// Which read of its exposure it is, from 0.
    pub read: u32,
    /// Whether the strobe lit it.
    pub is_lit: bool,
}

impl LineFacts {
    /// The facts that every line has: without `missed`, `read` and `is_lit`.
    pub const fn info(&self) -> LineInfo {
        LineInfo::new(self.sequence, self.timestamp, self.exposure, self.flags)
    }

    pub(crate) const fn of(info: &LineInfo) -> Self {
        Self {
            sequence: info.sequence(),
            timestamp: info.timestamp(),
            exposure: info.exposure(),
            flags: info.flags(),
            missed: info.missed(),
            read: info.read(),
            is_lit: info.is_lit(),
        }
    }

    /// Counts so many more lines as missed.
    pub(crate) fn miss(&mut self, lines: u32) {
        self.missed = self.missed.saturating_add(lines);
        if self.missed > 0 {
            self.flags |= Flags::GAP;
        }
    }

    /// Takes in the flags and counts of another line of the same result.
    pub(crate) fn include(&mut self, other: &Self) {
        self.flags |= other.flags;
        self.miss(other.missed);
    }
}
