//! Carries out one op on the pins, and waits.

use embedded_hal::delay::DelayNs;

use super::PinSet;
use super::cue::Cue;
use super::pacer::is_event;
use super::stopwatch::Stopwatch;
use super::watch::Watcher;
use super::wiring::Wiring;
use crate::clock::OptionalClock;
use crate::engine::{Log, Samples};
use crate::time::Nanos;
use crate::waveform::{CLOCK, Op, Watch};

/// A train of waits that are each longer than this can outlast a counter that seldom wraps.
const SLOW_WAIT: Nanos = Nanos::us(1_000);

/// The user's hardware but for the ADC, and what has been seen on it.
#[derive(Debug)]
pub(super) struct Board<P, D, C> {
    pub(super) pins: P,
    pub(super) delay: D,
    pub(super) stopwatch: Stopwatch<C>,
    pub(super) watcher: Watcher,
    pub(super) log: Log,
    /// A bit for each output that passes an inverter.
    pub(super) inverted: u16,
}

/// What an op leaves to its caller.
pub(super) enum Outcome {
    Done,
    /// It drove a wired output, which may be the edge that a step marks. If it read the clock then,
    /// this is the time.
    Edge(Option<u64>),
    /// The time has come to convert this channel. The code goes to [`take_code`].
    Convert(u8),
}

/// Completes an op whose outcome was [`Outcome::Convert`].
#[inline(always)]
pub(super) fn take_code(op: Op, code: u16, samples: &mut Samples<'_>) {
    match op {
        Op::Add(_) => samples.add(code),
        Op::Subtract(_) => samples.subtract(code),
        _ => {}
    }
}

impl<P: Wiring, D: DelayNs, C: OptionalClock> Board<P, D, C> {
    /// Carries out `op` now, in cycle `cycle` of its step.
    #[inline(always)]
    pub(super) fn act(
        &mut self,
        op: Op,
        cue: &Cue<'_>,
        cycle: u32,
        samples: &mut Samples<'_>,
    ) -> Result<Outcome, P::Error> {
        let level = match op {
            Op::Follow(_) | Op::ExpectBit => cue.bits.get(cycle),
            _ => matches!(op, Op::High(_) | Op::ExpectHigh),
        };
        match op {
            Op::Store => samples.store(),
            Op::StoreAhead => samples.store_ahead(),
            Op::Add(channel) | Op::Subtract(channel) | Op::Pace(channel) => {
                return Ok(Outcome::Convert(channel));
            }
            _ if !is_event::<P::Chip>(op) => {}
            Op::High(pin) | Op::Low(pin) | Op::Follow(pin) => {
                return self.write(pin, level, cue.watch).map(Outcome::Edge);
            }
            _ => self.log.heard(self.pins.chip().read()?, level),
        }
        Ok(Outcome::Done)
    }

    /// Drives `pin` so that the chip sees `high`. It returns the time, if that had to be read.
    #[inline(always)]
    fn write(&mut self, pin: u8, high: bool, watch: Watch) -> Result<Option<u64>, P::Error> {
        let is_inverted = self.inverted.wrapping_shr(pin.into()) & 1 == 1;
        self.pins.chip().write(pin, high != is_inverted)?;
        if P::TRIGGER && pin == CLOCK {
            self.pins.look();
        }
        let is_timed = match watch {
            Watch::None => self.stopwatch.wraps_soon(),
            Watch::Period(_) => high,
            Watch::Duty(_) | Watch::PeriodAndDuty(..) => true,
        };
        Ok(if C::PRESENT && pin == CLOCK && is_timed { self.observe(watch) } else { None })
    }

    /// Holds an edge of the pixel clock against `watch`, and returns its time.
    fn observe(&mut self, watch: Watch) -> Option<u64> {
        let (now_ns, tick) = (self.stopwatch.read()?, self.stopwatch.resolution);
        let is_broken = match watch {
            Watch::None => false,
            Watch::Period(longest) => self.watcher.is_late(longest, now_ns, tick),
            Watch::Duty(percent) => self.watcher.is_lopsided(percent, now_ns, tick),
            Watch::PeriodAndDuty(longest, percent) => {
                self.watcher.is_late_or_lopsided(longest, percent, now_ns, tick)
            }
        };
        if is_broken && !self.stopwatch.has_jumped {
            self.log.slow_clock();
        }
        Some(now_ns)
    }

    /// Whether the clock must be read in the course of so long a time, lest it wrap unseen.
    pub(super) fn is_long(&self, ns: u64) -> bool {
        C::PRESENT && ns > u64::from(SLOW_WAIT.min(self.stopwatch.read_every).as_ns())
    }

    /// Blocks for any time.
    #[inline(always)]
    pub(super) fn wait(&mut self, time: Nanos) {
        if time != Nanos::ZERO && self.is_long(time.as_ns().into()) {
            self.wait_and_read_clock(time);
        } else {
            self.delay(time);
        }
    }

    /// Blocks for a time that is not [long](Self::is_long). The delay is not called for none: most
    /// take a microsecond at least.
    #[inline(always)]
    pub(super) fn delay(&mut self, time: Nanos) {
        if time != Nanos::ZERO {
            self.delay.delay_ns(time.as_ns());
        }
    }

    #[cold]
    fn wait_and_read_clock(&mut self, mut left: Nanos) {
        while left != Nanos::ZERO {
            let time = left.min(self.stopwatch.read_every);
            self.delay.delay_ns(time.as_ns());
            self.stopwatch.read();
            left = left.minus(time);
        }
    }
}
