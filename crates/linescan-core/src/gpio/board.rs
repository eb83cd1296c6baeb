//! The pins, the delay and the clock: the part of the GPIO engines that never awaits.

use embedded_hal::delay::DelayNs;

use super::pacer::Pacer;
use super::watch::Watcher;
use super::{PinSet, Progress};
use crate::Flags;
use crate::clock::OptionalClock;
use crate::engine::{Cursor, Log, Pass, Record};
use crate::time::Nanos;
use crate::waveform::{CLOCK, Deadline, Marks, Watch};

/// The shortest pause for which an engine gives way. Below it, a trip through the executor or
/// the superloop would cost the exposure more than it gains the CPU.
pub(super) const LONG_PAUSE_NS: u64 = 100_000;

#[derive(Debug)]
pub(super) struct Board<P, D, C> {
    pub(super) pins: P,
    pub(super) delay: D,
    pub(super) clock: C,
    pub(super) state: State,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub(super) pacer: Pacer,
    pub(super) log: Log,
    pub(super) watcher: Watcher,
    pub(super) cursor: Cursor,
    /// When the pause under way ends.
    pub(super) resume_ns: u64,
}

impl State {
    pub(super) fn new() -> Self {
        let (pacer, log, watcher) = Default::default();
        Self { pacer, log, watcher, cursor: Cursor::START, resume_ns: 0 }
    }

    pub(super) fn begin(&mut self, pass: Pass) {
        (self.cursor, self.resume_ns) = (pass.cursor(), 0);
        self.log.begin(pass);
        if self.cursor == Cursor::START {
            self.watcher.forget();
            self.pacer.distrust();
        }
    }
}

impl<P: PinSet, D: DelayNs, C: OptionalClock> Board<P, D, C> {
    #[inline(always)]
    pub(super) fn delay(&mut self, time: Nanos) {
        if time != Nanos::ZERO {
            self.delay.delay_ns(time.as_ns());
        }
    }

    /// Drives `pin` so that the chip sees `high`, and stamps `marks` if the pin is wired.
    pub(super) fn write(
        &mut self,
        (pin, high): (u8, bool),
        inverted: u16,
        marks: &mut Marks,
        watch: Watch,
    ) -> Result<(), P::Error> {
        let bit = 1u16.wrapping_shl(pin.into());
        if P::OUTPUTS & bit == 0 {
            return Ok(());
        }
        let delay = self.state.pacer.write(pin == CLOCK && high);
        self.delay(delay);
        self.pins.write(pin, high != (inverted & bit != 0))?;
        let watch = if pin == CLOCK { watch } else { Watch::None };
        let now_ns = self.observe(watch, high);
        if *marks != Marks::None {
            let marks = core::mem::replace(marks, Marks::None);
            let now_ns = now_ns.or_else(|| self.clock.read());
            self.state.log.mark(marks, now_ns.unwrap_or(self.state.pacer.elapsed_ns));
        }
        Ok(())
    }

    /// Holds an edge of the pixel clock against `watch`, and returns its time if that was read.
    #[inline(always)]
    pub(super) fn observe(&mut self, watch: Watch, rising: bool) -> Option<u64> {
        if !matches!((watch, rising), (Watch::Period(_), true) | (Watch::Duty(_), _)) {
            return None;
        }
        let now_ns = self.clock.read()?;
        if self.state.watcher.broken_by(watch, rising, now_ns) {
            self.state.log.slow_clock();
        }
        Some(now_ns)
    }

    pub(super) fn expect(&mut self, expected: bool) -> Result<(), P::Error> {
        if P::INPUT {
            let delay = self.state.pacer.event(Nanos::ZERO);
            self.delay(delay);
            let level = self.pins.read()?;
            self.state.log.heard(level, expected);
        }
        Ok(())
    }

    /// The earliest time of the next edge.
    pub(super) fn next_event_ns(&mut self) -> u64 {
        self.state.pacer.next_event_ns(self.clock.read())
    }

    pub(super) fn deadline(&mut self, deadline: Deadline) -> u64 {
        let now_ns = self.next_event_ns();
        self.state.log.deadline(deadline, now_ns)
    }

    /// Begins a pause. What is owed is paid first, because no minimum may rest on the clock.
    pub(super) fn pause(&mut self, deadline: Deadline) -> Progress {
        let delay = self.state.pacer.event(Nanos::ZERO);
        self.delay(delay);
        self.state.resume_ns = self.deadline(deadline);
        Progress::Paused
    }

    pub(super) fn pause_left_ns(&mut self) -> u64 {
        self.state.resume_ns.saturating_sub(self.next_event_ns())
    }

    /// Takes from `left_ns` as much as one call to a delay can wait, and counts it as passed.
    pub(super) fn take_delay(&mut self, left_ns: &mut u64) -> u32 {
        let ns = u32::try_from(*left_ns).unwrap_or(u32::MAX);
        *left_ns -= u64::from(ns);
        self.state.pacer.elapsed_ns = self.state.pacer.elapsed_ns.wrapping_add(ns.into());
        ns
    }

    pub(super) fn sleep(&mut self, mut left_ns: u64) {
        while left_ns > 0 {
            let ns = self.take_delay(&mut left_ns);
            self.delay.delay_ns(ns);
        }
    }

    pub(super) fn record(&mut self) -> Record {
        let mut record = self.state.log.record();
        record.flags.set(Flags::LOWER_BOUND, !C::PRESENT);
        record
    }
}
