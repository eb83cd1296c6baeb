//! The board around the chip: its speeds, its timers and its engine.

use std::time::Duration;

use linescan_core::delay::Padded;
use linescan_core::{Hertz, Latency, Nanos};
use linescan_sim::{Bench, Delay};
use proptest::prelude::*;

use crate::draw::spread;
use crate::sync::Sync;
use crate::timer::{Timer, any_rate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    Blocking,
    Polled,
    Async,
}

pub(crate) const ENGINES: [Engine; 3] = [Engine::Blocking, Engine::Polled, Engine::Async];

/// The usual round of a superloop.
pub(crate) const ROUND: Duration = Duration::from_micros(40);

/// Times are in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Board {
    pub(crate) engine: Engine,
    pub(crate) pin: u32,
    pub(crate) adc: u32,
    pub(crate) delay_overhead: u32,
    pub(crate) delay_step: u32,
    /// The rate of the timer whose ticks the delay counts, so that it returns early.
    pub(crate) early_delay_hz: Option<u32>,
    pub(crate) timer: Option<Timer>,
    /// Whether the driver is told the costs of the pins and the ADC.
    pub(crate) declared: bool,
    /// Whether the async engine has its ADC through `adc::Blocking`.
    pub(crate) blocking_adc: bool,
    /// The other work that a superloop does between polls.
    pub(crate) round: Duration,
    pub(crate) sync: Option<Sync>,
}

impl Board {
    /// Everything is instant, and there is an exact clock.
    pub(crate) fn ideal(engine: Engine) -> Self {
        Self {
            engine,
            pin: 0,
            adc: 0,
            delay_overhead: 0,
            delay_step: 0,
            early_delay_hz: None,
            timer: Some(Timer::Exact),
            declared: false,
            blocking_adc: false,
            round: ROUND,
            sync: None,
        }
    }

    pub(crate) fn with_timer(self, timer: Timer) -> Self {
        Self { timer: Some(timer), ..self }
    }

    /// Each speed from instant to 100 µs, and timers of any width and rate.
    pub(crate) fn any(engine: Engine) -> impl Strategy<Value = Self> {
        let cost = || prop_oneof![1 => Just(0), 2 => spread(1, 100_000)];
        let early = proptest::option::weighted(0.3, any_rate(1_000));
        let timer = (Timer::any(), proptest::bool::weighted(0.75));
        ([cost(), cost(), cost(), cost()], early, timer, any::<[bool; 2]>()).prop_map(
            move |(costs, early_delay_hz, (timer, has_timer), [declared, blocking_adc])| {
                let [pin, adc, delay_overhead, delay_step] = costs;
                Self {
                    pin,
                    adc,
                    delay_overhead,
                    delay_step,
                    early_delay_hz,
                    timer: (has_timer || engine == Engine::Polled).then_some(timer),
                    declared,
                    blocking_adc,
                    ..Self::ideal(engine)
                }
            },
        )
    }

    /// This board, but with no operation that takes longer than `most`.
    pub(crate) fn quicker_than(self, most: Duration) -> Self {
        let most = most.as_nanos() as u32;
        let [pin, adc, delay_overhead, delay_step] =
            [self.pin, self.adc, self.delay_overhead, self.delay_step].map(|ns| ns.min(most));
        let least_hz = 2_000_000_000_u32.checked_div(most);
        let early_delay_hz = self.early_delay_hz.zip(least_hz).map(|(hz, least)| hz.max(least));
        Self { pin, adc, delay_overhead, delay_step, early_delay_hz, ..self }
    }

    pub(crate) fn set_up(&self, bench: &Bench) {
        let time = |ns: u32| Duration::from_nanos(ns.into());
        bench.set_pin_cost(time(self.pin)).set_adc_cost(time(self.adc)).set_adc_bits(16);
        bench.set_delay_overhead(time(self.delay_overhead));
        bench.set_delay_granularity(time(self.delay_step));
    }

    pub(crate) fn delay(&self, bench: &Bench) -> Padded<Delay> {
        let delay =
            self.early_delay_hz.map_or(bench.delay(), |hz| bench.timer_delay(Hertz::hz(hz)));
        Padded::new(delay, Nanos::ns(self.delay_tick()))
    }

    pub(crate) fn delay_tick(&self) -> u32 {
        self.early_delay_hz.map_or(0, |hz| 1_000_000_000_u32.div_ceil(hz))
    }

    pub(crate) fn latency(&self) -> Latency {
        let declared = |ns| Nanos::ns(if self.declared { ns } else { 0 });
        Latency::new(declared(self.pin), declared(self.adc))
    }

    /// One tick of the clock.
    pub(crate) fn resolution(&self) -> Duration {
        self.timer.map_or(Duration::ZERO, Timer::tick)
    }

    /// How finely the board can place an edge: a few writes, each with a delay.
    pub(crate) fn grain(&self) -> Duration {
        let delay = self.delay_overhead + self.delay_step + 2 * self.delay_tick();
        Duration::from_nanos(5 * u64::from(self.pin + delay) + 50)
    }

    /// The most that the board adds to one clock of the chip.
    pub(crate) fn cycle_cost(&self) -> Duration {
        4 * (self.grain() + Duration::from_nanos(self.adc.into()))
    }
}
