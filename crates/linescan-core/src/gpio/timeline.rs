//! Keeps the time of a [`Pass`], which is one line: when its marked edges came, and when its steps end.
//!
//! The time is the pacer's sum of all that is known to have passed. A clock, if there is one,
//! corrects that sum to within one of its ticks. So a coarse clock is no worse than none for the
//! parts of an exposure that are shorter than a tick.

use embedded_hal::delay::DelayNs;

use super::PinSet;
use super::board::{Board, Outcome};
use super::cue::Cue;
use super::pacer::Pacer;
use super::stopwatch::Stopwatch;
use crate::clock::OptionalClock;
use crate::engine::{Cursor, Pass, Record, Samples};
use crate::time::Nanos;
use crate::waveform::{Cycles, Deadline, Marks, Op, Signals, Step, Watch};
use crate::{ConfigError, Flags};

/// The shortest pause for which an engine gives way. Below it, a trip through the executor or
/// the superloop would cost the exposure more than it gains the CPU.
pub(super) const LONG_PAUSE_NS: u64 = 100_000;

/// A board, and how far it has come in time.
#[derive(Debug)]
pub(super) struct Timeline<P, D, C> {
    pub(super) board: Board<P, D, C>,
    pub(super) pacer: Pacer,
    /// That of the chip, or zero if it has none.
    longest_exposure: Nanos,
    /// The low bits of the clock's reading when it last corrected the time.
    corrected_by: u32,
    /// When the step under way ends, if it has a deadline.
    deadline_ns: u64,
    /// The most that is left of a pause; zero if none is under way. The clock can shorten it, but
    /// never lengthen it.
    left_ns: u64,
    /// The last part of a pause, which is timed afresh and never given away.
    reserve: Nanos,
}

impl<P, D, C> Timeline<P, D, C> {
    /// A timeline that has yet to begin. `pacer` has what is still owed to the chip.
    pub(super) fn new(pins: P, delay: D, stopwatch: Stopwatch<C>, mut pacer: Pacer) -> Self {
        pacer.elapsed_ns = 0;
        let (watcher, log) = Default::default();
        Self {
            board: Board { pins, delay, stopwatch, watcher, log, inverted: 0 },
            pacer,
            longest_exposure: Nanos::ZERO,
            corrected_by: 0,
            deadline_ns: 0,
            left_ns: 0,
            reserve: Nanos::ZERO,
        }
    }
}

