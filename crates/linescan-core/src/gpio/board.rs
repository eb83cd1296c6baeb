//! Carries out one op on the pins, the delay and the clock.

use embedded_hal::delay::DelayNs;

use super::PinSet;
use super::pacer::Pacer;
use super::stopwatch::Stopwatch;
use super::watch::Watcher;
use crate::clock::OptionalClock;
use crate::engine::{Log, Samples};
use crate::time::Nanos;
use crate::waveform::{CLOCK, Op, Step, Watch};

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
pub(super) fn take_code(op: Op, code: u16, pacer: &mut Pacer, samples: &mut Samples<'_>) {
    pacer.converted();
    match op {
        Op::Add(_) => samples.add(code),
        Op::Subtract(_) => samples.subtract(code),
        _ => {}
    }
}

impl<P: PinSet, D: DelayNs, C: OptionalClock> Board<P, D, C> {
    /// Carries out `op`, in cycle `cycle` of `step`.
    #[inline(always)]
    pub(super) fn act(
        &mut self,
        op: Op,
        (step, cycle): (&Step<'_>, u32),
        pacer: &mut Pacer,
        samples: &mut Samples<'_>,
    ) -> Result<Outcome, P::Error> {
        let level = || match op {
            Op::Follow(_) | Op::ExpectBit => step.bits.get(cycle),
            _ => matches!(op, Op::High(_) | Op::ExpectHigh),
        };
        match op {
            Op::High(pin) | Op::Low(pin) | Op::Follow(pin) => {
                return self.write(pin, level(), step.watch, pacer);
            }
            Op::Wait(time) => pacer.wait(step.time(time)),
            Op::Settle(time) => pacer.settle(step.time(time)),
            Op::Add(channel) | Op::Subtract(channel) | Op::Pace(channel) => {
                // The sampling instant may be the call's very start, so it covers only later waits.
                self.wait(pacer.event(Nanos::ZERO));
                return Ok(Outcome::Convert(channel));
            }
            Op::Store => samples.store(),
            Op::StoreAhead => samples.store_ahead(),
            Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit if P::INPUT => {
                self.wait(pacer.event(Nanos::ZERO));
                self.log.heard(self.pins.read()?, level());
            }
            Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit => {}
        }
        Ok(Outcome::Done)
    }

    /// Drives `pin`, if it is wired, so that the chip sees `high`.
    #[inline(always)]
    fn write(
        &mut self,
        pin: u8,
        high: bool,
        watch: Watch,
        pacer: &mut Pacer,
    ) -> Result<Outcome, P::Error> {
        let bit = 1u16.wrapping_shl(pin.into());
        if P::OUTPUTS & bit == 0 {
            return Ok(Outcome::Done);
        }
        self.wait(pacer.event(pacer.latency.pin_write));
        self.pins.write(pin, high != (self.inverted & bit != 0))?;
        if pin != CLOCK {
            return Ok(Outcome::Edge(None));
        }
        if high {
            pacer.rose();
        }
        let is_timed = match watch {
            Watch::None => self.stopwatch.wraps_soon(),
            Watch::Period(_) => high,
            Watch::Duty(_) => true,
        };
        Ok(Outcome::Edge(if C::PRESENT && is_timed { self.observe(watch) } else { None }))
    }

    /// Holds an edge of the pixel clock against `watch`, and returns its time.
    fn observe(&mut self, watch: Watch) -> Option<u64> {
        let (now_ns, tick) = (self.stopwatch.read()?, self.stopwatch.resolution);
        let is_broken = match watch {
            Watch::None => false,
            Watch::Period(longest) => self.watcher.is_late(longest, now_ns, tick),
            Watch::Duty(percent) => self.watcher.is_lopsided(percent, now_ns, tick),
        };
        if is_broken && !self.stopwatch.has_jumped {
            self.log.slow_clock();
        }
        Some(now_ns)
    }

    /// Blocks for `time`. The delay is not called for none: most take a microsecond at least.
    #[inline(always)]
    pub(super) fn wait(&mut self, time: Nanos) {
        if C::PRESENT && (time > SLOW_WAIT || time > self.stopwatch.read_every) {
            self.wait_and_read_clock(time);
        } else if time != Nanos::ZERO {
            self.delay.delay_ns(time.as_ns());
        }
    }

    /// Blocks for so long that the clock could wrap unseen.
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
