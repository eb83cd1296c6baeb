//! A driver for the Fairchild Imaging CCD143A linear image sensor.
//!
//! The examples run on `linescan-sim`, whose pins, ADC, delay and clock stand for your HAL's.
//!
//! # Capture a line
//!
//! [`Config::checked`] holds the timing against the datasheet while the firmware is compiled. Each
//! line comes with its two outputs merged, DC restored, and light reading high.
//!
//! ```
//! use ccd143a::{Ccd143a, Config, Hertz, PIXELS, Pins, Timing};
//! use core::time::Duration;
//! # use linescan_sim::{Bench, Scene, ccd143a as model};
//! # let bench = Bench::new(model::Ccd143a::new().worst_mismatch());
//! # let (phi_t, phi_x, adc, delay, clock) =
//! #     (bench.pin("PHI_T"), bench.pin("PHI_X"), bench.adc(), bench.delay(), bench.clock());
//!
//! const TIMING: Timing =
//!     Config::two_channels().clock(Hertz::mhz(1)).exposure(Duration::from_millis(5)).checked();
//!
//! let mut sensor = Ccd143a::new(Pins::new(phi_t, phi_x), adc, delay, TIMING).with_clock(clock);
//! let mut line = [0; PIXELS];
//! let info = sensor.capture(&mut line)?;
//! assert_eq!(info.exposure(), Duration::from_millis(5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stream
//!
//! The next line is exposed while this one is read.
//!
//! ```
//! # use ccd143a::{Ccd143a, Config, PIXELS, Pins};
//! # use linescan_sim::{Bench, Scene, ccd143a as model};
//! # let bench = Bench::new(model::Ccd143a::new().worst_mismatch());
//! # let (phi_t, phi_x, adc, delay, clock) =
//! #     (bench.pin("PHI_T"), bench.pin("PHI_X"), bench.adc(), bench.delay(), bench.clock());
//! let timing = Config::two_channels().check()?;
//! let mut sensor = Ccd143a::new(Pins::new(phi_t, phi_x), adc, delay, timing).with_clock(clock);
//! let mut line = [0; PIXELS];
//! let (first, second) = (sensor.next_line(&mut line)?, sensor.next_line(&mut line)?);
//! assert_eq!(second.timestamp(), first.timestamp() + first.exposure());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Find the layout, and balance the outputs
//!
//! Do this once for a new board, and keep both results as constants.
//!
//! ```
//! # use core::time::Duration;
//! # use ccd143a::{Ccd143a, Config, Layout, PIXELS, Pins, SLOTS};
//! # use linescan_sim::{Bench, Scene, ccd143a as model};
//! # let bench = Bench::new(model::Ccd143a::new().worst_mismatch());
//! # let (phi_t, phi_x, adc, delay, clock) =
//! #     (bench.pin("PHI_T"), bench.pin("PHI_X"), bench.adc(), bench.delay(), bench.clock());
//! # bench.set_adc_bits(16);
//! # let turn_the_lamp_on = || bench.set_scene(Scene::flat(0.6).per(Duration::from_millis(50)));
//! let config = Config::two_channels().exposure(Duration::from_millis(50));
//! let mut sensor = Ccd143a::new(Pins::new(phi_t, phi_x), adc, delay, config.raw().check()?);
//! let (mut dark, mut lit, mut line) = ([0; SLOTS], [0; SLOTS], [0; PIXELS]);
//! sensor.capture(&mut dark)?;
//! turn_the_lamp_on();
//! sensor.capture(&mut lit)?;
//! let config = config.layout(Layout::find(&lit, &dark)?);
//!
//! sensor.set_timing(config.check()?);
//! sensor.capture(&mut line)?;
//! let balance = sensor.timing().measure_balance(&line)?;
//! sensor.set_timing(config.balance(balance).check()?);
//! # assert!(balance.ppm().abs_diff(1_000_000) > 100_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Clock the sample-and-hold gates
//!
//! ```
//! # use ccd143a::{Ccd143a, Config, PIXELS, Pins};
//! # use linescan_sim::{Bench, ccd143a as model};
//! # let bench = Bench::new(model::Ccd143a::new().external_gates());
//! # let [phi_t, phi_x, phi_shga, phi_shgb] =
//! #     ["PHI_T", "PHI_X", "PHI_SHGA", "PHI_SHGB"].map(|it| bench.pin(it));
//! # let (adc, delay) = (bench.adc(), bench.delay());
//! let timing = Config::two_channels().sample_and_hold().check()?;
//! let pins = Pins::new(phi_t, phi_x).phi_shg(phi_shga, phi_shgb);
//! Ccd143a::new(pins, adc, delay, timing).capture(&mut [0; PIXELS])?;
//! # assert_eq!(bench.take_violations(), []);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Convert codes
//!
//! ```
//! # use core::time::Duration;
//! let volts = ccd143a::adc::Scale::new(12, 4.096).volts(2_524 - 1_024); // Less the pedestal.
//! assert!((ccd143a::radiant_exposure(volts) - 0.5).abs() < 1e-3); // µJ/cm²
//! assert_eq!(ccd143a::dark_signal(Duration::from_millis(125), 35.0), 0.5); // V
//! ```
//!
//! # Engines and features
//!
//! [`Sensor`](linescan_core::Sensor) has every method, among them those that poll and, with the
//! feature `async`, those that await. The feature `defmt` adds `defmt::Format`.

#![no_std]

mod chip;
mod config;
mod finder;
mod gates;
mod layout;
mod mismatch;
mod patterns;
mod pins;
mod protocol;
mod restore;
mod timing;
mod transfer;
mod units;

pub use chip::{PIXELS, Pin, SLOTS};
pub use config::Config;
pub use finder::LayoutError;
pub use gates::GatedPins;
pub use layout::Layout;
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
pub use units::{dark_signal, position_um, radiant_exposure, single_pixel_dark_signal};

/// A CCD143A on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type Ccd143a<E> = linescan_core::Sensor<Timing, E>;