impl<P: PinSet, D: DelayNs, C: OptionalClock> Timeline<P, D, C> {
    /// Begins a pass, if the board has what it needs.
    pub(super) fn begin(
        &mut self,
        signals: Signals,
        channels: u8,
        pass: Pass,
    ) -> Result<(), ConfigError> {
        signals.check(P::OUTPUTS, channels)?;
        self.board.inverted = signals.inverted;
        self.longest_exposure = signals.longest_exposure.unwrap_or_default();
        self.left_ns = 0;
        if pass.cursor() == Cursor::START {
            self.pacer.distrust();
            // A jump of the clock before now is no concern of an exposure that has yet to open.
            self.now_ns();
            self.board.watcher.forget();
        }
        self.board.log.begin(pass);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn begin_step<'a>(&mut self, step: &Step<'a>) -> Cue<'a> {
        if C::PRESENT && step.watch == Watch::None {
            self.board.watcher.forget();
        }
        if let Cycles::Until(deadline) = step.cycles {
            self.aim_at(deadline);
        }
        Cue::of(step)
    }

    /// Goes on with a step that is a pause. Only its deadline is then left to wait for.
    pub(super) fn begin_pause(&mut self) {
        // No minimum may rest on the clock.
        self.wait_for_event(Nanos::ZERO);
        self.left_ns = self.deadline_ns.saturating_sub(self.pacer.elapsed_ns);
    }

    #[inline(never)]
    fn aim_at(&mut self, mut deadline: Deadline) {
        self.reserve = Nanos::ZERO;
        let longest = self.longest_exposure;
        if let (true, Deadline::Exposure(ns)) = (C::PRESENT && longest != Nanos::ZERO, deadline) {
            // A delay may end late, and an executor later still. So an exposure is aimed 1/256 and
            // a tick short of the chip's longest, and keeps the CPU in the last 1/32 of that.
            let short_by = |share: u32| {
                longest.minus(Nanos::ns(longest.as_ns() / share)).minus(self.resolution())
            };
            let exposure = short_by(256).min(Nanos::ns(ns.try_into().unwrap_or(u32::MAX)));
            self.reserve = exposure.minus(short_by(32));
            deadline = Deadline::Exposure(exposure.as_ns().into());
        }
        self.now_ns();
        self.deadline_ns = self.board.log.deadline(deadline, self.pacer.next_event_ns());
    }

    /// Whether a step has a cycle `cycle`, which would begin now.
    pub(super) fn has_cycle(&mut self, cue: &Cue<'_>, cycle: u32) -> bool {
        if let Some(count) = cue.count {
            return cycle < count;
        }
        // The clock was read as the step began, and a watch reads it in every cycle.
        if cycle > 0 && cue.watch == Watch::None {
            self.now_ns();
        }
        self.pacer.next_event_ns() < self.deadline_ns
    }

    /// Waits for `op`, carries it out, and stamps `marks` if it is an edge. If it is a sample, it returns the
    /// channel that the caller must now convert.
    #[inline(always)]
    pub(super) fn act(
        &mut self,
        op: Op,
        cue: &Cue<'_>,
        cycle: u32,
        marks: &mut Marks,
        samples: &mut Samples<'_>,
    ) -> Result<Option<u8>, P::Error> {
        if let Some(lead) = self.pacer.before::<P>(op, cue) {
            self.wait_for_event(lead);
            self.pacer.after(op);
        }
        match self.board.act(op, cue, cycle, samples)? {
            Outcome::Convert(channel) => return Ok(Some(channel)),
            Outcome::Edge(reading_ns) if *marks != Marks::None => {
                self.stamp(core::mem::replace(marks, Marks::None), reading_ns);
            }
            Outcome::Edge(Some(reading_ns)) if cue.count.is_none() => _ = self.correct(reading_ns),
            Outcome::Edge(_) | Outcome::Done => {}
        }
        Ok(None)
    }

    /// Waits for all that is owed to a write, and returns the time of that.
    pub(super) fn wait_for_write(&mut self) -> u64 {
        self.wait_for_event(self.pacer.latency.pin_write);
        self.pacer.elapsed_ns
    }

    /// Waits for all that is owed to an event, which itself comes at least `lead` late.
    fn wait_for_event(&mut self, lead: Nanos) {
        self.board.wait(self.pacer.event(lead));
    }

    #[inline(never)]
    fn stamp(&mut self, marks: Marks, reading_ns: Option<u64>) {
        let now_ns = match reading_ns {
            Some(reading_ns) if C::PRESENT => self.correct(reading_ns),
            _ => self.now_ns(),
        };
        self.board.log.mark(marks, now_ns);
    }

    fn now_ns(&mut self) -> u64 {
        let Some(reading_ns) = self.board.stopwatch.read() else { return self.pacer.elapsed_ns };
        self.pacer.move_to_now();
        self.correct(reading_ns)
    }

    /// Corrects the time by a reading of the clock, and returns it.
    fn correct(&mut self, mut reading_ns: u64) -> u64 {
        if self.board.stopwatch.has_jumped {
            reading_ns = self.board.stopwatch.catch_up(self.pacer.elapsed_ns);
            self.board.log.time_lost();
            self.board.watcher.forget();
            self.deadline_ns = 0;
        }
        let mut now_ns = self.pacer.elapsed_ns.max(reading_ns);
        // A clock that stands still cannot hold the time back, or no deadline would ever come.
        if core::mem::replace(&mut self.corrected_by, reading_ns as u32) != reading_ns as u32 {
            now_ns = now_ns.min(reading_ns.saturating_add(self.resolution().as_ns().into()));
        }
        self.pacer.elapsed_ns = now_ns;
        self.pacer.elapsed_ns
    }

    pub(super) fn resolution(&self) -> Nanos {
        self.board.stopwatch.resolution
    }

    /// How much of a pause is left, but for its reserve.
    pub(super) fn free_ns(&mut self) -> u64 {
        if self.left_ns > 0 {
            let now_ns = self.now_ns();
            self.left_ns = self.left_ns.min(self.deadline_ns.saturating_sub(now_ns));
        }
        self.left_ns.saturating_sub(if C::PRESENT { self.reserve.as_ns().into() } else { 0 })
    }

    /// Takes from a pause as much of `ns` as one delay may wait, and counts it as passed.
    pub(super) fn take_delay(&mut self, ns: u64) -> u32 {
        let ns = ns.min(self.board.stopwatch.read_every.as_ns().into());
        self.left_ns -= ns;
        self.pacer.elapse(ns);
        ns as u32
    }

    /// Blocks for what is left of a pause.
    pub(super) fn sleep(&mut self) {
        while self.left_ns > 0 {
            // First up to the reserve; then the clock is read again, and the reserve follows.
            let free_ns = self.free_ns();
            let ns = self.take_delay(if free_ns > 0 { free_ns } else { self.left_ns });
            self.board.delay(Nanos::ns(ns));
        }
    }

    /// Ends a pass.
    pub(super) fn record(&mut self) -> Record {
        // A jump of the clock belongs to the line in which it came.
        self.now_ns();
        let mut record = self.board.log.record();
        record.resolution = self.resolution();
        if !C::PRESENT {
            record.flags |= Flags::LOWER_BOUND;
        }
        record
    }
}
