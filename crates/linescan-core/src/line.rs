//! What each line knows about itself.

use core::fmt;
use core::time::Duration;

/// What sets a line apart from one that was taken as asked and measured.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Flags(u16);

bitflags::bitflags! {
    impl Flags: u16 {
        /// There is no clock, or it lost time. So the exposure and the timestamp are lower bounds,
        /// and neither a slow clock nor a slow caller can be seen.
        const LOWER_BOUND = 1 << 0;
        /// The exposure was over 1/128 longer than the one now set: the caller or the board was
        /// too slow, or the line was begun under an earlier setting.
        const OVERRUN = 1 << 1;
        /// The sensor's clock stalled, or fell below its minimum rate or outside its duty range,
        /// while this line was exposed or read.
        const SLOW_CLOCK = 1 << 2;
        /// The exposure was longer than the datasheet allows.
        const EXPOSURE_TOO_LONG = 1 << 3;
        /// Lines before this one were lost; [`LineInfo::missed`] counts them.
        const GAP = 1 << 4;
        /// The chip times the exposure itself. The figure is the window in which it lay.
        const EXPOSURE_UNKNOWN = 1 << 5;
        /// The chip's reference cells were unusable, so the line's gain is not corrected by them.
        const NO_REFERENCE = 1 << 6;
        /// The ADC reported that one of the line's conversions failed, so a pixel may be wrong.
        const BAD_CONVERSION = 1 << 7;
        /// The board's clock ran backwards, as a timer that wraps does without a
        /// [`Counter`](crate::clock::Counter). The exposure may have been cut short, and its figure
        /// is a [lower bound](Self::LOWER_BOUND). A stream starts afresh.
        const TIME_LOST = 1 << 8;
    }
}

impl Flags {
    /// [`OVERRUN`](Self::OVERRUN), if an exposure of `had_ns` is one of `asked_ns` that overran.
    pub const fn overrun(asked_ns: u64, had_ns: u64) -> Self {
        if had_ns > asked_ns.saturating_add(asked_ns / 128) { Self::OVERRUN } else { Self::empty() }
    }
}

/// The names, joined by ` | `. No flags give no text.
impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        bitflags::parser::to_writer(self, f)
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Flags({self})")
    }
}

/// The facts of one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct LineInfo {
    pub(crate) timestamp_ns: u64,
    pub(crate) exposure_ns: u64,
    pub(crate) sequence: u32,
    pub(crate) missed: u32,
    pub(crate) read: u32,
    pub(crate) flags: Flags,
    pub(crate) lit: bool,
}

impl LineInfo {
    /// The facts of a line from a [`LineSensor`](crate::LineSensor) of your own, such as a mock.
    pub const fn new(sequence: u32, timestamp: Duration, exposure: Duration, flags: Flags) -> Self {
        let timestamp_ns = crate::time::nanoseconds(timestamp);
        let exposure_ns = crate::time::nanoseconds(exposure);
        Self { timestamp_ns, exposure_ns, sequence, missed: 0, read: 0, flags, lit: false }
    }

    /// The line's number, from 0 and wrapping. Missed lines count.
    pub const fn sequence(&self) -> u32 {
        self.sequence
    }

    /// When the exposure began, on the engine's clock.
    pub const fn timestamp(&self) -> Duration {
        Duration::from_nanos(self.timestamp_ns)
    }

    /// The exposure that this line had, which may not be the one last set.
    pub const fn exposure(&self) -> Duration {
        Duration::from_nanos(self.exposure_ns)
    }

    /// [`exposure`](Self::exposure) in nanoseconds, which costs no division.
    pub const fn exposure_ns(&self) -> u64 {
        self.exposure_ns
    }

    /// What is unusual about the line.
    pub const fn flags(&self) -> Flags {
        self.flags
    }

    /// How many lines were lost just before this one, because the caller fell behind an engine
    /// that runs by itself, or because their trigger came too soon.
    pub const fn missed(&self) -> u32 {
        self.missed
    }

    /// Which read of its exposure this is, from 0. It is 0 unless reads are non-destructive.
    pub const fn read(&self) -> u32 {
        self.read
    }

    /// Whether the [strobe](crate::sync::Strobe) lit this line.
    pub const fn is_lit(&self) -> bool {
        self.lit
    }
}
