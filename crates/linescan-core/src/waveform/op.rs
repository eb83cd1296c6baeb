//! The vocabulary of patterns.

/// Output 0 is always the chip's pixel clock.
pub const CLOCK: u8 = 0;

/// One action in a pattern.
///
/// Outputs are numbered as in the driver's `Pins`, and a write to one that is not wired does
/// nothing. Waits are minimums; they index the step's [`times`](super::Step::times), so that
/// patterns can be constants. Samples go into an accumulator, which lasts from step to step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Drives an output high.
    High(u8),
    /// Drives an output low.
    Low(u8),
    /// Drives an output to this cycle's [bit](super::Step::bits).
    Follow(u8),
    /// Lets a time pass before the next write, sample or check.
    Wait(u8),
    /// Waits for as much as the waits since [`CLOCK`] was last driven high fall short of a time.
    /// Unlike a `Wait`, it may be cut by what earlier pin writes are known to have taken.
    Settle(u8),
    /// Samples a channel and adds the code to the accumulator.
    Add(u8),
    /// Samples a channel and subtracts the code from the accumulator.
    Subtract(u8),
    /// Spends the time of a conversion of a channel, so that two halves of a clock match whatever
    /// the ADC's speed. An engine with a time base of its own skips it.
    Pace(u8),
    /// Empties the accumulator into the next element of the [target](super::Target).
    Store,
    /// Empties the accumulator into the element that lies [`ahead`](super::Step::ahead) of the
    /// next one, and does not move on.
    StoreAhead,
    /// Reads the chip's digital output, if it is wired. It should be high.
    ExpectHigh,
    /// The same; it should be low.
    ExpectLow,
    /// The same; it should equal this cycle's [bit](super::Step::bits).
    ExpectBit,
}

/// One bit for each cycle of a step. Bits past the end are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u32)] // As for the other parts of a `Step`.
pub enum Bits<'a> {
    /// The same bit in every cycle.
    All(bool),
    /// The bits of a word, the lowest first.
    Word(u32),
    /// The bits of a slice backwards: from the top bit of its last byte to bit 0 of its first.
    Reversed(&'a [u8]),
    /// For cycle `i`, bit `keys[i] - 1` of `table`.
    Lookup {
        /// From 1 to 32 for each cycle.
        keys: &'a [u8],
        /// The bit for each key.
        table: u32,
    },
}

impl Bits<'_> {
    /// The bit of cycle `cycle`, counted from 0.
    pub fn get(&self, cycle: u32) -> bool {
        let index = cycle as usize;
        let (word, bit) = match *self {
            Self::All(bit) => return bit,
            Self::Word(word) => (word, cycle),
            Self::Reversed(bytes) => {
                (bytes.iter().nth_back(index / 8).map_or(0, |&byte| byte.into()), 7 - cycle % 8)
            }
            Self::Lookup { keys, table } => {
                (table, keys.get(index).map_or(0, |&key| u32::from(key)).wrapping_sub(1))
            }
        };
        word.checked_shr(bit).is_some_and(|word| word & 1 == 1)
    }
}
