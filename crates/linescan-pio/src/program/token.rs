//! The words that the sequencer plays.
//!
//! A token sets all the outputs at once, and names a routine that takes its argument. Its fields,
//! from the lowest bit: the levels, the routine's address, the argument.

use super::assembly::{Line, SLOTS};
use super::sequencer::{
    ADDRESS_BITS, ARGUMENT_BITS, CONVERT, EXECUTE, EXPECT_HIGH, EXPECT_LOW, HOLD, READER_DELAY,
    SIDE_SET,
};
use crate::board::WINDOW;

/// The cycles of the shortest token. The FIFO holds four, which outlast the DMA's latency.
pub(crate) const SHORTEST: u64 = 4;
/// The cycles of the longest token that only counts.
pub(crate) const LONGEST: u64 = 1 << ARGUMENT_BITS;
/// The cycles of a token that starts the on-chip ADC.
pub(crate) const TRIGGER_CYCLES: u64 = 6;
/// The cycles of a token that executes an instruction.
pub(crate) const EXECUTE_CYCLES: u64 = 5;
/// The cycles from the start of a token to the reader's edge, at least.
pub(crate) const BEFORE_CONVERSION: u64 = SHORTEST + READER_DELAY;
/// The cycles of a train's token beside its turns, and the most turns that it has.
pub(crate) const TRAIN_OVERHEAD: u64 = 4;
pub(crate) const MOST_TURNS: u64 = 1 << ARGUMENT_BITS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) levels: u16,
    pub(crate) cycles: u32,
    routine: u8,
    argument: u16,
    /// Whether the argument counts cycles that pass before anything else happens.
    counts: bool,
}

impl Token {
    const fn fixed(routine: u8, argument: u16, cycles: u64) -> Self {
        Self { levels: 0, cycles: cycles as u32, routine, argument, counts: false }
    }

    /// Only lets `cycles` pass, from [`SHORTEST`] to [`LONGEST`].
    pub(crate) const fn hold(cycles: u64) -> Self {
        Self { counts: true, ..Self::fixed(HOLD, (cycles - SHORTEST) as u16, cycles) }
    }

    /// Has the reader convert `tail` cycles before its end.
    pub(crate) const fn convert(cycles: u64, tail: u64) -> Self {
        let count = (cycles - tail - BEFORE_CONVERSION) as u16;
        Self { counts: true, ..Self::fixed(CONVERT, count, cycles) }
    }

    /// Hands the DMA a value for the on-chip ADC's control register.
    pub(crate) const fn trigger(control: u16) -> Self {
        Self::fixed(CONVERT, control, TRIGGER_CYCLES)
    }

    /// Reads the input as it is at the token's start.
    pub(crate) const fn expect(high: bool) -> Self {
        Self::fixed(if high { EXPECT_HIGH } else { EXPECT_LOW }, 0, SHORTEST + 3)
    }

    pub(crate) fn execute(line: Line) -> Self {
        Self::fixed(EXECUTE, line.encode(SIDE_SET), EXECUTE_CYCLES + u64::from(line.cycles() - 1))
    }

    /// From 1 to [`MOST_TURNS`] of the train at `routine`.
    pub(crate) const fn train(routine: u8, turns: u64, period: u64) -> Self {
        Self::fixed(routine % SLOTS, (turns - 1) as u16, turns * period + TRAIN_OVERHEAD)
    }

    /// How many of its cycles it could give up to a hold before it, if its length can change.
    pub(crate) fn slack(self) -> Option<u16> {
        self.counts.then_some(self.argument)
    }

    /// The same with another [`slack`](Self::slack).
    pub(crate) fn with_slack(self, slack: u16) -> Self {
        let cycles = self.cycles - u32::from(self.argument) + u32::from(slack);
        Self { cycles, argument: slack, ..self }
    }

    pub(crate) fn at(self, levels: u16) -> Self {
        Self { levels, ..self }
    }

    pub(crate) fn word(self) -> u32 {
        let call = u32::from(self.routine) | (u32::from(self.argument) << ADDRESS_BITS);
        u32::from(self.levels) | (call << WINDOW)
    }
}
