//! What a driver implements.

use core::time::Duration;

use super::Step;
use crate::engine::Record;
use crate::rule::{ConfigError, Rule, Unit};
use crate::{Flags, Nanos, Schedule};

/// How many values a line can store beside its pixels, for reference cells.
pub const SPARE: usize = 36;

/// The parts of a chip's waveform. A capture is `Open`, `Read`; a stream is `OpenStream`,
/// `Next`, `Next`, and so on; and `Reset` goes before either when the chip's state is unknown.
/// Every driver must know them all, so there will be no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// Brings the chip to rest from any state, breaking no minimum on the way: after power-up,
    /// an error in mid-line, a stream, or a new timing.
    Reset,
    /// From rest, discards old charge and begins an exposure.
    Open,
    /// Waits the exposure out and reads it, leaving the chip at rest.
    Read,
    /// Like `Open`, for a stream. Most chips make no difference.
    OpenStream,
    /// Like `Read`, but sees to it that the next exposure begins. No sample may come before a
    /// [pause](Step::pause).
    Next,
}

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

    /// Checks a board that has the outputs `wired`, a bit for each, and `channels` channels.
    pub fn check(&self, wired: u16, channels: u8) -> Result<(), ConfigError> {
        CHANNELS.check(self.channels.into(), channels.into())?;
        self.required.map_or(Ok(()), |(outputs, rule)| rule.require(outputs & !wired == 0))
    }
}

/// A chip's checked timing, which describes its waveform.
pub trait Protocol: Sized {
    /// Whether any step stores into the spare values.
    const USES_SPARE: bool = false;

    /// How many pixels a line has.
    fn pixels(&self) -> usize;

    /// The exposure in nanoseconds. It is asked for on every line, so it should be cheap.
    fn exposure_ns(&self) -> u64;

    /// The line period in nanoseconds, if it is set apart from the exposure.
    fn line_period_ns(&self) -> Option<u64> {
        None
    }

    /// If a stream reads each exposure several times, how often, and how many nanoseconds apart.
    fn reads(&self) -> Option<(u32, u64)> {
        None
    }

    /// The timing's figures on ideal hardware.
    fn schedule(&self) -> Schedule;

    /// The same timing with another exposure.
    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError>;

    /// Whether a stream can go on under this timing, which [`with_exposure`](Self::with_exposure)
    /// made of `earlier`. If not, the stream starts afresh.
    fn continues(&self, _earlier: &Self) -> bool {
        true
    }

    /// What the waveform needs from the board.
    fn signals(&self) -> Signals;

    /// The next step of `section`, or `None` at its end. `at` is the protocol's own bookmark, 0 at
    /// the start of each section.
    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>>;

    /// Completes a line that was just read, and returns the flags that only the chip knows.
    fn finish(&self, _line: &mut [u16], _spare: &[u16], _record: &Record) -> Flags {
        Flags::empty()
    }
}

/// Something other than a plain line that a chip can do, for [`Sensor::run`](crate::Sensor::run).
/// It is written once and runs on every engine.
///
/// It starts with the chip at rest, and consists of one or more rounds.
pub trait Operation<P> {
    /// What it gives.
    type Output;

    /// Whether it leaves the chip at rest. If not, the next capture resets it.
    const LEAVES_AT_REST: bool = true;

    /// Whether a failed `Expect` is an error.
    const PROVEN: bool = true;

    /// Checks the request before any pin moves, and rewinds it to its first round.
    fn begin(&mut self, timing: &P) -> Result<(), ConfigError>;

    /// The buffer that the steps store into.
    fn line(&mut self) -> &mut [u16] {
        &mut []
    }

    /// What the steps need, apart from the buffer: it is lent out while they play.
    type Round: Copy;

    /// The round to play next.
    fn round(&self) -> Self::Round;

    /// What a round needs from the board.
    fn signals(timing: &P) -> Signals;

    /// The next step of a round, as in [`Protocol::step`].
    fn step<'a>(round: &'a Self::Round, timing: &'a P, at: &mut u32) -> Option<Step<'a>>;

    /// Takes in a finished round. It returns the result, or `None` for another round.
    fn finish(&mut self, timing: &P, record: &Record) -> Option<Self::Output>;
}
