//! A driver.

#![no_std]

mod chip;
mod config;
mod pins;
mod protocol;
mod units;

pub use chip::{PIXELS, Part};
pub use config::Config;
#[cfg(feature = "async")]
pub use linescan_core::AsyncLineSensor;
pub use linescan_core::{
    ConfigError, Error, Flags, Hertz, Latency, LineInfo, LineSensor, Nanos, NoPin, Request, adc,
};
pub use pins::Pins;
pub use protocol::Timing;
pub use units::{irradiance, position_um, position_um_with_dies};

/// A TSL1410R, or a sibling, on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type Tsl1410r<E> = linescan_core::Sensor<Timing, E>;
