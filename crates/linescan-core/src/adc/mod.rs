//! The converter that digitises the sensor's output.
//!
//! embedded-hal 1.0 has no ADC trait, so this module defines the smallest one that serves, and
//! adapts closures and common SPI converters to it.
//!
//! ```
//! use linescan_core::adc::{self, Adc};
//!
//! # fn read_my_hal() -> Result<u16, ()> { Ok(1234) }
//! let mut adc = adc::from_fn(|| read_my_hal());
//! assert_eq!(adc.sample(), Ok(1234));
//! ```

use core::fmt::Debug;

#[cfg(feature = "async")]
mod asynch;
mod closure;
mod scale;
mod spi;

#[cfg(feature = "async")]
pub use asynch::{AsyncAdc, AsyncChannels, Blocking};
#[cfg(feature = "async")]
pub use closure::from_async_fn;
pub use closure::{ChannelsFn, FromFn, channels_from_fn, from_fn, from_nb};
pub use scale::Scale;
pub use spi::{CheckedSpiAdc, Input, SpiAdc, SpiAdcError};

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
