//! Any waveform behind one type, so that firmware has one compiler however many it plays.

use linescan_core::engine::{Cursor, Record, Waveform};
use linescan_core::sync::SyncSignals;
use linescan_core::waveform::{Flow, Signals, Step, Steps, Stop};

pub(crate) trait Score {
    fn signals(&self) -> Signals;

    fn sync(&self) -> SyncSignals;

    fn idle(&self) -> Option<Step<'_>>;

    fn resets(&self) -> bool;

    fn is_proven(&self, record: &Record) -> bool;

    fn due_ns(&self) -> Option<u64>;

    /// Shows `visitor` the steps from `cursor` on, until it stops.
    fn visit(&self, cursor: Cursor, visitor: &mut dyn FnMut(&Step<'_>) -> Flow);
}

impl<W: Waveform> Score for W {
    fn signals(&self) -> Signals {
        Waveform::signals(self)
    }

    fn sync(&self) -> SyncSignals {
        Waveform::sync(self).unwrap_or_default()
    }

    fn idle(&self) -> Option<Step<'_>> {
        Waveform::idle(self)
    }

    fn resets(&self) -> bool {
        Waveform::resets(self)
    }

    fn is_proven(&self, record: &Record) -> bool {
        Waveform::is_proven(self, record)
    }

    fn due_ns(&self) -> Option<u64> {
        Waveform::due_ns(self)
    }

    fn visit(&self, mut cursor: Cursor, visitor: &mut dyn FnMut(&Step<'_>) -> Flow) {
        // The visitor knows whether it stopped.
        let _ = self.play(&mut cursor, &mut Visiting(visitor));
    }
}

impl dyn Score + '_ {
    /// Shows `visitor` the steps from `cursor` on, up to its first error.
    pub(crate) fn try_each<E>(
        &self,
        cursor: Cursor,
        mut visitor: impl FnMut(&Step<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut result = Ok(());
        self.visit(cursor, &mut |step| {
            result = visitor(step);
            if result.is_ok() { Ok(()) } else { Err(Stop) }
        });
        result
    }
}

struct Visiting<'v>(&'v mut dyn FnMut(&Step<'_>) -> Flow);

impl<'a> Steps<'a> for Visiting<'_> {
    fn play(&mut self, step: Step<'a>) -> Flow {
        self.0(&step)
    }
}
