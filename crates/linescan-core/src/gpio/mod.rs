//! The engines that toggle pins from the CPU: blocking, `nb` and async.
//!
//! They are one type, [`Gpio`], which a driver's `new` builds. What it can do follows from its
//! parts:
//!
//! | Engine | Needs | Gives way |
//! |---|---|---|
//! | Blocking | `DelayNs` and an [ADC](crate::adc) | never |
//! | `nb` | those and a [clock](crate::clock) | in pauses of 100 µs or more |
//! | Async | a delay that is both blocking and async, and an async ADC | before each line, in those pauses, and in the ADC |
//!
//! Waits between edges always block, because an executor cannot time them.

#[cfg(feature = "async")]
mod asynch;
mod board;
mod cue;
#[cfg(feature = "async")]
mod delays;
#[cfg(feature = "async")]
mod doze;
mod edges;
mod engine;
mod error;
mod events;
mod lamp;
mod pacer;
mod pass;
mod pause;
mod pins;
mod plan;
mod player;
mod pulse;
mod stopwatch;
mod timeline;
mod train;
mod trigger;
mod watch;
mod wiring;

#[cfg(feature = "async")]
pub use delays::Delays;
pub use engine::Gpio;
pub use error::GpioError;
pub use pacer::Latency;
pub use pins::{NoPin, Numbered, OptionalInput, OptionalOutput, PinNumbers, PinSet, PinsFor};
pub use wiring::SyncPins;
