//! A linear image sensor as an instrument that speaks SCPI, the text commands of laboratory
//! equipment, over any byte stream. It is `no_std`, and neither allocates nor panics. The commands
//! are in `docs/commands.md` of the repository.
//!
//! | To | See |
//! |---|---|
//! | Serve one sensor that you have built | [`OwnSensor`], [`Instrument`] |
//! | Let the host choose the sensor and its wiring | [`Catalogue`], [`Board`] |
//! | Keep settings and a calibration in flash | [`Store`] |
//! | Write a host | [`Settings`], [`stream`] |
//!
//! # Serve a sensor
//!
//! ```
//! use embedded_hal_async::delay::DelayNs;
//! use embedded_io_async::{Read, Write};
//! use embedded_storage::nor_flash::NorFlash;
//! use linescan_core::AsyncLineSensor;
//! use linescan_instrument::{Instrument, Memory, OwnSensor, Store};
//!
//! async fn run(
//!     sensor: impl AsyncLineSensor,
//!     (mut input, mut output): (impl Read, impl Write),
//!     (flash, mut timer): (impl NorFlash, impl DelayNs),
//!     memory: &mut Memory<128, 2048>,
//! ) -> ! {
//!     let sensor = OwnSensor::new("TSL1401CL", sensor, 100..3900);
//!     let mut instrument = Instrument::new(sensor, Store::new(flash, 0x1f_0000), memory);
//!     instrument.recall();
//!     loop {
//!         let _ = instrument.serve(&mut input, &mut output, &mut timer).await;
//!     }
//! }
//! ```
//!
//! # Why the parser is its own
//!
//! An error in `microscpi` 0.6 and in `scpi` 1.0 has only constant text, so neither could queue a
//! driver's message with its limit and value. Both also parse from one buffer that holds a whole
//! command, where a calibration here passes a small one by.

#![no_std]
// An error carries its text, since nothing here can allocate.
#![allow(clippy::result_large_err)]

mod device;
mod error;
mod instrument;
mod scpi;
mod settings;
mod store;
pub mod stream;

pub use device::board::Board;
pub use device::catalogue::Catalogue;
pub use device::contract::Device;
pub use device::own::{Blocking, OwnSensor};
pub use error::Error;
pub use instrument::state::{Instrument, MANUFACTURER, Memory};
pub use scpi::inbox::MAX_COMMAND;
pub use settings::part::Part;
pub use settings::values::{
    Mode, Settings, StrobeMode, StrobeSettings, TriggerMode, TriggerSettings,
};
pub use settings::wiring::{Adc, Wiring};
pub use store::ram::RamFlash;
pub use store::slots::Store;

/// The USB vendor id of pid.codes, under which [`USB_PRODUCT`] lies.
pub const USB_VENDOR: u16 = 0x1209;
/// A USB product id that is meant for testing, and must not be on a device that is sold or handed
/// on. Others use it too, so a host must also look for [`MANUFACTURER`].
pub const USB_PRODUCT: u16 = 0x0001;
