//! A driver.

#![no_std]

mod burst;
mod chip;
mod config;
mod jtag;
mod patterns;
mod pins;
mod power;
mod protocol;
mod reset;
mod units;

pub use chip::{Gain, PIXELS};
pub use config::{Config, GainMask};
pub use jtag::{Captured, Jtag};
#[cfg(feature = "async")]
pub use linescan_core::AsyncLineSensor;
pub use linescan_core::{
    ConfigError, Error, Flags, Hertz, Latency, LineInfo, LineSensor, Nanos, NoPin, Request, adc,
};
pub use pins::Pins;
pub use power::{PowerDown, Wake};
pub use protocol::Timing;
pub use units::{electrons, radiant_exposure};

/// A CMOS 1421 on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type Cmos1421<'a, E> = linescan_core::Sensor<Timing<'a>, E>;
