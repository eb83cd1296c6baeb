//! What a converter must do.

use core::fmt::Debug;

/// A converter with one input.
pub trait Adc {
    /// What a failed conversion returns.
    type Error: Debug;

    /// Converts the input.
    ///
    /// The sampling instant must lie within the call: a converter that hands out the result of
    /// an earlier request shifts the line.
    fn sample(&mut self) -> Result<u16, Self::Error>;
}

/// A converter with one or more inputs.
///
/// Every [`Adc`] is one. So is a pair of `Channels`, whose inputs follow one another.
pub trait Channels {
    /// What a failed conversion returns.
    type Error: Debug;

    /// How many inputs there are.
    fn count(&self) -> u8;

    /// Converts input `channel`, which is below [`count`](Self::count), as [`Adc::sample`] does.
    fn sample_channel(&mut self, channel: u8) -> Result<u16, Self::Error>;
}

impl<A: Adc> Channels for A {
    type Error = A::Error;

    fn count(&self) -> u8 {
        1
    }

    #[inline(always)]
    fn sample_channel(&mut self, _channel: u8) -> Result<u16, A::Error> {
        self.sample()
    }
}

impl<A: Channels, B: Channels<Error = A::Error>> Channels for (A, B) {
    type Error = A::Error;

    fn count(&self) -> u8 {
        self.0.count().saturating_add(self.1.count())
    }

    fn sample_channel(&mut self, channel: u8) -> Result<u16, A::Error> {
        match channel.checked_sub(self.0.count()) {
            None => self.0.sample_channel(channel),
            Some(channel) => self.1.sample_channel(channel),
        }
    }
}
