//! A driver.

#![no_std]

mod balance;
mod chip;
mod config;
mod finder;
mod layout;
mod pins;
mod protocol;
mod restore;
mod units;

pub use balance::Balance;
pub use chip::{PIXELS, SLOTS};
pub use config::Config;
pub use finder::LayoutError;
pub use layout::Layout;
#[cfg(feature = "async")]
pub use linescan_core::AsyncLineSensor;
pub use linescan_core::{
    ConfigError, Error, Flags, Hertz, Latency, LineInfo, LineSensor, Nanos, NoPin, Request, adc,
};
pub use pins::{Pin, Pins};
pub use protocol::Timing;
pub use units::{dark_signal, radiant_exposure, single_pixel_dark_signal};

/// A CCD143A on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type Ccd143a<E> = linescan_core::Sensor<Timing, E>;
