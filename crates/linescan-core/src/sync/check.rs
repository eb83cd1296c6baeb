//! Holds a trigger and a strobe against a chip's timing, and works out the times that follow.

use core::time::Duration;

use super::outline::Outline;
use super::{Mode, Strobe, SyncSignals, Trigger};
use crate::rule::{ConfigError, Rule, Unit};
use crate::schedule::{HOUR_NS, Schedule};
use crate::waveform::{Deadline, Flow, Protocol, Section, Shutter, Steps};

const LONGEST_DELAY: Rule =
    Rule::at_most("the trigger's delay", Unit::Nanoseconds, "the longest that linescan times");
const NO_EDGES: Rule =
    Rule::at_least("the number of edges to a line", Unit::Count, "an edge ends the line");
const NO_LINE_PERIOD: Rule =
    Rule::needed("a trigger needs a timing without a line period", "its edges set the beat");
const ROOM_FOR_CAPTURES: Rule = Rule::needed(
    "a strobe needs this timing without its line period",
    "each lit line is a whole capture, and that period is checked without its flushes",
);
const ONE_READ: Rule = Rule::needed(
    "a gate, an encoder or a strobe needs one read of each exposure",
    "this timing has several",
);
const TIMED_FROM_OUTSIDE: Rule = Rule::needed(
    "a gate, an encoder or a strobe's pulse needs an exposure that the driver times",
    "with this timing the chip times it itself",
);
const NO_WIDTH: Rule =
    Rule::at_least("the width of the strobe's pulse", Unit::Nanoseconds, "a pulse needs a width");
const NEEDS_PULSE: Rule = Rule::needed(
    "with an encoder the strobe needs a pulse of a set width",
    "the lines adjoin, so a lamp for the whole exposure would never go off",
);
const HOLDS_PULSE: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "the strobe's delay and width must lie within it",
);
const COMMON_TIME: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "the pixels expose one after another, and the strobe needs a time that is common to all",
);

/// A chip's timing `P` with a trigger, a strobe or both, once they have passed their check.
///
/// It is a timing itself. With neither, it plays the chip's own waveform. With either, each line of a
/// stream is a whole capture that overlaps no other, unless an encoder sets the beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Synced<P> {
    /// The timing as it was given.
    pub(super) set: P,
    /// The one that is played: the same, or the longest exposure if the trigger is to end that.
    pub(super) played: P,
    pub(super) signals: SyncSignals,
    /// The exposure in a capture, and in a line of the chip's own stream.
    pub(super) captured: Outline,
    pub(super) streamed: Outline,
}

impl<P: Protocol + Clone> Synced<P> {
    /// `timing`, with neither a trigger nor a strobe.
    pub fn new(timing: P) -> Self {
        let (signals, captured, streamed) = Default::default();
        Self { played: timing.clone(), set: timing, signals, captured, streamed }
    }

    /// The chip's own timing.
    pub const fn timing(&self) -> &P {
        &self.set
    }

    /// The trigger, if there is one.
    pub const fn trigger(&self) -> Option<Trigger> {
        self.signals.trigger
    }

    /// The strobe, if there is one.
    pub const fn strobe(&self) -> Option<Strobe> {
        self.signals.strobe
    }

    /// The same trigger and strobe with another timing.
    pub fn with_timing(&self, timing: P) -> Result<Self, ConfigError> {
        Self::check(timing, self.signals)
    }

    /// The same with another trigger, or none.
    pub fn with_trigger(&self, trigger: Option<Trigger>) -> Result<Self, ConfigError> {
        Self::check(self.set.clone(), SyncSignals { trigger, ..self.signals })
    }

    /// The same with another strobe, or none.
    pub fn with_strobe(&self, strobe: Option<Strobe>) -> Result<Self, ConfigError> {
        Self::check(self.set.clone(), SyncSignals { strobe, ..self.signals })
    }

    fn check(timing: P, signals: SyncSignals) -> Result<Self, ConfigError> {
        let mut synced = Self { signals, ..Self::new(timing) };
        if signals == SyncSignals::default() {
            return Ok(synced);
        }
        if synced.trigger_closes() {
            let longest = synced.set.schedule().max_exposure();
            synced.played = synced.set.with_exposure(longest)?;
        }
        synced.captured = Outline::of(|out| {
            synced.open(out)?;
            synced.played.play(Section::Read, &mut 0, out)
        });
        synced.streamed = Outline::of(|out| synced.played.play(Section::Next, &mut 0, out));
        signals.trigger.map_or(Ok(()), |trigger| synced.check_trigger(trigger))?;
        signals.strobe.map_or(Ok(()), |strobe| synced.check_strobe(strobe))?;
        Ok(synced)
    }

    fn check_trigger(&self, trigger: Trigger) -> Result<(), ConfigError> {
        LONGEST_DELAY.check(HOUR_NS, trigger.delay_ns())?;
        NO_LINE_PERIOD.require(self.set.line_period_ns().is_none())?;
        if let Mode::Encoder { every } = trigger.mode() {
            NO_EDGES.check(1, every.into())?;
        }
        if !self.trigger_closes() {
            return Ok(());
        }
        ONE_READ.require(self.set.reads().is_none())?;
        let has_waits = self.captured.waits > 0 && self.streamed.waits > 0;
        TIMED_FROM_OUTSIDE.require(has_waits && self.set.shutter() != Shutter::Internal)
    }

