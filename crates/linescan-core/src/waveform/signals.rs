//! What a waveform needs from the board.

use crate::rule::{ConfigError, Rule, Unit};
use crate::time::Nanos;

/// What a waveform needs from the board, and how its values are formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signals {
    /// How many ADC channels it samples.
    pub channels: u8,
    required: Option<(u16, &'static Rule)>,
    /// A bit for each output that passes an inverter on its way to the chip.
    pub inverted: u16,
    /// What is added to the accumulator as it is stored.
    pub offset: u16,
    /// Whether the accumulator is negated before that.
    pub negate: bool,
    /// How much sooner than its waits say any sample may be taken, because the outputs have
    /// settled by then. It lets an engine fit a conversion in without lengthening the clock.
    pub leeway: Nanos,
    /// The longest exposure that the chip allows, if it has a limit. An engine that can be late
    /// aims short of it.
    pub longest_exposure: Option<Nanos>,
    /// Whether the chip's clock should never stop. An engine that runs by itself then repeats the
    /// [idle cycle](crate::engine::Waveform::idle) between lines.
    pub free_clock: bool,
}

const CHANNELS: Rule = Rule::at_least(
    "the number of ADC channels",
    Unit::Count,
    "this wiring samples that many outputs",
);

impl Signals {
    /// A waveform that samples `channels` channels and stores codes as they are.
    pub const fn new(channels: u8) -> Self {
        Self {
            channels,
            required: None,
            inverted: 0,
            offset: 0,
            negate: false,
            leeway: Nanos::ZERO,
            longest_exposure: None,
            free_clock: false,
        }
    }

    /// Stores `full_scale − code`, if light reads low and this is the ADC's top code.
    pub const fn inverting(self, full_scale: Option<u16>) -> Self {
        match full_scale {
            Some(offset) => Self { offset, negate: true, ..self },
            None => self,
        }
    }

    /// Stores a difference of samples on top of `pedestal`, so that noise below zero survives.
    pub const fn on_pedestal(self, pedestal: u16) -> Self {
        Self { offset: pedestal, ..self }
    }

    /// Says that the optional `outputs`, a bit for each, must be wired. `rule` names them.
    pub const fn requiring(self, outputs: u16, rule: &'static Rule) -> Self {
        Self { required: Some((outputs, rule)), ..self }
    }

    /// Sets [`leeway`](Self::leeway).
    pub const fn with_leeway(self, leeway: Nanos) -> Self {
        Self { leeway, ..self }
    }

    /// Sets [`longest_exposure`](Self::longest_exposure).
    pub const fn exposing_at_most(self, longest: Nanos) -> Self {
        Self { longest_exposure: Some(longest), ..self }
    }

    /// Sets [`free_clock`](Self::free_clock).
    pub const fn with_free_clock(self) -> Self {
        Self { free_clock: true, ..self }
    }

    /// Checks a board that has the outputs `wired`, a bit for each, and `channels` channels.
    pub fn check(&self, wired: u16, channels: u8) -> Result<(), ConfigError> {
        CHANNELS.check(self.channels.into(), channels.into())?;
        self.required.map_or(Ok(()), |(outputs, rule)| rule.require(outputs & !wired == 0))
    }
}
