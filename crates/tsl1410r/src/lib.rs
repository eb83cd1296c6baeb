//! A driver for the TAOS TSL1410R linear sensor array, and the TSL1401CL, TSL1402R, TSL1406R and
//! TSL1412S.
//!
//! The examples run on `linescan-sim`, whose pins, ADC, delay and clock stand for your HAL's.
//!
//! # Capture a line
//!
//! [`Config::checked`] holds the timing against the datasheet while the firmware is compiled.
//!
//! ```
//! use core::time::Duration;
//! use tsl1410r::{Config, Hertz, PIXELS, Pins, Timing, Tsl1410r};
//! # use linescan_sim::{Bench, tsl14xx};
//! # let bench = Bench::new(tsl14xx::Tsl14xx::new(tsl14xx::Part::Tsl1410r));
//! # let (clk, si, adc, delay, clock) =
//! #     (bench.pin("CLK"), bench.pin("SI"), bench.adc(), bench.delay(), bench.clock());
//!
//! const TIMING: Timing =
//!     Config::serial().clock(Hertz::mhz(1)).exposure(Duration::from_millis(5)).checked();
//!
//! let mut sensor = Tsl1410r::new(Pins::new(clk, si), adc, delay, TIMING).with_clock(clock);
//! let mut line = [0; PIXELS];
//! let info = sensor.capture(&mut line)?;
//! assert_eq!(info.exposure(), Duration::from_millis(5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stream
//!
//! The next line is exposed while this one is read. Here both sections are read at once.
//!
//! ```
//! # use core::time::Duration;
//! # use tsl1410r::{Config, PIXELS, Pins, Tsl1410r};
//! # use linescan_sim::{Bench, tsl14xx};
//! # let bench = Bench::new(tsl14xx::Tsl14xx::new(tsl14xx::Part::Tsl1410r).parallel());
//! # let (clk, si, adc, delay, clock) =
//! #     (bench.pin("CLK"), bench.pin("SI"), bench.adc(), bench.delay(), bench.clock());
//! let timing = Config::parallel().check()?;
//! let mut sensor = Tsl1410r::new(Pins::new(clk, si), adc, delay, timing).with_clock(clock);
//! let mut line = [0; PIXELS];
//! for milliseconds in [10, 2, 4] {
//!     sensor.set_exposure(Duration::from_millis(milliseconds))?;
//!     assert_eq!(sensor.next_line(&mut line)?.exposure(), Duration::from_millis(milliseconds));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Read a window
//!
//! ```
//! # use tsl1410r::{Config, Hertz, Pins, Tsl1410r};
//! # use linescan_sim::{Bench, tsl14xx};
//! # let bench = Bench::new(tsl14xx::Tsl14xx::new(tsl14xx::Part::Tsl1410r));
//! # let (clk, si, adc, delay, clock) =
//! #     (bench.pin("CLK"), bench.pin("SI"), bench.adc(), bench.delay(), bench.clock());
//! let timing = Config::serial().window(600..700).skip_clock(Hertz::mhz(8)).check()?;
//! assert_eq!(timing.schedule().min_exposure().as_micros(), 265);
//! # let so = bench.input("SO");
//! let pins = Pins::new(clk, si).so(so); // SO is optional, and proves each scan.
//! Tsl1410r::new(pins, adc, delay, timing).capture(&mut [0; 100])?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # End the exposure with HOLD
//!
//! Here the lines keep to the mains, whatever the exposure, with one scan for each.
//!
//! ```
//! # use core::time::Duration;
//! # use tsl1410r::{Config, HeldTiming, HeldTsl1410r, PIXELS, Pins};
//! # use linescan_sim::{Bench, tsl14xx};
//! # let bench = Bench::new(tsl14xx::Tsl14xx::new(tsl14xx::Part::Tsl1410r).hold_apart());
//! # let [clk, si, hold] = ["CLK", "SI", "HOLD"].map(|it| bench.pin(it));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//! const TIMING: HeldTiming = Config::serial()
//!     .exposure(Duration::from_millis(9))
//!     .line_period(Duration::from_millis(10))
//!     .hold_ahead(Duration::ZERO)
//!     .checked();
//!
//! let pins = Pins::new(clk, si).hold(hold);
//! let mut sensor = HeldTsl1410r::new(pins, adc, delay, TIMING).with_clock(clock);
//! let mut line = [0; PIXELS];
//! let (first, second) = (sensor.next_line(&mut line)?, sensor.next_line(&mut line)?);
//! assert_eq!(second.timestamp() - first.timestamp(), Duration::from_millis(10));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Convert codes
//!
//! ```
//! # use core::time::Duration;
//! let volts = tsl1410r::adc::Scale::new(12, 5.0).volts(1700 - 82); // A pixel less its dark level.
//! assert_eq!(tsl1410r::irradiance(volts, Duration::from_millis(5)).round(), 13.0); // µW/cm²
//! assert_eq!(tsl1410r::position_um(2), 127.0);
//! ```
//!
//! # Engines and features
//!
//! [`Sensor`](linescan_core::Sensor) has every method, among them those that poll and, with the
//! feature `async`, those that await. The feature `defmt` adds `defmt::Format`.

#![no_std]

mod chip;
mod config;
mod held;
mod patterns;
mod pins;
mod protocol;
mod timing;
mod units;

pub use chip::{PIXELS, Part};
pub use config::Config;
pub use held::{HeldConfig, HeldTiming};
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
pub use units::{irradiance, position_um, position_um_with_dies, radiant_exposure};

/// A TSL1410R, or a sibling, on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type Tsl1410r<E> = linescan_core::Sensor<Timing, E>;

/// The same, with a HOLD that [ends the exposure ahead of the readout](Config::hold_ahead).
pub type HeldTsl1410r<E> = linescan_core::Sensor<HeldTiming, E>;
