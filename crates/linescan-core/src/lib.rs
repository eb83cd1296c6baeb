//! What the linescan drivers share: timing rules, engines and signal pipelines. It is `no_std`, and
//! neither allocates nor panics, unless a `checked()` meant for a `const` is called at run time.
//!
//! | To | See |
//! |---|---|
//! | Take lines: blocking, polled or async | [`Sensor`], and each line's [`LineInfo`] |
//! | Follow a trigger, or switch a lamp | [`sync`] |
//! | Connect a converter, a clock or a delay | [`adc`], [`clock`], [`delay`] |
//! | Turn codes into corrected numbers | [`pipeline`] |
//! | Add a sensor | [`driver`], [`waveform`], [`rule`] |
//! | Add an engine | [`engine`] |
//!
//! The feature `async` adds the async engine and traits, and `defmt` adds `defmt::Format`.
//! On a PC, `simd` lets the [pipelines](pipeline) use wider vectors.
//!
//! # Write an application for any sensor
//!
//! ```
//! use linescan_core::{Flags, LineSensor};
//!
//! /// The brightest pixel of the next line whose clock did not stall.
//! fn brightest<S: LineSensor>(sensor: &mut S, line: &mut [u16]) -> Result<usize, S::Error> {
//!     while sensor.capture(line)?.flags().contains(Flags::SLOW_CLOCK) {}
//!     Ok((0..line.len()).max_by_key(|&pixel| line[pixel]).unwrap_or(0))
//! }
//! ```
//!
//! # Adapt a converter
//!
//! ```
//! use linescan_core::adc::{self, Adc, Scale};
//!
//! # fn read_my_hal() -> Result<u16, ()> { Ok(2048) }
//! let mut adc = adc::from_fn(|| read_my_hal());
//! assert_eq!(Scale::new(12, 3.3).volts(adc.sample()?.into()), 1.65);
//! # Ok::<(), ()>(())
//! ```
//!
//! # Process lines
//!
//! ```
//! use linescan_core::pipeline::{Coefficients, Correction, Signal};
//!
//! let (dark, flat) = ([100, 120].map(Signal::from), [900, 1720].map(Signal::from));
//! let (mut table, mut line) = ([Coefficients::IDENTITY; 2], [Signal::ZERO; 2]);
//! let mut correction = Correction::new(&mut table, 4095);
//! correction.set_flat(&flat, &dark)?;
//! correction.apply(&[500_u16, 4095], &mut line)?;
//! assert_eq!(line, [600.into(), Signal::SATURATED]);
//! # Ok::<(), linescan_core::pipeline::Error>(())
//! ```
//!
//! # Do timing maths in a `const`
//!
//! ```
//! use linescan_core::Hertz;
//!
//! const READOUT_NS: u64 = Hertz::mhz(8).periods_ns(1280);
//! assert_eq!(READOUT_NS, 160_000);
//! ```

#![no_std]

pub mod adc;
pub mod clock;
pub mod delay;
pub mod driver;
pub mod engine;
mod error;
#[cfg(feature = "async")]
mod executor;
pub mod gpio;
mod line;
pub mod rule;
mod schedule;
mod sensor;
pub mod sync;
pub mod time;
pub mod waveform;

pub mod pipeline;

#[doc(hidden)]
pub use embedded_hal::digital::OutputPin as __OutputPin;
pub use error::Error;
pub use gpio::{Latency, NoPin};
pub use line::{Flags, LineInfo};
pub use nb;
pub use rule::ConfigError;
pub use schedule::Schedule;
#[cfg(feature = "async")]
pub use sensor::AsyncLineSensor;
pub use sensor::{LineSensor, Request, Sensor, SensorSettings};
pub use time::{Hertz, Nanos};
