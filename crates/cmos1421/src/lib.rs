//! A driver for the Fairchild Imaging CMOS 1421 linear image sensor, in every mode.
//!
//! The examples run on `linescan-sim`, whose pins, ADC, delay and clock stand for your HAL's.
//!
//! # Capture a line
//!
//! [`Config::checked`] holds the timing against the datasheet while the firmware is compiled.
//!
//! ```
//! use cmos1421::{Cmos1421, Config, Hertz, PIXELS, Pins, Timing};
//! use core::time::Duration;
//! # use linescan_sim::{Bench, cmos1421 as model};
//! # let bench = Bench::new(model::Cmos1421::new(model::FrontEnd::Differential));
//! # let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] =
//! #     ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"].map(|it| bench.pin(it));
//! # let (tdo, adc, delay, clock) = (bench.input("TDO"), bench.adc(), bench.delay(), bench.clock());
//!
//! const TIMING: Timing =
//!     Config::rai().clock(Hertz::mhz(1)).exposure(Duration::from_millis(5)).checked();
//!
//! let pins = Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1);
//! let mut sensor = Cmos1421::new(pins, adc, delay, TIMING).with_clock(clock);
//! let mut line = [0; PIXELS];
//! let info = sensor.capture(&mut line)?;
//! assert_eq!(info.exposure().as_micros(), 5_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stream
//!
//! BRAI and ROI expose the next line while this one is read. MRDI reads one exposure again and again,
//! for the ramp fits of `linescan_core::pipeline`.
//!
//! ```
//! # use core::time::Duration;
//! # use cmos1421::{Cmos1421, Config, PIXELS, Pins};
//! # use linescan_sim::{Bench, cmos1421 as model};
//! # let bench = Bench::new(model::Cmos1421::new(model::FrontEnd::Differential));
//! # let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] =
//! #     ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"].map(|it| bench.pin(it));
//! # let (tdo, adc, delay, clock) = (bench.input("TDO"), bench.adc(), bench.delay(), bench.clock());
//! # let pins = Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1);
//! let timing = Config::mrdi(4).exposure(Duration::from_millis(20)).check()?;
//! let mut sensor = Cmos1421::new(pins, adc, delay, timing).with_clock(clock);
//! let mut line = [0; PIXELS];
//! for (read, milliseconds) in [(0, 5), (1, 10), (2, 15), (3, 20), (0, 5)] {
//!     let info = sensor.next_line(&mut line)?;
//!     assert_eq!((info.read(), info.exposure().as_millis()), (read, milliseconds));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Fowler sampling
//!
//! Four reads at the start of the exposure and four at its end make one line, with half the read
//! noise of one pair.
//!
//! ```
//! # use core::time::Duration;
//! # use cmos1421::{Cmos1421, Config, FowlerSampler, LineSensor, PIXELS, Pins, Signal};
//! # use linescan_sim::{Bench, cmos1421 as model};
//! # let bench = Bench::new(model::Cmos1421::new(model::FrontEnd::Differential));
//! # let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] =
//! #     ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"].map(|it| bench.pin(it));
//! # let (tdo, adc, delay, clock) = (bench.input("TDO"), bench.adc(), bench.delay(), bench.clock());
//! # let pins = Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1);
//! let timing = Config::fowler(4).exposure(Duration::from_millis(50)).check()?;
//! let sensor = Cmos1421::new(pins, adc, delay, timing).with_clock(clock);
//! let mut sampler = FowlerSampler::new(sensor, &timing, [Signal::ZERO; PIXELS], 3_200);
//! let info = sampler.capture(&mut [0; PIXELS])?;
//! assert!(info.exposure().abs_diff(Duration::from_millis(50)) < Duration::from_micros(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Set the gains, and power down
//!
//! The gains are part of the config, so every reset restores them. A [`Switch`] changes them, or
//! the ports, without a reset.
//!
//! ```
//! # use cmos1421::{Cmos1421, Config, Gain, GainMask, PIXELS, Pins, PowerDown, Switch};
//! # use linescan_sim::{Bench, cmos1421 as model};
//! # let bench = Bench::new(model::Cmos1421::new(model::FrontEnd::Differential));
//! # let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] =
//! #     ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"].map(|it| bench.pin(it));
//! # let (tdo, adc, delay, clock) = (bench.input("TDO"), bench.adc(), bench.delay(), bench.clock());
//! # let pins = Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1);
//! static ODD_PIXELS_LOW: GainMask = [0b1010_1010; 256];
//!
//! let timing = Config::brai().gain_mask(&ODD_PIXELS_LOW).check()?;
//! let mut sensor = Cmos1421::new(pins, adc, delay, timing);
//! sensor.run(&mut PowerDown)?;
//! sensor.capture(&mut [0; PIXELS])?; // This wakes the chip.
//! sensor.run(&mut Switch::to(Config::brai().gain(Gain::Low).dual_port().check()?))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Shift through JTAG
//!
//! ```
//! # use cmos1421::{Cmos1421, Config, Jtag, Pins};
//! # use linescan_sim::{Bench, cmos1421 as model};
//! # let bench = Bench::new(model::Cmos1421::new(model::FrontEnd::Differential));
//! # let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] =
//! #     ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"].map(|it| bench.pin(it));
//! # let (tdo, adc, delay, clock) = (bench.input("TDO"), bench.adc(), bench.delay(), bench.clock());
//! let pins = Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1).tms(tms).tdo(tdo);
//! let mut sensor = Cmos1421::new(pins, adc, delay, Config::programmed_rai().check()?);
//! let captured = sensor.run(&mut Jtag::instruction(0b111, 3).data(0b0110, 4))?;
//! assert_eq!(captured.data, 0b1100); // The model's bypass bit delays the data by one.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Convert codes
//!
//! ```
//! let volts = cmos1421::adc::Scale::new(16, 2.0).volts(9_871 - 1_024); // Less the pedestal.
//! assert_eq!(cmos1421::electrons(volts, cmos1421::Gain::High).round(), 1_000.0);
//! ```
//!
//! # Engines and features
//!
//! [`Sensor`](linescan_core::Sensor) has every method, among them those that poll and, with the
//! feature `async`, those that await. The feature `defmt` adds `defmt::Format`.

#![no_std]

mod burst;
mod chip;
mod config;
mod fowler;
mod jtag;
mod patterns;
mod pins;
mod power;
mod protocol;
mod reset;
mod switch;
mod tap;
mod timing;
mod units;

pub use chip::{Gain, PIXELS};
pub use config::{Config, GainMask};
pub use fowler::{FowlerPlan, FowlerSampler};
pub use jtag::{Captured, Jtag};
pub use linescan_core::clock::{Clock, Counter, NoClock, Ticks};
pub use linescan_core::delay::Padded;
pub use linescan_core::gpio::{Gpio, GpioError};
pub use linescan_core::pipeline::Signal;
#[cfg(feature = "async")]
pub use linescan_core::{AsyncLineSensor, gpio::Delays};
pub use linescan_core::{
    ConfigError, Error, Flags, Hertz, Latency, LineInfo, LineSensor, Nanos, NoPin, Request,
    Schedule, SensorSettings, adc, nb, sync,
};
pub use pins::Pins;
pub use power::{PowerDown, Wake};
pub use switch::Switch;
pub use timing::Timing;
pub use units::{electrons, position_um, radiant_exposure};

/// A CMOS 1421 on the engine `E`. [`linescan_core::Sensor`] has the methods.
pub type Cmos1421<'a, E> = linescan_core::Sensor<Timing<'a>, E>;
