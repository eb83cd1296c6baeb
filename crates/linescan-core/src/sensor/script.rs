//! Joins a protocol's sections into the waveform of one line or one round.

use core::marker::PhantomData;

use crate::engine::{Cursor, Part, Waveform};
use crate::waveform::replay::{self, Resume};
use crate::waveform::{Deadline, Flow, Operation, Protocol, Section, Signals, Step, Steps};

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
        replay::first(|out| self.play(cursor, out))
    }

    /// A stream whose period is set apart from its exposure is a capture on every beat.
    fn play<'a>(&'a self, cursor: &mut Cursor, out: &mut impl Steps<'a>) -> Flow {
        let period_ns = self.timing.line_period_ns().filter(|_| self.stream);
        let overlaps = self.stream && period_ns.is_none();
        loop {
            let (section, next) = match cursor.part {
                Part::Reset => (self.reset.then_some(Section::Reset), Some(Part::LeadIn)),
                Part::LeadIn if overlaps => (Some(Section::OpenStream), Some(Part::Beat)),
                Part::LeadIn => (period_ns.is_none().then_some(Section::Open), Some(Part::Beat)),
                Part::Beat => {
                    *cursor = Cursor::start_of(Part::Open);
                    if let Some(period_ns) = period_ns {
                        out.pause(Deadline::Interval(period_ns))?;
                    }
                    continue;
                }
                Part::Open => (period_ns.and(Some(Section::Open)), Some(Part::Read)),
                Part::Read => (Some(if overlaps { Section::Next } else { Section::Read }), None),
            };
            if let Some(section) = section {
                self.timing.play(section, &mut cursor.at, out)?;
            }
            let Some(next) = next else { return Ok(()) };
            *cursor = Cursor::start_of(next);
        }
    }
}

/// The waveform of one round of an operation.
pub(super) struct RoundScript<'a, P, O: Operation<P>> {
    pub(super) timing: &'a P,
    pub(super) reset: bool,
    pub(super) round: O::Round,
    pub(super) operation: PhantomData<O>,
}

impl<P: Protocol, O: Operation<P>> RoundScript<'_, P, O> {
    /// Plays what is left of the reset, if there is one.
    fn lead_in<'a>(&'a self, cursor: &mut Cursor, out: &mut impl Steps<'a>) -> Flow {
        if !cursor.repeats() {
            if self.reset {
                self.timing.play(Section::Reset, &mut cursor.at, out)?;
            }
            *cursor = Cursor::REPEAT;
        }
        Ok(())
    }
}

impl<P: Protocol, O: Operation<P>> Waveform for RoundScript<'_, P, O> {
    fn signals(&self) -> Signals {
        O::signals(self.timing)
    }

    fn resets(&self) -> bool {
        self.reset
    }

    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        replay::first(|out| self.lead_in(cursor, out))
            .or_else(|| O::step(&self.round, self.timing, &mut cursor.at))
    }

    fn play<'a>(&'a self, cursor: &mut Cursor, out: &mut impl Steps<'a>) -> Flow {
        self.lead_in(cursor, out)?;
        O::steps(&self.round, self.timing, &mut Resume::new(&mut cursor.at, out))
    }
}
