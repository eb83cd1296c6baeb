//! The async twins of the converter traits.

// Embedded executors are single-threaded, so the futures need no `Send` bound.
#![allow(async_fn_in_trait)]

use core::fmt::Debug;

use super::{Channels, ChannelsFn, FromFn};

/// The async twin of [`Adc`](super::Adc).
#[diagnostic::on_unimplemented(
    message = "the async engine needs an async ADC, and `{Self}` is not one",
    label = "if the ADC blocks, wrap it as `adc::Blocking(adc)`",
    note = "an async closure becomes an async ADC with `adc::from_async_fn`"
)]
pub trait AsyncAdc {
    /// What a failed conversion returns.
    type Error: Debug;

    /// Converts the input. The sampling instant must lie within the call.
    async fn sample(&mut self) -> Result<u16, Self::Error>;
}

impl<E: Debug, F: AsyncFnMut() -> Result<u16, E>> AsyncAdc for FromFn<F> {
    type Error = E;

    async fn sample(&mut self) -> Result<u16, E> {
        (self.0)().await
    }
}

/// The async twin of [`Channels`]. Every [`AsyncAdc`] is one, and so is a pair of `AsyncChannels`.
#[diagnostic::on_unimplemented(
    message = "the async engine needs an async ADC, and `{Self}` is not one",
    label = "if the ADC blocks, wrap it as `adc::Blocking(adc)`",
    note = "an async closure becomes an async ADC with `adc::from_async_fn`"
)]
pub trait AsyncChannels {
    /// What a failed conversion returns.
    type Error: Debug;

    /// How many inputs there are.
    fn count(&self) -> u8;

    /// Converts input `channel`, which is below [`count`](Self::count).
    async fn sample_channel(&mut self, channel: u8) -> Result<u16, Self::Error>;

    /// The converter as a blocking one, if that is what it is. The engine can then run its tight
    /// loops, which have no room for an await.
    fn as_blocking(&mut self) -> Option<&mut impl Channels<Error = Self::Error>> {
        None::<&mut ChannelsFn<fn(u8) -> Result<u16, Self::Error>>>
    }
}

#[diagnostic::do_not_recommend]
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

    fn as_blocking(&mut self) -> Option<&mut impl Channels<Error = A::Error>> {
        Some(&mut self.0)
    }
}
