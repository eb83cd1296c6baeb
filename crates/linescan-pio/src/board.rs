//! What the compiler needs to know of the wiring.

use linescan_core::ConfigError;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::CLOCK;

use crate::rate::Rate;

/// How many neighbouring GPIOs the outputs may spread over.
pub(crate) const WINDOW: u8 = 11;

const SPREAD: Rule = Rule::at_most(
    "the span of the sensor's GPIO numbers",
    Unit::Count,
    "the PIO writes its outputs and the strobe as one group, in which others may lie",
);
const REACH: Rule =
    Rule::at_most("a GPIO's number", Unit::Count, "the engine uses the lowest 32 GPIOs");
const OWN_PIN: Rule = Rule::needed(
    "the trigger and the strobe each need a GPIO of their own",
    "the engine has another use for that one",
);
const SPI_APART: Rule = Rule::needed(
    "the SPI converter's CS and SCLK may not lie between the sensor's GPIOs",
    "the PIO writes the sensor's outputs as one group",
);

/// Where a chip's outputs lie among the GPIOs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outputs {
    /// The lowest GPIO.
    pub(crate) base: u8,
    /// How many GPIOs there are from the lowest to the highest.
    pub(crate) span: u8,
    /// For each output its bit in a token's levels, or 0 if it is not wired.
    bits: [u16; 16],
    /// The same for the strobe.
    pub(crate) strobe: u16,
}

impl Outputs {
    pub(crate) fn new(
        gpio: impl Fn(u8) -> Option<u8>,
        strobe: Option<u8>,
    ) -> Result<Self, ConfigError> {
        let wired = || (0..16).filter_map(&gpio).chain(strobe);
        let (base, top) = (wired().min().unwrap_or(0), wired().max().unwrap_or(0));
        SPREAD.check(WINDOW.into(), u64::from(top - base) + 1)?;
        let bit = |gpio: Option<u8>| gpio.map_or(0, |gpio| 1 << (gpio - base));
        let bits = core::array::from_fn(|pin| bit(gpio(pin as u8)));
        Ok(Self { base, span: top - base + 1, bits, strobe: bit(strobe) })
    }

    /// The same with the strobe on another GPIO, or on none.
    pub(crate) fn with_strobe(&self, strobe: Option<u8>) -> Result<Self, ConfigError> {
        Self::new(|pin| self.gpio_of(self.bit(pin)), strobe)
    }

    fn gpio_of(&self, bit: u16) -> Option<u8> {
        bit.checked_ilog2().map(|place| self.base + place as u8)
    }

    pub(crate) fn strobe_gpio(&self) -> Option<u8> {
        self.gpio_of(self.strobe)
    }

    pub(crate) fn bit(&self, pin: u8) -> u16 {
        self.bits.get(usize::from(pin)).copied().unwrap_or(0)
    }

    /// A bit for each output that is wired.
    pub(crate) fn wired(&self) -> u16 {
        (0..16).fold(0, |wired, pin| wired | (u16::from(self.bit(pin) != 0) << pin))
    }

    /// The bits of a token's levels that the sensor has.
    pub(crate) fn mask(&self) -> u16 {
        self.bits.iter().fold(0, |mask, bit| mask | bit)
    }

    /// The sensor's GPIOs.
    pub(crate) fn gpios(&self) -> impl Iterator<Item = u8> {
        let (base, mask) = (self.base, self.mask());
        (0..self.span).filter(move |bit| (mask >> bit) & 1 != 0).map(move |bit| base + bit)
    }

    /// The GPIO of the pixel clock.
    pub(crate) fn clock(&self) -> u8 {
        self.gpio_of(self.bit(CLOCK)).unwrap_or(self.base)
    }
}

/// The chip's own ADC.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OnChipAdc {
    /// For each channel its input.
    pub(crate) inputs: [u8; 4],
    /// The DMA channel that starts it.
    pub(crate) trigger: u8,
    /// Whether its temperature sensor was on, and so is to stay on.
    pub(crate) senses_temperature: bool,
    /// The cycles of a conversion when it runs by itself, if that is a whole number.
    pub(crate) running_spacing: Option<u64>,
    /// How long after its start it is known not to take its sample.
    pub(crate) blind_ns: u32,
}

