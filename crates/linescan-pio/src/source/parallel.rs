//! External converters with parallel outputs.

use linescan_core::gpio::Numbered;
use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, Hertz, Nanos};

use super::describe::{Clocks, DataPin, Describe, opaque};
use crate::board::{Converter, Kind, ParallelAdc};
use crate::margins::PADS_NS;
use crate::rate::Rate;

const FEWEST_BITS: Rule =
    Rule::at_least("a parallel converter's number of data pins", Unit::Count, "it needs a code");
const MOST_BITS: Rule =
    Rule::at_most("a parallel converter's number of data pins", Unit::Count, "a code is a `u16`");
const EVEN: Rule = Rule::exactly(
    "the number of data pins",
    Unit::Count,
    "a pair of converters shares them evenly",
);
const IN_ORDER: Rule = Rule::exactly(
    "the GPIO number of a data pin",
    Unit::Count,
    "the PIO reads neighbouring pins, from the lowest bit up",
);
const DELAY: Rule =
    Rule::at_most("the pipeline delay", Unit::Count, "the most that the engine keeps track of");
pub(super) const STOPPED: Rule =
    Rule::at_least("the converter's rate", Unit::Hertz, "it must convert");
pub(super) const WIRED: Rule =
    Rule::needed("each of the converter's pins must be wired", "`NoPin` will not do");

/// The least share of a converter's shortest period that either half of its clock gets.
const LEAST_HALF_PERCENT: u64 = 45;
/// The most cycles for which the PIO holds the clock high.
const LONGEST_HALF: u64 = 32;

/// One external ADC with parallel outputs, or two that share a clock. `K` is the clock's pin, and
/// `D` a data pin.
///
/// It samples on the rising edge of its clock, and its data are read just before the next. The clock
/// runs only while pixels are read. It is high for 45 % of the converter's shortest period, but for
/// no fewer than 3 system cycles and no more than 32.
pub struct Parallel<K, D, const N: usize> {
    clock: K,
    data: [D; N],
    converters: u8,
    pipeline_delay: u8,
    output_delay: Nanos,
    is_at_edge: bool,
    rate: Hertz,
}

impl<K, D, const N: usize> Parallel<K, D, N> {
    /// A converter that is good for `rate` samples a second. `clock` is a pin in the PIO's
    /// function, and `data` are neighbouring GPIOs, from the lowest bit up.
    pub const fn new(clock: K, data: [D; N], rate: Hertz) -> Self {
        let output_delay = Nanos::ns(25);
        Self {
            clock,
            data,
            converters: 1,
            pipeline_delay: 0,
            output_delay,
            is_at_edge: false,
            rate,
        }
    }

    /// Two converters: the first half of the data pins is channel 0, and the second channel 1.
    /// Each sample of either clocks both.
    #[must_use]
    pub const fn pair(mut self) -> Self {
        self.converters = 2;
        self
    }

    /// The datasheet's latency: the code of one rising edge appears after the edge that comes
    /// `clocks` later. It starts as 0, and may be up to 30.
    #[must_use]
    pub const fn pipeline_delay(mut self, clocks: u8) -> Self {
        self.pipeline_delay = clocks;
        self
    }

    /// The datasheet's longest time from a rising edge to valid data. It starts as 25 ns.
    /// Conversions are kept far enough apart for it, with 10 ns more for the chip's pads.
    #[must_use]
    pub const fn output_delay(mut self, time: Nanos) -> Self {
        self.output_delay = time;
        self
    }

    /// Lets the converter's clock rise together with the sensor's edge that ends a pixel, where it
    /// would rise a system cycle before. That leaves the pixel all its time to settle.
    ///
    /// Use it only if the sensor and the amplifier after it hold the old level for longer than the
    /// converter's aperture delay and the skew between the two clocks.
    #[must_use]
    pub const fn sampling_at_edge(mut self) -> Self {
        self.is_at_edge = true;
        self
    }

    /// Gives back the clock pin and the data pins.
    pub fn release(self) -> (K, [D; N]) {
        (self.clock, self.data)
    }
}

impl<V, K: Numbered<V>, D: DataPin, const N: usize> Describe<V> for Parallel<K, D, N> {
    fn describe(&self, clocks: Clocks) -> Result<Converter, ConfigError> {
        let bits = N as u64 / u64::from(self.converters);
        EVEN.check(bits * u64::from(self.converters), N as u64)?;
        FEWEST_BITS.check(2, bits)?;
        MOST_BITS.check(u16::BITS.into(), bits)?;
        DELAY.check(30, self.pipeline_delay.into())?;
        STOPPED.check(1, self.rate.as_hz().into())?;
        WIRED.require(self.clock.number().is_some())?;
        let data = self.data.first().map_or(0, D::gpio);
        for (gpio, pin) in (data.into()..).zip(&self.data) {
            IN_ORDER.check(gpio, pin.gpio().into())?;
        }

        let (system_hz, rate_hz) = (u64::from(clocks.system_hz), u64::from(self.rate.as_hz()));
        let half = (system_hz * LEAST_HALF_PERCENT).div_ceil(100 * rate_hz).min(LONGEST_HALF);
        // The data are read as they were a cycle before the next edge.
        let valid_ns = u64::from(self.output_delay.as_ns()) + PADS_NS;
        let readable = Rate::new(clocks.system_hz).cycles(valid_ns) + 1;
        let (clock, lag) = (self.clock.number().unwrap_or(0), self.pipeline_delay + 1);
        Ok(Converter {
            kind: Kind::Parallel(ParallelAdc {
                clock,
                data,
                bits: bits as u8,
                lag,
                half: half as u8,
            }),
            channels: self.converters,
            spacing: system_hz.div_ceil(rate_hz).max(readable),
            aperture: (!self.is_at_edge).into(),
        })
    }
}

opaque!(Parallel<K, D; const N>);
