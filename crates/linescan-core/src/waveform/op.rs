//! The vocabulary of patterns.

/// Output 0 is always the chip's pixel clock.
pub const CLOCK: u8 = 0;

/// One action in a pattern.
///
/// Outputs are numbered as in the driver's `Pins`, and a write to one that is not wired does
/// nothing. Waits are minimums; they index the step's [`times`](super::Step::times), so that
/// patterns can be constants. Samples go into an accumulator, which lasts from step to step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
    /// Turns the [strobe](crate::sync::Strobe) on.
    StrobeOn,
    /// Turns the strobe off, and ends its pulse.
    StrobeOff,
    /// Has the next edge that [opens](super::Marks::Open) an exposure start the strobe's pulse. It
    /// comes on after its delay, and goes off after its width, whatever steps play meanwhile.
    StrobeAtOpen,
}

impl Op {
    /// How many ADC channels `ops` need.
    pub(crate) const fn channels(mut ops: &[Self]) -> u8 {
        let mut count = 0;
        while let [op, later @ ..] = ops {
            if let Self::Add(channel) | Self::Subtract(channel) | Self::Pace(channel) = *op {
                count = if channel < count { count } else { channel.saturating_add(1) };
            }
            ops = later;
        }
        count
    }

    pub(crate) const fn is_strobe(self) -> bool {
        matches!(self, Self::StrobeOn | Self::StrobeOff | Self::StrobeAtOpen)
    }

    pub(crate) const fn any_stores(mut ops: &[Self]) -> bool {
        while let [op, later @ ..] = ops {
            if let Self::Store | Self::StoreAhead = op {
                return true;
            }
            ops = later;
        }
        false
    }
}
