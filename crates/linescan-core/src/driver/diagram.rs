//! A chip's waveform as straight-line code, and the [`Protocol`] that follows from it.

use core::time::Duration;

use super::Settings;
use crate::engine::Record;
use crate::rule::ConfigError;
use crate::schedule::Equations;
use crate::time::nanoseconds;
use crate::waveform::replay::{self, Resume};
use crate::waveform::{Deadline, Flow, Protocol, Section, Shutter, Signals, Step, Steps};
use crate::{Flags, Nanos, Schedule};

/// A config that has passed its check. [`timing!`](crate::timing) implements it.
pub trait Checked: Copy {
    /// The settings as they are played.
    fn settings(&self) -> Settings;

    /// The chip's equations under those settings.
    fn equations(&self) -> &Equations;

    /// Changes the exposure to one that the equations allow.
    fn set_exposure_ns(&mut self, exposure_ns: u64);
}

/// A chip's waveform, written as its timing diagram reads: one method for each [`Section`], which
/// hands its steps to `out` in order.
///
/// A method may be run again from its start, so it must give the same steps each time.
///
/// [Triggers and strobes](crate::sync) go by the edges that the steps mark. A gate or an encoder
/// plays the longest exposure, and takes the place of the last wait for a [`Deadline::Exposure`]
/// before the closing edge.
pub trait Diagram: Checked {
    /// See [`Protocol::USES_SPARE`].
    const USES_SPARE: bool = false;

    /// How many pixels a line has.
    fn pixels(&self) -> usize;

    /// What the waveform needs from the board.
    fn signals(&self) -> Signals;

    /// Brings the chip to rest from any state, and breaks no minimum on the way.
    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow;

    /// From rest, discards old charge and begins an exposure.
    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow;

    /// Waits the exposure out and reads it, leaving the chip at rest.
    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow;

    /// [`open`](Self::open) for a stream.
    fn open_stream<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.open(out)
    }

    /// [`open`](Self::open) after a trigger's edge. However long the chip has waited in the light,
    /// none of that may be left.
    fn open_triggered<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.open(out)
    }

    /// [`read`](Self::read) for a stream: it sees to it that the next exposure begins. No sample
    /// may come before a pause.
    fn next<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.read(out)
    }

    /// See [`Protocol::idle`].
    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        out.pause(until)
    }

    /// See [`Protocol::shutter`].
    fn shutter(&self) -> Shutter {
        Shutter::Global
    }

    /// Works out again what follows from the exposure, which has just been changed.
    fn retime(&mut self) {}

    /// See [`Protocol::keeps_line_period`].
    fn keeps_line_period(&self) -> bool {
        false
    }

    /// See [`Protocol::reads`].
    fn reads(&self) -> Option<(u32, u64)> {
        None
    }

    /// See [`Protocol::wait_for_read`].
    fn wait_for_read(&self, _read: u32) -> Option<Step<'_>> {
        None
    }

    /// See [`Protocol::continues`].
    fn continues(&self, _earlier: &Self) -> bool {
        true
    }

    /// See [`Protocol::is_proven`].
    fn is_proven(&self, record: &Record) -> bool {
        !record.unproven
    }

    /// See [`Protocol::finish`].
    fn finish(&self, _line: &mut [u16], _spare: &[u16], _record: &Record) -> Flags {
        Flags::empty()
    }
}

impl<D: Diagram> Protocol for D {
    const USES_SPARE: bool = <D as Diagram>::USES_SPARE;

    fn pixels(&self) -> usize {
        Diagram::pixels(self)
    }

    fn exposure_ns(&self) -> u64 {
        self.settings().exposure_ns
    }

    fn line_period_ns(&self) -> Option<u64> {
        self.settings().line_period_ns
    }

    fn keeps_line_period(&self) -> bool {
        Diagram::keeps_line_period(self)
    }

    fn reads(&self) -> Option<(u32, u64)> {
        Diagram::reads(self)
    }

    fn wait_for_read(&self, read: u32) -> Option<Step<'_>> {
        Diagram::wait_for_read(self, read)
    }

    fn rounding(&self) -> Nanos {
        self.equations().rounding()
    }

    fn schedule(&self) -> Schedule {
        self.equations().schedule(self.exposure_ns(), self.line_period_ns())
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        let exposure_ns = nanoseconds(exposure);
        self.equations().check(exposure_ns, self.line_period_ns())?;
        let mut timing = *self;
        timing.set_exposure_ns(exposure_ns);
        timing.retime();
        Ok(timing)
    }

    fn continues(&self, earlier: &Self) -> bool {
        Diagram::continues(self, earlier)
    }

    fn signals(&self) -> Signals {
        Diagram::signals(self)
    }

    fn shutter(&self) -> Shutter {
        Diagram::shutter(self)
    }

    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        Diagram::idle(self, until, out)
    }

    fn play_triggered_open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.open_triggered(out)
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        replay::next(at, |out| section_of(self, section, out))
    }

    /// The bookmark counts the steps that have been played.
    fn play<'a>(&'a self, section: Section, at: &mut u32, out: &mut impl Steps<'a>) -> Flow {
        section_of(self, section, &mut Resume::new(at, out))
    }

    fn is_proven(&self, record: &Record) -> bool {
        Diagram::is_proven(self, record)
    }

    fn finish(&self, line: &mut [u16], spare: &[u16], record: &Record) -> Flags {
        Diagram::finish(self, line, spare, record)
    }
}

fn section_of<'a>(diagram: &'a impl Diagram, section: Section, out: &mut impl Steps<'a>) -> Flow {
    match section {
        Section::Reset => diagram.reset(out),
        Section::Open => diagram.open(out),
        Section::Read => diagram.read(out),
        Section::OpenStream => diagram.open_stream(out),
        Section::Next => diagram.next(out),
    }
}
