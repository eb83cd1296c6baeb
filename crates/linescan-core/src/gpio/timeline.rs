//! Keeps the time of a pass: when its marked edges came, and when its steps end.
//!
//! The time is the pacer's sum of all that is known to have passed. A clock, if there is one,
//! corrects that sum to within one of its ticks. So a coarse clock is no worse than none for the
//! parts of an exposure that are shorter than a tick.

use embedded_hal::delay::DelayNs;

use super::PinSet;
use super::board::{Board, Outcome};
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
    longest_exposure: Option<Nanos>,
    /// When the step under way ends, if it has a deadline.
    deadline_ns: u64,
    /// The most that is left of a pause. The clock can shorten it, but never lengthen it.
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
            longest_exposure: None,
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
        self.longest_exposure = signals.longest_exposure;
        self.left_ns = 0;
        if pass.cursor() == Cursor::START {
            // A jump of the clock before now is no concern of an exposure that has yet to open.
            self.now_ns();
            self.board.watcher.forget();
            self.pacer.distrust();
        }
        self.board.log.begin(pass);
        Ok(())
    }

    /// Begins a step. If it is a pause, only its deadline is then left to wait for.
    pub(super) fn begin_step(&mut self, step: &Step<'_>, samples: &mut Samples<'_>) {
        if C::PRESENT && step.watch == Watch::None {
            self.board.watcher.forget();
        }
        samples.aim(step);
        if let Cycles::Until(deadline) = step.cycles {
            self.aim_at(deadline);
        }
        if step.is_pause() {
            // No minimum may rest on the clock.
            self.board.wait(self.pacer.event(Nanos::ZERO));
            self.left_ns = u64::MAX;
        }
    }

    fn aim_at(&mut self, mut deadline: Deadline) {
        self.reserve = Nanos::ZERO;
        if let (true, Deadline::Exposure(ns), Some(longest)) =
            (C::PRESENT, deadline, self.longest_exposure)
        {
            // A delay may end late, and an executor later still. So an exposure is aimed 1/256 and
            // a tick short of the chip's longest, and keeps the CPU in the last 1/32 of that.
            let short_by = |share: u32| {
                longest.minus(Nanos::ns(longest.as_ns() / share)).minus(self.resolution())
            };
            let exposure = short_by(256).min(Nanos::ns(ns.try_into().unwrap_or(u32::MAX)));
            self.reserve = exposure.minus(short_by(32));
            deadline = Deadline::Exposure(exposure.as_ns().into());
        }
        let now_ns = self.next_event_ns();
        self.deadline_ns = self.board.log.deadline(deadline, now_ns);
    }

    /// How many more cycles of `step` are sure to come, once `played` have been.
    pub(super) fn cycles_left(&mut self, step: &Step<'_>, played: u32) -> u32 {
        match step.cycles {
            Cycles::Count(count) => count.saturating_sub(played),
            Cycles::Until(_) => u32::from(self.next_event_ns() < self.deadline_ns),
        }
    }

    /// Carries out `op`, and stamps `marks` if it is an edge. If it is a sample, it returns the
    /// channel that the caller must now convert.
    #[inline(always)]
    pub(super) fn act(
        &mut self,
        op: Op,
        cycle: (&Step<'_>, u32),
        marks: &mut Marks,
        samples: &mut Samples<'_>,
    ) -> Result<Option<u8>, P::Error> {
        match self.board.act(op, cycle, &mut self.pacer, samples)? {
            Outcome::Convert(channel) => return Ok(Some(channel)),
            Outcome::Edge(reading_ns) if *marks != Marks::None => {
                let now_ns = match reading_ns {
                    Some(reading_ns) => self.correct(reading_ns),
                    None => self.now_ns(),
                };
                self.board.log.mark(core::mem::replace(marks, Marks::None), now_ns);
            }
            Outcome::Edge(_) | Outcome::Done => {}
        }
        Ok(None)
    }

    fn now_ns(&mut self) -> u64 {
        match self.board.stopwatch.read() {
            Some(reading_ns) => self.correct(reading_ns),
            None => self.pacer.elapsed_ns,
        }
    }

    /// Corrects the time by a reading of the clock, and returns it.
    fn correct(&mut self, mut reading_ns: u64) -> u64 {
        if self.board.stopwatch.has_jumped {
            reading_ns = self.board.stopwatch.catch_up(self.pacer.elapsed_ns);
            self.board.log.time_lost();
            self.board.watcher.forget();
            self.deadline_ns = 0;
        }
        let next_tick_ns = reading_ns.saturating_add(self.resolution().as_ns().into());
        self.pacer.elapsed_ns = self.pacer.elapsed_ns.max(reading_ns).min(next_tick_ns);
        self.pacer.elapsed_ns
    }

    /// The earliest time of the next edge.
    fn next_event_ns(&mut self) -> u64 {
        let now_ns = C::PRESENT.then(|| self.now_ns());
        self.pacer.next_event_ns(now_ns)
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
        self.left_ns.saturating_sub(self.reserve.as_ns().into())
    }

    /// Takes from a pause as much of `ns` as one delay may wait, and counts it as passed.
    pub(super) fn take_delay(&mut self, ns: u64) -> u32 {
        let ns = ns.min(self.board.stopwatch.read_every.as_ns().into());
        self.left_ns -= ns;
        self.pacer.pass(ns);
        ns as u32
    }

    /// Blocks for what is left of a pause.
    pub(super) fn sleep(&mut self) {
        loop {
            let ns = match (self.free_ns(), self.left_ns) {
                (_, 0) => return,
                (0, ns) | (ns, _) => self.take_delay(ns),
            };
            self.board.delay.delay_ns(ns);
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