    fn check_strobe(&self, strobe: Strobe) -> Result<(), ConfigError> {
        ONE_READ.require(self.set.reads().is_none())?;
        let keeps_period = self.set.keeps_line_period() && self.set.line_period_ns().is_some();
        ROOM_FOR_CAPTURES.require(!keeps_period)?;
        match strobe.width_ns() {
            Some(width_ns) => {
                NO_WIDTH.check(1, width_ns)?;
                TIMED_FROM_OUTSIDE.require(self.set.shutter() != Shutter::Internal)?;
            }
            None => NEEDS_PULSE.require(!self.follows_encoder())?,
        }
        let (rule, least_ns) = self.least_lit_exposure(strobe);
        rule.check(least_ns, self.played.exposure_ns())
    }

    fn least_lit_exposure(&self, strobe: Strobe) -> (&'static Rule, u64) {
        if self.set.shutter() != Shutter::Rolling {
            return (&HOLDS_PULSE, strobe.span_ns());
        }
        let not_common_ns = self.captured.waits_from_ns + self.lead_ns(&self.captured);
        (&COMMON_TIME, not_common_ns.saturating_add(strobe.span_ns()))
    }

    /// Hands `out` the driver's steps that begin a capture.
    pub(super) fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        match self.trigger() {
            Some(_) => self.played.play_triggered_open(out),
            None => self.played.play(Section::Open, &mut 0, out),
        }
    }

    pub(super) fn follows_encoder(&self) -> bool {
        matches!(self.trigger().map(|trigger| trigger.mode()), Some(Mode::Encoder { .. }))
    }

    /// Whether the trigger ends the exposure, in place of the time that is set.
    pub(super) fn trigger_closes(&self) -> bool {
        self.trigger().is_some_and(|trigger| trigger.mode() != Mode::Edge)
    }

    /// Whether a stream is one capture after another.
    pub(super) fn streams_captures(&self) -> bool {
        self.signals != SyncSignals::default()
            && !self.follows_encoder()
            && self.set.reads().is_none()
    }

    /// How long before the closing edge the driver's last wait ends.
    pub(super) fn lead_ns(&self, outline: &Outline) -> u64 {
        self.played.exposure_ns().saturating_sub(outline.waits_until_ns)
    }

    /// From the edge that starts a line to the first of the driver's steps. A chip that takes longer
    /// to close than to open must begin late, or its exposure would outlast a gate.
    pub(super) fn start_delay_ns(&self, trigger: Trigger) -> u64 {
        let closing_ns =
            if trigger.mode() == Mode::Gate { self.lead_ns(&self.captured) } else { 0 };
        trigger.delay_ns() + closing_ns.saturating_sub(self.captured.opens_after_ns)
    }

    /// How long a wait of `ns` lasts. A clock that runs through it finishes its last period.
    fn in_whole_clocks(&self, ns: u64) -> u64 {
        Outline::of(|survey| self.played.idle(Deadline::After(ns), survey)).length_ns
    }

    pub(super) fn figures(&self) -> Schedule {
        let mut schedule = self.set.schedule();
        if let (Some(strobe), false) = (self.strobe(), self.trigger_closes()) {
            let (rule, least_ns) = self.least_lit_exposure(strobe);
            schedule = schedule.exposing_at_least(rule, least_ns);
        }
        let Some(trigger) = self.trigger() else {
            let has_own_period = !self.streams_captures() || self.set.line_period_ns().is_some();
            return if has_own_period { schedule } else { schedule.every(self.captured.length_ns) };
        };
        let (captured, streamed) = (&self.captured, &self.streamed);
        let delay_ns = self.in_whole_clocks(self.start_delay_ns(trigger));
        let opens_ns = delay_ns + captured.opens_after_ns;
        let (latency_ns, period_ns) = match trigger.mode() {
            Mode::Edge if !self.streams_captures() => return schedule.after_trigger(opens_ns),
            Mode::Edge => (opens_ns, delay_ns + captured.length_ns),
            Mode::Gate => (opens_ns, delay_ns + captured.length_ns - captured.waited_ns),
            Mode::Encoder { .. } => {
                let pulse_ns = |strobe: Strobe| {
                    let width_ns = strobe.width_ns().unwrap_or(0);
                    self.in_whole_clocks(strobe.delay_ns()) + self.in_whole_clocks(width_ns)
                };
                let delay_ns = delay_ns + self.strobe().map_or(0, pulse_ns);
                let busy_ns = streamed.length_ns - streamed.waited_ns;
                (delay_ns + self.lead_ns(streamed), delay_ns + busy_ns)
            }
        };
        schedule.after_trigger(latency_ns).every(period_ns)
    }

    pub(super) fn exposing_for(&self, exposure: Duration) -> Result<Self, ConfigError> {
        self.with_timing(self.set.with_exposure(exposure)?)
    }
}
