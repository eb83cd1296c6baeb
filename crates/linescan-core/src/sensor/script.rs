//! Joins a protocol's sections into the waveform of one line or one round.

use core::marker::PhantomData;

use crate::engine::{Cursor, Part, Record, Waveform};
use crate::sync::SyncSignals;
use crate::waveform::replay::{self, Resume};
use crate::waveform::{Cycles, Deadline, Flow, Operation, Protocol, Section, Signals, Step, Steps};

/// The waveform of a line.
pub(super) struct LineScript<'a, P> {
    pub(super) timing: &'a P,
    pub(super) reset: bool,
    pub(super) stream: bool,
    /// Which read of its exposure the line is.
    pub(super) read: u32,
}

impl<P: Protocol> Waveform for LineScript<'_, P> {
    fn signals(&self) -> Signals {
        self.timing.signals()
    }

    fn sync(&self) -> Option<SyncSignals> {
        self.timing.sync()
    }

    fn idle(&self) -> Option<Step<'_>> {
        idle_cycle(self.timing)
    }

    fn resets(&self) -> bool {
        self.reset
    }

    fn is_proven(&self, record: &Record) -> bool {
        self.timing.is_proven(record)
    }

    fn due_ns(&self) -> Option<u64> {
        match self.wait_for_read()?.cycles {
            Cycles::Until(Deadline::Exposure(ns)) => Some(ns),
            _ => None,
        }
    }

    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        loop {
            let step = match self.content(cursor.part) {
                Content::Section(section) => self.timing.step(section, &mut cursor.at),
                Content::Beat(deadline) => {
                    replay::next(&mut cursor.at, |out| self.await_beat(deadline, out))
                }
                Content::WaitForRead => cursor.next_of(self.wait_for_read().as_slice()),
                Content::Nothing => None,
            };
            if step.is_some() || !cursor.next_part() {
                return step;
            }
        }
    }

    fn play<'a>(&'a self, cursor: &mut Cursor, out: &mut impl Steps<'a>) -> Flow {
        loop {
            match self.content(cursor.part) {
                Content::Section(section) => self.timing.play(section, &mut cursor.at, out)?,
                Content::Beat(deadline) => {
                    self.await_beat(deadline, &mut Resume::new(&mut cursor.at, out))?;
                }
                Content::WaitForRead => {
                    let out = &mut Resume::new(&mut cursor.at, out);
                    self.wait_for_read().map_or(Ok(()), |step| out.play(step))?;
                }
                Content::Nothing => {}
            }
            if !cursor.next_part() {
                return Ok(());
            }
        }
    }
}

fn idle_cycle(timing: &impl Protocol) -> Option<Step<'_>> {
    let step = replay::next(&mut 0, |out| timing.idle(Deadline::After(0), out))?;
    (!step.is_pause()).then_some(step.repeat(1))
}

/// What a part of a line's waveform holds.
enum Content {
    Nothing,
    Section(Section),
    Beat(Deadline),
    WaitForRead,
}

impl<P: Protocol> LineScript<'_, P> {
    /// A clock that should never stop runs on. Any other rests, which frees the CPU.
    fn await_beat<'a>(&'a self, beat: Deadline, out: &mut impl Steps<'a>) -> Flow {
        if !self.timing.signals().free_clock {
            return out.pause(beat);
        }
        out.play(Step::clock_may_have_stopped())?;
        self.timing.idle(beat, out)
    }

    fn wait_for_read(&self) -> Option<Step<'_>> {
        self.timing.wait_for_read(self.read).filter(|_| self.stream)
    }

    /// A stream whose period is set apart from its exposure is a capture on every beat.
    fn content(&self, part: Part) -> Content {
        let needs_beat = self.stream && !self.timing.keeps_line_period();
        let period_ns = self.timing.line_period_ns().filter(|_| needs_beat);
        Content::Section(match (part, period_ns) {
            (Part::Reset, _) if self.reset => Section::Reset,
            (Part::LeadIn, None) if self.stream => Section::OpenStream,
            (Part::LeadIn, None) | (Part::Open, Some(_)) => Section::Open,
            (Part::Beat, Some(period_ns)) => return Content::Beat(Deadline::Interval(period_ns)),
            (Part::Beat, None) if self.wait_for_read().is_some() => return Content::WaitForRead,
            (Part::Read, None) if self.stream => Section::Next,
            (Part::Read, _) => Section::Read,
            _ => return Content::Nothing,
        })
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

    fn idle(&self) -> Option<Step<'_>> {
        idle_cycle(self.timing)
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

    fn play<'a>(&'a self, cursor: &mut Cursor, out: &mut impl Steps<'a>) -> Flow {
        if !cursor.repeats() {
            if self.reset {
                self.timing.play(Section::Reset, &mut cursor.at, out)?;
            }
            *cursor = Cursor::REPEAT;
        }
        O::steps(&self.round, self.timing, &mut Resume::new(&mut cursor.at, out))
    }
}
