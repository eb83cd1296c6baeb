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

#[cfg(feature = "async")]
mod asynch;
mod closure;
mod scale;
mod spi;
mod traits;

#[cfg(feature = "async")]
pub use asynch::{AsyncAdc, AsyncChannels, Blocking};
#[cfg(feature = "async")]
pub use closure::from_async_fn;
pub use closure::{ChannelsFn, FromFn, channels_from_fn, from_fn, from_nb};
pub use scale::Scale;
pub use spi::{CheckedSpiAdc, Input, SpiAdc, SpiAdcError};
pub use traits::{Adc, Channels};
