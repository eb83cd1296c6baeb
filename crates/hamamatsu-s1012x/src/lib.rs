//! A driver.

#![no_std]

mod chip;
mod config;
mod pins;
mod planner;
mod protocol;
mod units;
mod variable;

pub use chip::Part;
pub use config::Config;
#[cfg(feature = "async")]
pub use linescan_core::AsyncLineSensor;
pub use linescan_core::{
    ConfigError, Error, Flags, Hertz, Latency, LineInfo, LineSensor, Nanos, NoPin, Request, adc,
};
pub use pins::Pins;
pub use planner::plan;
pub use protocol::Timing;
pub use units::{charge_pc, feedback_pf};
pub use variable::{MAX_SCANS, Pixel, VariableIntegration};

/// A member of the family on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type S1012x<E> = linescan_core::Sensor<Timing, E>;
