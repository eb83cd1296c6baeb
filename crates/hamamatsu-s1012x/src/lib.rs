//! A driver for Hamamatsu's current-output linear image sensors with variable integration time:
//! S10121 to S10124, S15908 and S15909.
//!
//! The examples run on `linescan-sim`, whose pins, ADC, delay and clock stand for your HAL's.
//!
//! # Capture a line
//!
//! [`Config::checked`] holds the timing against the datasheet while the firmware is compiled.
//!
//! ```
//! use core::time::Duration;
//! use hamamatsu_s1012x::{Config, Part, Pins, S1012x, Timing};
//! # use linescan_sim::{Bench, Model, Scene, s1012x as model};
//! # let spectrum = Scene::emission_lines([(100.0, 80.0), (300.0, 0.1)], 9.0);
//! # let bench = Bench::new(model::S1012x::new(model::Part::S10121_512).with_scene(spectrum));
//! # let [clk, st, int] = ["CLK", "ST", "INT"].map(|it| bench.pin(it));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//!
//! const TIMING: Timing = Config::new(Part::S10121_512).exposure(Duration::from_millis(5)).checked();
//!
//! let mut sensor = S1012x::new(Pins::new(clk, st, int), adc, delay, TIMING).with_clock(clock);
//! let mut line = [0; TIMING.pixels()];
//! let info = sensor.capture(&mut line)?;
//! assert_eq!(info.exposure(), Duration::from_millis(5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stream
//!
//! Reading a pixel begins its next exposure.
//!
//! ```
//! # use hamamatsu_s1012x::{Config, Part, Pins, S1012x};
//! # use linescan_sim::{Bench, Model, Scene, s1012x as model};
//! # let spectrum = Scene::emission_lines([(100.0, 80.0), (300.0, 0.1)], 9.0);
//! # let bench = Bench::new(model::S1012x::new(model::Part::S10121_512).with_scene(spectrum));
//! # let [clk, st, int] = ["CLK", "ST", "INT"].map(|it| bench.pin(it));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//! let timing = Config::new(Part::S10121_512).check()?;
//! let mut sensor = S1012x::new(Pins::new(clk, st, int), adc, delay, timing).with_clock(clock);
//! let mut line = [0; 512];
//! let (first, second) = (sensor.next_line(&mut line)?, sensor.next_line(&mut line)?);
//! assert_eq!(second.timestamp(), first.timestamp() + first.exposure());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Give each pixel its own integration time
//!
//! ```
//! # use hamamatsu_s1012x::{Config, Part, Pins, S1012x, VariableIntegration, plan};
//! # use linescan_sim::{Bench, Model, Scene, s1012x as model};
//! # let spectrum = Scene::emission_lines([(100.0, 80.0), (300.0, 0.1)], 9.0);
//! # let bench = Bench::new(model::S1012x::new(model::Part::S10121_512).with_scene(spectrum));
//! # let [clk, st, int] = ["CLK", "ST", "INT"].map(|it| bench.pin(it));
//! # let (adc, delay, clock) = (bench.adc(), bench.delay(), bench.clock());
//! # let timing = Config::new(Part::S10121_512).check()?;
//! # let mut sensor = S1012x::new(Pins::new(clk, st, int), adc, delay, timing).with_clock(clock);
//! const ZERO: u16 = 74; // What the board reads without charge.
//!
//! let (mut line, mut sums, mut multiples) = ([0; 512], [0; 512], [0; 512]);
//! sensor.capture(&mut line)?;
//! plan(&line, ZERO..3_500, 16, &mut multiples)?;
//! let mut frame = VariableIntegration::new(16, &multiples, &mut line, &mut sums).saturation(3_750);
//! sensor.run(&mut frame)?;
//!
//! let [strong, weak] = [100, 300].map(|index| frame.pixels().nth(index).unwrap());
//! assert_eq!((strong.reads(), weak.reads()), (16, 1));
//! assert_eq!(weak.exposure().as_millis(), 160);
//! println!("{} and {} codes in 10 ms", strong.signal(ZERO), weak.signal(ZERO));
//!
//! // In a stream, each frame begins where the last one ended.
//! let mut frames = frame.streaming();
//! sensor.run(&mut frames)?;
//! let first = frames.timestamp();
//! sensor.run(&mut frames)?;
//! assert_eq!((frames.timestamp() - first).as_millis(), 160);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Convert codes
//!
//! ```
//! use hamamatsu_s1012x::{Part, adc::Scale, charge_pc, feedback_pf};
//!
//! let capacitor = feedback_pf(Part::S10121_512, 5.0);
//! assert_eq!(capacitor, 33.0);
//! assert_eq!(charge_pc(Scale::new(12, 4.096).volts(2_000), capacitor).round(), 66.0);
//! ```
//!
//! # Engines and features
//!
//! [`Sensor`](linescan_core::Sensor) has every method, among them those that poll and, with the
//! feature `async`, those that await. The feature `defmt` adds `defmt::Format`.

#![no_std]

mod chip;
mod config;
mod kept;
mod patterns;
mod pins;
mod planner;
mod protocol;
mod timing;
mod units;
mod variable;

pub use chip::Part;
pub use config::Config;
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
pub use planner::plan;
pub use timing::Timing;
pub use units::{charge_pc, feedback_pf, position_um};
pub use variable::{MAX_SCANS, Pixel, VariableIntegration};

/// A member of the family on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type S1012x<E> = linescan_core::Sensor<Timing, E>;
