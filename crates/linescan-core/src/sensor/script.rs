//! Joins a protocol's sections into the waveform of one line or one round.

use core::marker::PhantomData;

use crate::engine::{Cursor, Waveform};
use crate::waveform::{Deadline, Operation, Protocol, Section, Signals, Step};

/// The waveform of a line.
pub(super) struct LineScript<'a, P> {
    pub(super) timing: &'a P,
    pub(super) reset: bool,
    pub(super) stream: bool,
}

impl<P: Protocol> Waveform for LineScript<'_, P> {
    fn signals(&self) -> Signals {
        self.timing.signals()
    }

    fn resets(&self) -> bool {
        self.reset
    }

    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        loop {
            let step = self.step_of_stage(cursor);
            if step.is_some() || !cursor.next_stage() {
                return step;
            }
        }
    }

    /// A stream whose period is set apart from its exposure is a capture on every beat.
    #[inline]
    fn step_of_stage(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        let period = self.timing.line_period_ns().filter(|_| self.stream);
        let section = match (cursor.stage, period) {
            (4, None) if self.stream => Section::Next,
            (4, _) => Section::Read,
            (0, _) if self.reset => Section::Reset,
            (1, None) if self.stream => Section::OpenStream,
            (1, None) | (3, Some(_)) => Section::Open,
            (2, Some(period)) => {
                cursor.stage += 1;
                return Some(Step::pause(Deadline::Interval(period)));
            }
            _ => return None,
        };
        self.timing.step(section, &mut cursor.at)
    }
}

/// The waveform of one round of an operation.
pub(super) struct RoundScript<'a, P, O: Operation<P>> {
    pub(super) timing: &'a P,
    pub(super) reset: bool,
    pub(super) round: O::Round,
    pub(super) operation: PhantomData<O>,
}

impl<P: Protocol, O: Operation<P>> Waveform for RoundScript<'_, P, O> {
    fn signals(&self) -> Signals {
        O::signals(self.timing)
    }

    fn resets(&self) -> bool {
        self.reset
    }

    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        if !cursor.repeats() {
            if self.reset {
                if let step @ Some(_) = self.timing.step(Section::Reset, &mut cursor.at) {
                    return step;
                }
            }
            *cursor = Cursor::REPEAT;
        }
        O::step(&self.round, self.timing, &mut cursor.at)
    }
}
