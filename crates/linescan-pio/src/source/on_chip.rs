//! The chip's own ADC.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, Nanos};

use super::describe::{Clocks, opaque};
use crate::board::{Converter, Kind, OnChipAdc};
use crate::margins::{
    ADC_CLOCKS, ADC_CLOCKS_BETWEEN_STARTS, ADC_CLOCKS_TO_START, ADC_SAMPLING_NS, DMA_ALLOWANCE,
};
use crate::rate::Rate;

const RATED_HZ: u64 = 48_000_000;
const SLOWEST: Rule =
    Rule::at_least("the ADC's clock", Unit::Hertz, "RP2040 datasheet, section 4.9.2");
const FASTEST: Rule =
    Rule::at_most("the ADC's clock", Unit::Hertz, "its rating; `OnChip::overclocked` allows more");
const IN_ORDER: Rule = Rule::at_most(
    "the earliest time of the ADC's sample",
    Unit::Nanoseconds,
    "that is the latest which was given",
);
const WITHIN_CONVERSION: Rule = Rule::at_most(
    "the latest time of the ADC's sample",
    Unit::Nanoseconds,
    "a conversion is over by then",
);

/// The chip's own 12-bit ADC, with the HAL's driver `A`, the DMA channel `C` and inputs `I`. The
/// pixel clock is slowed to suit it.
///
/// A line of one channel at full speed takes 2 µs a sample, if that is a whole number of system
/// cycles. Any other takes about 2.17 µs a sample. Both clocks must come from one crystal.
///
/// On the RP2040, erratum E11 makes four codes (512, 1536, 2560 and 3584) far wider than the
/// others, and the ADC has 8.7 effective bits. For precise work, use an [`Spi`](crate::Spi) one.
pub struct OnChip<A, C, I, const N: usize> {
    adc: A,
    pub(crate) dma: C,
    pub(crate) inputs: [I; N],
    is_overclocked: bool,
    earliest: Nanos,
    latest: Nanos,
}

impl<A, C, I, const N: usize> OnChip<A, C, I, N> {
    /// `inputs` are the sensor's channels, from 0 on. `dma` starts the conversions.
    pub fn new(adc: A, dma: C, inputs: [I; N]) -> Self {
        let (earliest, latest) = (Nanos::ZERO, Nanos::ns(ADC_SAMPLING_NS));
        Self { adc, dma, inputs, is_overclocked: false, earliest, latest }
    }

    /// Accepts an ADC clock above the rated 48 MHz, which you set with your HAL. The chip's maker
    /// promises nothing there, so measure its noise and its linearity yourself.
    #[must_use]
    pub fn overclocked(self) -> Self {
        Self { is_overclocked: true, ..self }
    }

    /// Says how long after its start the ADC takes its sample. The datasheet does not, so this starts
    /// as 0 to 1 µs, and a pixel has to last for all of that. A range that you have measured lets a
    /// pixel be shorter; one that is wrong gives wrong pixels, and no error.
    #[must_use]
    pub fn sampling_between(self, earliest: Nanos, latest: Nanos) -> Self {
        Self { earliest, latest, ..self }
    }

    /// Gives back the ADC, the DMA channel and the inputs.
    pub fn release(self) -> (A, C, [I; N]) {
        (self.adc, self.dma, self.inputs)
    }

    /// `trigger` is the number of its DMA channel, and `input` gives that of an input.
    pub(crate) fn converter(
        &self,
        clocks: Clocks,
        trigger: u8,
        input: impl Fn(&I) -> u8,
    ) -> Result<Converter, ConfigError> {
        SLOWEST.check(RATED_HZ, clocks.adc_hz.into())?;
        if !self.is_overclocked {
            FASTEST.check(RATED_HZ, clocks.adc_hz.into())?;
        }
        let [blind_ns, latest_ns] = [self.earliest, self.latest].map(Nanos::as_ns);
        IN_ORDER.check(latest_ns.into(), blind_ns.into())?;
        let conversion_ns = ADC_CLOCKS * 1_000_000_000 / u64::from(clocks.adc_hz);
        WITHIN_CONVERSION.check(conversion_ns, latest_ns.into())?;
        let inputs = core::array::from_fn(|channel| self.inputs.get(channel).map_or(0, &input));
        let senses_temperature = rp_pac::ADC.cs().read().ts_en();
        let adc =
            OnChipAdc { inputs, trigger, senses_temperature, running_spacing: None, blind_ns };
        Ok(timed(adc, N.min(inputs.len()) as u8, clocks, latest_ns))
    }
}

/// Works out the times of `adc`, which has its sample by `latest_ns` after its start.
pub(crate) fn timed(adc: OnChipAdc, channels: u8, clocks: Clocks, latest_ns: u32) -> Converter {
    let (system_hz, adc_hz) = (u64::from(clocks.system_hz), u64::from(clocks.adc_hz));
    let cycles = |adc_clocks: u64| (adc_clocks * system_hz).div_ceil(adc_hz);
    let running_spacing = (ADC_CLOCKS * system_hz % adc_hz == 0).then(|| cycles(ADC_CLOCKS));
    let sampling = Rate::new(clocks.system_hz).cycles(latest_ns.into());
    Converter {
        kind: Kind::OnChip(OnChipAdc { running_spacing, ..adc }),
        channels,
        // One start may be as late as the DMA can be, and the next on time.
        spacing: cycles(ADC_CLOCKS_BETWEEN_STARTS) + DMA_ALLOWANCE,
        aperture: DMA_ALLOWANCE + cycles(ADC_CLOCKS_TO_START) + sampling,
    }
}

opaque!(OnChip<A, C, I; const N>);
