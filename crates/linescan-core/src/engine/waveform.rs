//! What an engine is given to play.

use super::{Cursor, Record};
use crate::sync::SyncSignals;
use crate::waveform::{Flow, Signals, Step, Steps, replay};

/// The steps of one line: a lead-in, and then a part that a stream repeats.
///
/// An engine can have them handed to it by [`play`](Self::play), which is the faster way, or take
/// them one by one from [`step`](Self::step).
pub trait Waveform {
    /// What the steps need from the board.
    fn signals(&self) -> Signals;

    /// The trigger and the strobe that the steps refer to, if there is either.
    fn sync(&self) -> Option<SyncSignals> {
        None
    }

    /// One cycle of the clock that runs while the chip is at rest, unless that stands still.
    fn idle(&self) -> Option<Step<'_>> {
        None
    }

    /// The step at `cursor`, which moves on; or `None` at the end of the line.
    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>>;

    /// Hands `out` the steps from `cursor` on. If `out` stops at a pause, the cursor is left
    /// behind that, for a later call to go on from. If it stops at a wait for the trigger, the cursor
    /// is left before that.
    fn play<'a>(&'a self, cursor: &mut Cursor, out: &mut impl Steps<'a>) -> Flow
    where
        Self: Sized,
    {
        replay::all(|| self.step(cursor), out)
    }

    /// Whether the lead-in brings the chip to rest from any state, so that an engine which runs by
    /// itself may cut short what it is playing.
    fn resets(&self) -> bool {
        false
    }

    /// Whether the sensor will accept a line with this record. If not, the stream is over, and an
    /// engine that runs by itself should stop its strobe.
    fn is_proven(&self, _record: &Record) -> bool {
        true
    }

    /// If this line is a read with a time of its own, how long after its exposure opened it is due.
    /// An engine that repeats a line by itself passes over the reads before that, and counts none
    /// as missed.
    fn due_ns(&self) -> Option<u64> {
        None
    }
}
