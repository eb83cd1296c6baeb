//! A driver for the Toshiba TCD1304 linear CCD, and for the TCD1254 and TCD1103.
//!
//! φM may not fall below 0.8 MHz, which few CPUs can hold on GPIO pins. On an RP2040 or RP2350 use
//! `linescan-pio`. The examples run on `linescan-sim`, whose pins, ADC, delay and clock stand for
//! your HAL's.
//!
//! # Capture a line
//!
//! [`Config::checked`] holds the timing against the datasheet while the firmware is compiled. Each
//! line comes with light reading high, and its dark level at the [pedestal](Config::pedestal). Most
//! modules need [`Config::inverted_inputs`].
//!
//! ```
//! use core::time::Duration;
//! use tcd1304::{Config, Part, Pins, Tcd1304, Timing};
//! # use linescan_sim::{Bench, Model, Scene, tcd1304 as model};
//! # let bench = Bench::new(model::Tcd1304::new(model::Part::Tcd1304).imbalance(0.03));
//! # let [phi_m, sh, icg] = ["PHI_M", "SH", "ICG"].map(|it| bench.pin(it));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//!
//! const TIMING: Timing = Config::new(Part::Tcd1304).exposure(Duration::from_micros(10)).checked();
//!
//! let mut sensor = Tcd1304::new(Pins::new(phi_m, sh, icg), adc, delay, TIMING).with_clock(clock);
//! let mut line = [0; TIMING.pixels()];
//! let info = sensor.capture(&mut line)?;
//! assert_eq!(info.exposure(), Duration::from_micros(10));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stream
//!
//! The next line is exposed while this one is read, unless the exposure is so short that it
//! [uses the shutter](Timing::uses_shutter).
//!
//! ```
//! # use tcd1304::{Config, Part, Pins, Tcd1304};
//! # use linescan_sim::{Bench, Model, Scene, tcd1304 as model};
//! # let bench = Bench::new(model::Tcd1304::new(model::Part::Tcd1304).imbalance(0.03));
//! # let [phi_m, sh, icg] = ["PHI_M", "SH", "ICG"].map(|it| bench.pin(it));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//! let timing = Config::new(Part::Tcd1304).check()?;
//! let mut sensor = Tcd1304::new(Pins::new(phi_m, sh, icg), adc, delay, timing).with_clock(clock);
//! let mut line = [0; Part::Tcd1304.pixels()];
//! let (first, second) = (sensor.next_line(&mut line)?, sensor.next_line(&mut line)?);
//! assert_eq!(second.timestamp(), first.timestamp() + first.exposure());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Balance the odd and the even pixels
//!
//! Do this once for a new sensor, in even light, and keep the result as a constant.
//!
//! ```
//! # use core::time::Duration;
//! # use tcd1304::{Config, Part, Pins, Tcd1304};
//! # use linescan_sim::{Bench, Model, Scene, tcd1304 as model};
//! # let bench = Bench::new(model::Tcd1304::new(model::Part::Tcd1304).imbalance(0.03));
//! # let [phi_m, sh, icg] = ["PHI_M", "SH", "ICG"].map(|it| bench.pin(it));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//! # bench.set_scene(Scene::flat(0.6).per(Duration::from_millis(10)));
//! let config = Config::new(Part::Tcd1304);
//! let mut sensor = Tcd1304::new(Pins::new(phi_m, sh, icg), adc, delay, config.check()?);
//! let mut line = [0; Part::Tcd1304.pixels()];
//! sensor.capture(&mut line)?;
//! let balance = sensor.timing().measure_balance(&line)?;
//! sensor.set_timing(config.balance(balance).check()?);
//! # assert!(balance.ppm().abs_diff(1_000_000) > 20_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Convert codes
//!
//! ```
//! # use core::time::Duration;
//! let volts = tcd1304::adc::Scale::new(12, 4.096).volts(1_324 - 1_024); // Less the pedestal.
//! assert!((tcd1304::luminous_exposure(volts) - 0.002).abs() < 1e-5); // lx·s
//! assert_eq!(tcd1304::dark_signal(Duration::from_secs(1), 35.0), 0.4); // V
//! assert_eq!(tcd1304::Part::Tcd1304.position_um(1_000), 8_000.0);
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
mod restore;
mod timing;
mod units;

pub use chip::{FIRST_PIXEL, Part};
pub use config::Config;
pub use linescan_core::clock::{Clock, Counter, NoClock, Ticks};
pub use linescan_core::delay::Padded;
pub use linescan_core::driver::Balance;
pub use linescan_core::gpio::{Gpio, GpioError};
#[cfg(feature = "async")]
pub use linescan_core::{AsyncLineSensor, gpio::Delays};
pub use linescan_core::{
    ConfigError, Error, Flags, Hertz, Latency, LineInfo, LineSensor, Nanos, NoPin, Request,
    Schedule, SensorSettings, adc, nb, sync,
};
pub use pins::Pins;
pub use timing::Timing;
pub use units::{dark_signal, luminous_exposure};

/// A TCD1304, TCD1254 or TCD1103 on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type Tcd1304<E> = linescan_core::Sensor<Timing, E>;