/// One or two converters with parallel outputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParallelAdc {
    pub(crate) clock: u8,
    /// The GPIO of the lowest bit.
    pub(crate) data: u8,
    pub(crate) bits: u8,
    /// A code can be read at the `lag`th clock after the one that sampled it.
    pub(crate) lag: u8,
    /// The fewest cycles for which its clock may be high or low.
    pub(crate) half: u8,
}

/// A converter that sends a frame whenever it is selected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpiAdc {
    pub(crate) select: u8,
    pub(crate) clock: u8,
    pub(crate) data: u8,
    /// The clocks of a frame, the bits of its code, and the bits that follow the code.
    pub(crate) clocks: u8,
    pub(crate) bits: u8,
    pub(crate) trailing: u8,
    /// The halves of its clock, in units of `divider` cycles.
    pub(crate) high: u8,
    pub(crate) low: u8,
    pub(crate) divider: u16,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    OnChip(OnChipAdc),
    Parallel(ParallelAdc),
    Spi(SpiAdc),
}

/// A source of codes. Times are cycles.
#[derive(Clone, Copy, Debug)]
#[allow(unreachable_pub)] // A sealed trait returns it.
pub struct Converter {
    pub(crate) kind: Kind,
    pub(crate) channels: u8,
    /// The least time from one conversion to the next.
    pub(crate) spacing: u64,
    /// The least time from a conversion to the sensor's next edge.
    pub(crate) aperture: u64,
}

impl Converter {
    /// How many conversions come before the one that brings the first code.
    pub(crate) fn lag(&self) -> u32 {
        if let Kind::Parallel(adc) = self.kind { adc.lag.into() } else { 0 }
    }

    pub(crate) fn on_chip(&self) -> Option<OnChipAdc> {
        if let Kind::OnChip(adc) = self.kind { Some(adc) } else { None }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Board {
    pub(crate) rate: Rate,
    pub(crate) outputs: Outputs,
    /// The GPIO of the sensor's digital output.
    pub(crate) input: Option<u8>,
    /// That of the trigger.
    pub(crate) trigger: Option<u8>,
    pub(crate) converter: Converter,
}

impl Board {
    /// Checks that the PIO can serve the pins together.
    pub(crate) fn checked(self) -> Result<Self, ConfigError> {
        let Outputs { base, span, .. } = self.outputs;
        let converter = match self.converter.kind {
            Kind::OnChip(_) => 0,
            Kind::Parallel(adc) => adc.clock.max(adc.data + adc.bits * self.converter.channels - 1),
            Kind::Spi(adc) => {
                let between = |gpio| (base..base + span).contains(&gpio);
                SPI_APART.require(!between(adc.select) && !between(adc.clock))?;
                adc.select.max(adc.clock).max(adc.data)
            }
        };
        let highest = converter.max(base + span - 1).max(self.input.max(self.trigger).unwrap_or(0));
        REACH.check(31, highest.into())?;
        let strobe = self.outputs.strobe_gpio();
        let is_shared = strobe.is_some() && strobe == self.trigger;
        OWN_PIN.require(
            !is_shared && !strobe.into_iter().chain(self.trigger).any(|it| self.uses(it)),
        )?;
        Ok(self)
    }

    /// Whether a GPIO is the sensor's or an external converter's.
    fn uses(&self, gpio: u8) -> bool {
        let converts = match self.converter.kind {
            Kind::OnChip(_) => false,
            Kind::Parallel(ParallelAdc { clock, data, bits, .. }) => {
                gpio == clock || (data..data + bits * self.converter.channels).contains(&gpio)
            }
            Kind::Spi(adc) => [adc.select, adc.clock, adc.data].contains(&gpio),
        };
        converts || self.input == Some(gpio) || self.outputs.gpios().any(|output| output == gpio)
    }
}
