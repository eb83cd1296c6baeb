//! The board around the chip: its speeds, its clock and its engine.

use std::time::Duration;

use linescan_core::{Latency, Nanos};
use linescan_sim::Bench;
use proptest::prelude::*;

use crate::engines::Engine;

/// Times are in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Board {
    pub(crate) engine: Engine,
    pub(crate) pin: u32,
    pub(crate) adc: u32,
    pub(crate) delay_overhead: u32,
    pub(crate) delay_step: u32,
    pub(crate) clock: bool,
    /// Whether the driver is told the costs of the pins and the ADC.
    pub(crate) declared: bool,
}

/// A number from `low` to `high`, each decade as likely as the next.
pub(crate) fn spread(low: u32, high: u32) -> impl Strategy<Value = u32> {
    let ratio = f64::from(high) / f64::from(low);
    let between = (0.0..1.0).prop_map(move |x| (f64::from(low) * ratio.powf(x)) as u32);
    prop_oneof![1 => Just(high), 1 => Just(low), 6 => between]
}

impl Board {
    /// Everything is instant, and there is a clock.
    pub(crate) fn ideal(engine: Engine) -> Self {
        let (clock, declared) = (true, false);
        Self { engine, pin: 0, adc: 0, delay_overhead: 0, delay_step: 0, clock, declared }
    }

    /// Each speed from instant to 100 µs.
    pub(crate) fn any(engine: Engine) -> impl Strategy<Value = Self> {
        let cost = || prop_oneof![1 => Just(0), 2 => spread(1, 100_000)];
        ([cost(), cost(), cost(), cost()], any::<[bool; 2]>()).prop_map(
            move |([pin, adc, delay_overhead, delay_step], [clock, declared])| {
                let clock = clock || engine == Engine::Polled;
                Self { engine, pin, adc, delay_overhead, delay_step, clock, declared }
            },
        )
    }

    pub(crate) fn set_up(&self, bench: &Bench) {
        let time = |ns: u32| Duration::from_nanos(ns.into());
        bench.set_pin_cost(time(self.pin)).set_adc_cost(time(self.adc)).set_adc_bits(16);
        bench.set_delay_overhead(time(self.delay_overhead));
        bench.set_delay_granularity(time(self.delay_step));
    }

    pub(crate) fn latency(&self) -> Latency {
        let declared = |ns| Nanos::ns(if self.declared { ns } else { 0 });
        Latency::new(declared(self.pin), declared(self.adc))
    }

    /// How finely the board can place an edge: a few writes, each with a delay.
    pub(crate) fn grain(&self) -> Duration {
        Duration::from_nanos(5 * u64::from(self.pin + self.delay_overhead + self.delay_step) + 50)
    }
}
