//! The converters.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, Hertz, const_try};
use rp2040_hal::adc::{Adc, AdcChannel};
use rp2040_hal::clocks::{Clock, ClocksManager};
use rp2040_hal::dma::SingleChannel;
use rp2040_hal::gpio::{DynPinId, FunctionSioInput, Pin, PinId, PullType};
use rp2040_hal::pio::PIOExt;

use crate::board::Converter;
use crate::token::{SHORTEST, SHORTEST_CONVERSION};

/// A conversion takes 96 of the ADC's clocks. Two more cover the jitter of its trigger.
const ADC_CLOCKS: u64 = 98;

const ADC_SLOWEST: Rule =
    Rule::at_least("the ADC's clock", Unit::Hertz, "RP2040 datasheet, section 4.9.2");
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
const STOPPED: Rule = Rule::at_least("the converter's rate", Unit::Hertz, "it must convert");

/// [`OnChip`] or [`Parallel`], for the PIO block `P`.
pub trait Source<P>: sealed::Describe<P> {}

impl<P, S: sealed::Describe<P>> Source<P> for S {}

pub(super) mod sealed {
    use super::{ClocksManager, ConfigError, Converter};

    pub trait Describe<P> {
        fn describe(&self, clocks: &ClocksManager) -> Result<Description, ConfigError>;
    }

    #[derive(Debug)]
    pub struct Description {
        pub(crate) converter: Converter,
        pub(crate) channels: u8,
        /// The fewest cycles from one conversion to the next.
        pub(crate) spacing: u64,
        /// The DMA channel that triggers the on-chip ADC.
        pub(crate) trigger: Option<u8>,
        /// The parallel converters' clock, and their lowest data bit.
        pub(crate) parallel: Option<(u8, u8)>,
    }
}

use sealed::{Describe, Description};

/// The RP2040's own ADC, triggered by the waveform. It converts every 2.048 µs at most, and the
/// pixel clock is slowed to suit.
pub struct OnChip<C, I, const N: usize> {
    adc: Adc,
    dma: C,
    inputs: [I; N],
}

impl<C: SingleChannel, I: AdcChannel, const N: usize> OnChip<C, I, N> {
    /// `inputs` are the sensor's channels, from 0 on. `dma` triggers the conversions.
    pub fn new(adc: Adc, dma: C, inputs: [I; N]) -> Self {
        Self { adc, dma, inputs }
    }

    /// Gives back the ADC, the DMA channel and the inputs.
    pub fn release(self) -> (Adc, C, [I; N]) {
        (self.adc, self.dma, self.inputs)
    }
}

impl<P, C: SingleChannel, I: AdcChannel, const N: usize> Describe<P> for OnChip<C, I, N> {
    fn describe(&self, clocks: &ClocksManager) -> Result<Description, ConfigError> {
        let adc_hz = u64::from(clocks.adc_clock.freq().to_Hz());
        ADC_SLOWEST.check(48_000_000, adc_hz)?;
        let inputs = core::array::from_fn(|index| self.inputs.get(index).map_or(0, I::channel));
        Ok(Description {
            converter: Converter::OnChip { inputs },
            channels: N.min(inputs.len()) as u8,
            spacing: (ADC_CLOCKS * u64::from(clocks.system_clock.freq().to_Hz())).div_ceil(adc_hz),
            trigger: Some(self.dma.id()),
            parallel: None,
        })
    }
}

/// One external ADC with parallel outputs, or two that share a clock.
///
/// It samples on the rising edge of its clock, which is high for 4 system cycles and runs only
/// while pixels are read. Its data are read just before the next rising edge.
pub struct Parallel<K, M: PullType, const N: usize> {
    clock: K,
    data: [Pin<DynPinId, FunctionSioInput, M>; N],
    converters: u8,
    delay: u8,
    rate: Hertz,
}

impl<K, M: PullType, const N: usize> Parallel<K, M, N> {
    /// A converter that is good for `rate` samples a second. `clock` is a pin in the PIO's
    /// function, and `data` are neighbouring GPIOs, from the lowest bit up.
    pub const fn new(clock: K, data: [Pin<DynPinId, FunctionSioInput, M>; N], rate: Hertz) -> Self {
        Self { clock, data, converters: 1, delay: 0, rate }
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
        self.delay = clocks;
        self
    }

    /// Gives back the clock pin and the data pins.
    pub fn release(self) -> (K, [Pin<DynPinId, FunctionSioInput, M>; N]) {
        (self.clock, self.data)
    }

    const fn check(&self) -> Result<u8, ConfigError> {
        let bits = N as u64 / self.converters as u64;
        const_try!(EVEN.check(bits * self.converters as u64, N as u64));
        const_try!(FEWEST_BITS.check(2, bits));
        const_try!(MOST_BITS.check(u16::BITS as u64, bits));
        const_try!(DELAY.check(30, self.delay as u64));
        const_try!(STOPPED.check(1, self.rate.as_hz() as u64));
        Ok(bits as u8)
    }
}

impl<P: PIOExt, I: PinId, U: PullType, M: PullType, const N: usize> Describe<P>
    for Parallel<Pin<I, P::PinFunction, U>, M, N>
{
    fn describe(&self, clocks: &ClocksManager) -> Result<Description, ConfigError> {
        let bits = self.check()?;
        let lowest = self.data.first().map_or(0, |pin| pin.id().num);
        for (gpio, pin) in (lowest.into()..).zip(&self.data) {
            IN_ORDER.check(gpio, pin.id().num.into())?;
        }
        let spacing = clocks.system_clock.freq().to_Hz().div_ceil(self.rate.as_hz());
        Ok(Description {
            converter: Converter::Parallel { bits, lag: self.delay + 1 },
            channels: self.converters,
            // The clock must have time to fall.
            spacing: u64::from(spacing).max(SHORTEST_CONVERSION + SHORTEST),
            trigger: None,
            parallel: Some((self.clock.id().num, lowest)),
        })
    }
}

super::opaque!(OnChip, [C, I, const N: usize], [C, I, N]);
super::opaque!(Parallel, [K, M: PullType, const N: usize], [K, M, N]);
