//! The async twins of the converter traits.

// Embedded executors are single-threaded, so the futures need no `Send` bound.
#![allow(async_fn_in_trait)]

use core::fmt::Debug;

use super::Channels;

/// The async twin of [`Adc`](super::Adc).
pub trait AsyncAdc {
    /// What a failed conversion returns.
    type Error: Debug;

    /// Converts the input. The sampling instant must lie within the call.
    async fn sample(&mut self) -> Result<u16, Self::Error>;
}

/// The async twin of [`Channels`]. Every [`AsyncAdc`] is one, and so is a pair of `AsyncChannels`.
pub trait AsyncChannels {
    /// What a failed conversion returns.
    type Error: Debug;

    /// How many inputs there are.
    fn count(&self) -> u8;

    /// Converts input `channel`, which is below [`count`](Self::count).
    async fn sample_channel(&mut self, channel: u8) -> Result<u16, Self::Error>;
}

impl<A: AsyncAdc> AsyncChannels for A {
    type Error = A::Error;

    fn count(&self) -> u8 {
        1
    }

    async fn sample_channel(&mut self, _channel: u8) -> Result<u16, A::Error> {
        self.sample().await
    }
}

impl<A: AsyncChannels, B: AsyncChannels<Error = A::Error>> AsyncChannels for (A, B) {
    type Error = A::Error;

    fn count(&self) -> u8 {
        self.0.count().saturating_add(self.1.count())
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, A::Error> {
        match channel.checked_sub(self.0.count()) {
            None => self.0.sample_channel(channel).await,
            Some(channel) => self.1.sample_channel(channel).await,
        }
    }
}

/// Lets the async engine use a blocking converter.
///
/// This is the better choice when a conversion is shorter than a trip through the executor.
#[derive(Clone, Copy, Debug)]
pub struct Blocking<A>(pub A);

impl<A: Channels> AsyncChannels for Blocking<A> {
    type Error = A::Error;

    fn count(&self) -> u8 {
        self.0.count()
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, A::Error> {
        self.0.sample_channel(channel)
    }
}
