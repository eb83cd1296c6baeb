//! The pins, the delay and the clock: the part of the GPIO engines that never awaits.

use embedded_hal::delay::DelayNs;

use super::PinSet;
use super::pacer::Pacer;
use super::watch::Watcher;
use crate::clock::OptionalClock;
use crate::engine::{Cursor, Log, Pass, Record};
use crate::time::Nanos;
use crate::waveform::{CLOCK, Deadline, Marks, Signals, Watch};
use crate::{ConfigError, Flags};

/// The shortest pause for which an engine gives way. Below it, a trip through the executor or
/// the superloop would cost the exposure more than it gains the CPU.
pub(super) const LONG_PAUSE_NS: u64 = 100_000;

#[derive(Debug)]
#[repr(C)] // A Cortex-M0 reaches the first fields fastest.
pub(super) struct Board<P, D, C> {
    pub(super) state: State,
    pub(super) pins: P,
    pub(super) delay: D,
    pub(super) clock: C,
}

// It and its parts are aligned to 4 bytes. With 8, a Cortex-M0 links a second `memclr`.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(super) struct State {
    pub(super) pacer: Pacer,
    pub(super) log: Log,
    pub(super) watcher: Watcher,
    pub(super) cursor: Cursor,
    /// When the step under way ends, if it has a deadline.
    pub(super) deadline_ns: u64,
    /// The outputs that pass an inverter.
    pub(super) inverted: u16,
}

impl State {
    pub(super) fn new() -> Self {
        let (pacer, log, watcher) = Default::default();
        let cursor = Cursor::START;
        Self { pacer, log, watcher, cursor, deadline_ns: 0, inverted: 0 }
    }
}

impl<P: PinSet, D: DelayNs, C: OptionalClock> Board<P, D, C> {
    /// Begins a pass, if the board has what it needs.
    pub(super) fn begin(
        &mut self,
        signals: Signals,
        channels: u8,
        pass: Pass,
    ) -> Result<(), ConfigError> {
        signals.check(P::OUTPUTS, channels)?;
        let state = &mut self.state;
        (state.cursor, state.deadline_ns, state.inverted) = (pass.cursor(), 0, signals.inverted);
        state.log.begin(pass);
        if state.cursor == Cursor::START {
            state.watcher.forget();
            state.pacer.distrust();
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn delay(&mut self, time: Nanos) {
        if time != Nanos::ZERO {
            self.delay.delay_ns(time.as_ns());
        }
    }

    /// Waits for all that is owed to an event which itself comes at least `lead` late.
    #[inline(never)]
    pub(super) fn pay(&mut self, lead: Nanos) {
        let delay = self.state.pacer.event(lead);
        self.delay(delay);
    }

    /// Drives `pin` so that the chip sees `high`, and stamps `marks` if the pin is wired.
    pub(super) fn write(
        &mut self,
        pin: u8,
        high: bool,
        marks: &mut Marks,
        watch: Watch,
    ) -> Result<(), P::Error> {
        let bit = 1u16.wrapping_shl(pin.into());
        if P::OUTPUTS & bit == 0 {
            return Ok(());
        }
        self.pay(self.state.pacer.latency.pin_write);
        self.pins.write(pin, high != (self.state.inverted & bit != 0))?;
        let mut now_ns = None;
        if pin == CLOCK {
            now_ns = self.observe(watch, high);
            if high {
                self.state.pacer.rose();
            }
        }
        if *marks != Marks::None {
            let now_ns = now_ns.unwrap_or_else(|| self.now_ns());
            self.state.log.mark(core::mem::replace(marks, Marks::None), now_ns);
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
        let broken = match watch {
            Watch::None => false,
            Watch::Period(longest) => self.state.watcher.is_late(longest, now_ns),
            Watch::Duty(percent) => self.state.watcher.is_lopsided(percent, now_ns),
        };
        if broken {
            self.state.log.slow_clock();
        }
        Some(now_ns)
    }

    pub(super) fn expect(&mut self, expected: bool) -> Result<(), P::Error> {
        if P::INPUT {
            self.pay(Nanos::ZERO);
            let level = self.pins.read()?;
            self.state.log.heard(level, expected);
        }
        Ok(())
    }

    fn now_ns(&mut self) -> u64 {
        self.clock.read().unwrap_or(self.state.pacer.elapsed_ns)
    }

    /// The earliest time of the next edge.
    pub(super) fn next_event_ns(&mut self) -> u64 {
        self.state.pacer.next_event_ns(self.clock.read())
    }

    /// Begins a step that ends at `deadline`.
    pub(super) fn aim_at(&mut self, deadline: Deadline) {
        let now_ns = self.next_event_ns();
        self.state.deadline_ns = self.state.log.deadline(deadline, now_ns);
    }

    /// How much of a pause is left.
    pub(super) fn left_ns(&mut self) -> u64 {
        let now_ns = self.now_ns();
        self.state.deadline_ns.saturating_sub(now_ns)
    }

    /// Takes from `left_ns` as much as one call to a delay can wait, and counts it as passed.
    pub(super) fn take_delay(&mut self, left_ns: &mut u64) -> u32 {
        let ns = u32::try_from(*left_ns).unwrap_or(u32::MAX);
        *left_ns -= u64::from(ns);
        self.state.pacer.pass(Nanos::ns(ns));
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
