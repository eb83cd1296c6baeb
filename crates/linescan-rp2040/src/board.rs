//! What the compiler needs to know of the wiring.

use linescan_core::ConfigError;
use linescan_core::rule::{Rule, Unit};

use crate::rate::Rate;
use crate::token::WINDOW;

const SPREAD: Rule = Rule::at_most(
    "the span of the sensor's GPIO numbers",
    Unit::Count,
    "the PIO writes its outputs as one group, in which others may lie",
);

/// Where a chip's outputs lie among the GPIOs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outputs {
    /// The lowest GPIO.
    pub(crate) base: u8,
    /// For each output its bit in a token's levels, or 0 if it is not wired.
    bits: [u16; 16],
}

impl Outputs {
    pub(crate) fn new(gpio: impl Fn(u8) -> Option<u8>) -> Result<Self, ConfigError> {
        let wired = || (0..16).filter_map(&gpio);
        let (base, top) = (wired().min().unwrap_or(0), wired().max().unwrap_or(0));
        SPREAD.check(WINDOW.into(), u64::from(top - base) + 1)?;
        let bits = core::array::from_fn(|pin| gpio(pin as u8).map_or(0, |gpio| 1 << (gpio - base)));
        Ok(Self { base, bits })
    }

    pub(crate) fn bit(&self, pin: u8) -> u16 {
        self.bits.get(usize::from(pin)).copied().unwrap_or(0)
    }

    /// A bit for each output that is wired.
    pub(crate) fn wired(&self) -> u16 {
        (0..16).fold(0, |wired, pin| wired | (u16::from(self.bit(pin) != 0) << pin))
    }

    /// The bits of a token's levels that are in use.
    pub(crate) fn mask(&self) -> u16 {
        self.bits.iter().fold(0, |mask, bit| mask | bit)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Converter {
    /// For each channel its input of the on-chip ADC.
    OnChip { inputs: [u8; 4] },
    /// A code can be read at the `lag`th clock after the one that sampled it.
    Parallel { bits: u8, lag: u8 },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Board {
    pub(crate) rate: Rate,
    pub(crate) outputs: Outputs,
    pub(crate) listens: bool,
    pub(crate) converter: Converter,
    pub(crate) channels: u8,
    /// The fewest cycles from one conversion to the next.
    pub(crate) spacing: u64,
}

impl Board {
    /// How many raw values come before the first code.
    pub(crate) fn lag(&self) -> u8 {
        match self.converter {
            Converter::OnChip { .. } => 0,
            Converter::Parallel { lag, .. } => lag,
        }
    }
}
