//! What the linescan drivers share.

#![no_std]

pub mod adc;
pub mod clock;
pub mod engine;
mod error;
pub mod gpio;
mod line;
pub mod rule;
mod schedule;
mod sensor;
pub mod time;
pub mod waveform;

pub mod pipeline;

#[doc(hidden)]
pub use embedded_hal::digital::OutputPin as __OutputPin;
pub use error::Error;
pub use gpio::{Latency, NoPin};
pub use line::{Flags, LineInfo};
pub use rule::ConfigError;
pub use schedule::Schedule;
#[cfg(feature = "async")]
pub use sensor::AsyncLineSensor;
pub use sensor::{LineSensor, Request, Sensor, SensorSettings};
pub use time::{Hertz, Nanos};
