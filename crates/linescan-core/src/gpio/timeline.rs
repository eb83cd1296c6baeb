//! Keeps the engine's time.
//!
//! The time is the pacer's sum of all that is known to have passed. A clock, if there is one,
//! corrects that sum to within one of its ticks. So a coarse clock is no worse than none for the
//! parts of an exposure that are shorter than a tick.

use embedded_hal::delay::DelayNs;

use super::board::Board;
use super::pacer::Pacer;
use super::stopwatch::Stopwatch;
use super::wiring::Wiring;
use crate::clock::OptionalClock;
use crate::time::Nanos;

/// A board, and how far it has come in time.
#[derive(Debug)]
pub(super) struct Timeline<P, D, C> {
    pub(super) board: Board<P, D, C>,
    pub(super) pacer: Pacer,
    /// That of the chip, or zero if it has none.
    pub(super) longest_exposure: Nanos,
    /// The low bits of the clock's reading when it last corrected the time.
    corrected_by: u32,
    /// When the step under way ends, if it has a deadline.
    pub(super) deadline_ns: u64,
    /// The most that is left of a pause; zero if none is under way. The clock can shorten it, but
    /// never lengthen it.
    pub(super) left_ns: u64,
    /// The last part of a pause, which is timed afresh and never given away.
    pub(super) reserve: Nanos,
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

impl<P: Wiring, D: DelayNs, C: OptionalClock> Timeline<P, D, C> {
    pub(super) fn now_ns(&mut self) -> u64 {
        let Some(reading_ns) = self.board.stopwatch.read() else { return self.pacer.elapsed_ns };
        self.pacer.move_to_now();
        self.correct(reading_ns)
    }

    /// Corrects the time by a reading of the clock, and returns it.
    pub(super) fn correct(&mut self, mut reading_ns: u64) -> u64 {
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
        if let Some(sync) = self.board.pins.sync() {
            // A delay or a pulse may be far shorter than a tick, so only proof may shorten it.
            let gained = saturated(now_ns.saturating_sub(self.pacer.elapsed_ns));
            let put_off = |due_ns: u64, doubt: &mut Nanos| {
                let unproved = gained.min(*doubt);
                *doubt = doubt.minus(unproved);
                due_ns.saturating_add(unproved.as_ns().into())
            };
            self.deadline_ns = put_off(self.deadline_ns, &mut sync.step_doubt);
            sync.lamp.due_ns = sync.lamp.due_ns.map(|ns| put_off(ns, &mut sync.lamp_doubt));
        }
        self.pacer.elapsed_ns = now_ns;
        self.pacer.elapsed_ns
    }

    pub(super) fn resolution(&self) -> Nanos {
        self.board.stopwatch.resolution
    }
}

/// As much of `ns` as a `Nanos` holds.
pub(super) fn saturated(ns: u64) -> Nanos {
    Nanos::ns(ns.try_into().unwrap_or(u32::MAX))
}
