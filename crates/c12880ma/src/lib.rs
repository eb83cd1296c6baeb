//! A driver for the Hamamatsu C12880MA mini-spectrometer.
//!
//! CLK may not fall below 200 kHz, and its halves must be even. On GPIO pins that takes an ADC which
//! converts in under 2 µs; on an RP2040 or RP2350 use `linescan-pio`. The examples run on
//! `linescan-sim`, whose pins, ADC, delay and clock stand for your HAL's.
//!
//! # Capture a line
//!
//! [`Config::checked`] holds the timing against the datasheet while the firmware is compiled. EOS is
//! optional. With it, a scan that did not go through is [`Error::Unproven`].
//!
//! ```
//! use c12880ma::{C12880ma, Config, Hertz, PIXELS, Pins, Timing};
//! use core::time::Duration;
//! # use linescan_sim::{Bench, c12880ma as model};
//! # let bench = Bench::new(model::C12880ma::new());
//! # let (clk, st, eos) = (bench.pin("CLK"), bench.pin("ST"), bench.input("EOS"));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//!
//! const TIMING: Timing =
//!     Config::new().clock(Hertz::mhz(1)).exposure(Duration::from_millis(5)).checked();
//!
//! let pins = Pins::new(clk, st).eos(eos);
//! let mut sensor = C12880ma::new(pins, adc, delay, TIMING).with_clock(clock);
//! let mut line = [0; PIXELS];
//! let info = sensor.capture(&mut line)?;
//! assert_eq!(info.exposure(), Duration::from_millis(5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stream
//!
//! Each exposure follows the readout of the last.
//!
//! ```
//! # use c12880ma::{C12880ma, Config, Hertz, PIXELS, Pins};
//! # use linescan_sim::{Bench, c12880ma as model};
//! # let bench = Bench::new(model::C12880ma::new());
//! # let (clk, st, eos) = (bench.pin("CLK"), bench.pin("ST"), bench.input("EOS"));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//! let timing = Config::new().clock(Hertz::mhz(1)).check()?;
//! let mut sensor = C12880ma::new(Pins::new(clk, st), adc, delay, timing).with_clock(clock);
//! let mut line = [0; PIXELS];
//! let (first, second) = (sensor.next_line(&mut line)?, sensor.next_line(&mut line)?);
//! assert_eq!(second.timestamp() - first.timestamp(), timing.schedule().line_period());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Convert codes
//!
//! Each unit comes with the coefficients of its own wavelengths.
//!
//! ```
//! let axis = c12880ma::wavelengths([312.079, 2.68165, -8.0618e-4, -1.0529e-5, 1.9258e-8, -7.4655e-12])?;
//! assert!((axis.at(0.0) - 314.76).abs() < 0.01); // nm, of `line[0]`
//!
//! let volts = c12880ma::adc::Scale::new(12, 4.096).volts(1_500 - 500); // Less a dark line.
//! assert!((c12880ma::electrons(volts) - 20_000.0).abs() < 10.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Engines and features
//!
//! [`Sensor`](linescan_core::Sensor) has every method, among them those that poll and, with the
//! feature `async`, those that await. The feature `defmt` adds `defmt::Format`.

#![no_std]

mod chip;
mod config;
mod patterns;
mod pins;
mod protocol;
mod timing;
mod units;

pub use chip::PIXELS;
pub use config::Config;
pub use linescan_analysis::WavelengthAxis;
pub use linescan_core::clock::{Clock, Counter, NoClock, Ticks};
pub use linescan_core::delay::Padded;
pub use linescan_core::gpio::{Gpio, GpioError};
#[cfg(feature = "async")]
pub use linescan_core::{AsyncLineSensor, gpio::Delays};
pub use linescan_core::{
    ConfigError, Error, Flags, Hertz, Latency, LineInfo, LineSensor, Nanos, NoPin, Request,
    Schedule, SensorSettings, adc, nb, sync,
};
pub use pins::Pins;
pub use timing::Timing;
pub use units::{electrons, wavelengths};

/// A C12880MA on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type C12880ma<E> = linescan_core::Sensor<Timing, E>;
