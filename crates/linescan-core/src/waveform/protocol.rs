//! What a [`Sensor`](crate::Sensor) asks of a chip's driver.

use core::time::Duration;

use super::{Deadline, Flow, Shutter, Signals, Step, Steps, replay};
use crate::engine::Record;
use crate::rule::ConfigError;
use crate::sync::SyncSignals;
use crate::{Flags, Nanos, Schedule};

/// How many values a line can store beside its pixels, for reference cells.
pub const SPARE: usize = 36;

/// The parts of a chip's waveform. A capture is `Open`, `Read`; a stream is `OpenStream`,
/// `Next`, `Next`, and so on; and `Reset` goes before either when the chip's state is unknown.
/// Every driver must know them all, so there will be no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// Brings the chip to rest from any state, breaking no minimum on the way: after power-up,
    /// an error in mid-line, a stream, or a new timing.
    Reset,
    /// From rest, discards old charge and begins an exposure.
    Open,
    /// Waits the exposure out and reads it, leaving the chip at rest.
    Read,
    /// Like `Open`, for a stream. Most chips make no difference.
    OpenStream,
    /// Like `Read`, but sees to it that the next exposure begins. No sample may come before a
    /// [pause](Step::pause).
    Next,
}

/// A chip's checked timing, which describes its waveform.
///
/// A new driver implements [`Diagram`](crate::driver::Diagram) instead, and gets this for it.
pub trait Protocol: Sized {
    /// Whether `finish` needs the spare values. If not, what is stored into them is dropped.
    const USES_SPARE: bool = false;

    /// How many pixels a line has.
    fn pixels(&self) -> usize;

    /// The exposure in nanoseconds. It is asked for on every line, so it should be cheap.
    fn exposure_ns(&self) -> u64;

    /// The line period in nanoseconds, if it is set apart from the exposure.
    fn line_period_ns(&self) -> Option<u64> {
        None
    }

    /// Whether the steps of a stream wait for that period themselves. Otherwise each of its lines
    /// is a capture.
    fn keeps_line_period(&self) -> bool {
        false
    }

    /// If a stream reads each exposure several times, how often, and how many nanoseconds apart.
    fn reads(&self) -> Option<(u32, u64)> {
        None
    }

    /// If those [`reads`](Self::reads) have times of their own, the step that goes before number
    /// `read`. It lasts until a [`Deadline::Exposure`](super::Deadline::Exposure).
    fn wait_for_read(&self, _read: u32) -> Option<Step<'_>> {
        None
    }

    /// How much longer than it is set an exposure can be on an ideal board, because times are
    /// rounded to whole nanoseconds and whole clocks. So much is no [overrun](Flags::OVERRUN).
    /// With several [`reads`](Self::reads), it is what each of them adds.
    fn rounding(&self) -> Nanos {
        Nanos::ZERO
    }

    /// The timing's figures on ideal hardware.
    fn schedule(&self) -> Schedule;

    /// The same timing with another exposure.
    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError>;

    /// Whether a stream can go on under this timing, which [`with_exposure`](Self::with_exposure)
    /// made of `earlier`. If not, the stream starts afresh.
    fn continues(&self, _earlier: &Self) -> bool {
        true
    }

    /// What the waveform needs from the board.
    fn signals(&self) -> Signals;

    /// The trigger and the strobe that its steps refer to. [`Synced`](crate::sync::Synced) adds them
    /// to any driver's.
    fn sync(&self) -> Option<SyncSignals> {
        None
    }

    /// How the pixels share their exposure.
    fn shutter(&self) -> Shutter {
        Shutter::Global
    }

    /// Hands `out` the one step that keeps the chip at rest `until` a deadline. For a chip with a
    /// least clock rate, that is a train of clocks with no samples.
    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        out.pause(until)
    }

    /// Hands `out` the steps that take the place of [`Section::Open`] after a trigger's edge.
    fn play_triggered_open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.play(Section::Open, &mut 0, out)
    }

    /// The next step of `section`, or `None` at its end. `at` is the protocol's own bookmark, 0 at
    /// the start of each section.
    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>>;

    /// Hands `out` the steps of `section` from the bookmark `at` on, which moves past each.
    fn play<'a>(&'a self, section: Section, at: &mut u32, out: &mut impl Steps<'a>) -> Flow {
        replay::all(|| self.step(section, at), out)
    }

    /// Whether the levels of the chip's digital output prove that the scan went through.
    fn is_proven(&self, record: &Record) -> bool {
        !record.unproven
    }

    /// Completes a line that was just read, and returns the flags that only the chip knows.
    fn finish(&self, _line: &mut [u16], _spare: &[u16], _record: &Record) -> Flags {
        Flags::empty()
    }
}
