//! What a linescan driver needs on a Raspberry Pi or another Linux board.
//!
//! On other systems this crate is empty.
// The examples come after the `cfg`, so that they vanish with the items that they use.
#![cfg(target_os = "linux")]
//!
//! # Open the pins and the converter
//!
//! Each [`Error`] says what to do about it, so print it with `{}`.
//!
//! ```no_run
//! use linescan_core::Hertz;
//! use linescan_core::adc::{Input, SpiAdc};
//! use linescan_linux::{Chip, open_spi};
//!
//! let mut header = Chip::raspberry_pi()?;
//! let (clk, si) = (header.output(17)?, header.output(27)?);
//! let adc = SpiAdc::mcp3208(open_spi("/dev/spidev0.0", Hertz::mhz(1))?, [Input::Ch0]);
//! # Ok::<(), linescan_linux::Error>(())
//! ```
//!
//! # Wait and measure
//!
//! Give a driver's `new` the [`Delay`], and its `with_clock` a [`Monotonic`]. Linux can stop a
//! process at any moment, and only a driver with a clock can flag the line that this spoils.
//!
//! ```
//! use embedded_hal::delay::DelayNs;
//! use linescan_core::clock::Clock;
//! use linescan_linux::{Delay, Monotonic};
//!
//! let mut clock = Monotonic::new();
//! Delay.delay_us(20);
//! assert!(clock.now_ns() >= 20_000);
//! ```

mod error;
mod gpio;
mod spi;
mod time;

pub use error::Error;
pub use gpio::Chip;
pub use linux_embedded_hal::{CdevPin, SpidevDevice};
pub use spi::{open_spi, open_spi_in_mode};
pub use time::{Delay, Monotonic};
