//! Pin-level models of linear image sensors, to test firmware without hardware.
//!
//! A [`Model`] is a chip that reacts to edges alone and reports each datasheet rule that they
//! break. A [`Bench`] wires one to pins, a delay, a clock and an ADC in virtual time. Each
//! chip's module lists its pins, its rules, its analog figures and what it assumes.
//!
//! # Test firmware
//!
//! ```
//! use std::time::Duration;
//!
//! use embedded_hal::{delay::DelayNs, digital::OutputPin};
//! use linescan_core::adc::Adc;
//! use linescan_sim::tsl14xx::{Part, Tsl14xx};
//! use linescan_sim::{Bench, Model, Scene};
//!
//! let scene = Scene::shadow(0.5, 64.0, 10.0).per(Duration::from_millis(1));
//! let bench = Bench::new(Tsl14xx::new(Part::Tsl1401cl).ideal().with_scene(scene));
//! bench.set_pin_cost(Duration::from_nanos(200)).set_adc_cost(Duration::from_micros(2));
//! let (mut clk, mut si) = (bench.pin("CLK"), bench.pin("SI"));
//! let (mut adc, mut delay) = (bench.adc().channel(0), bench.delay());
//!
//! // The firmware under test. Its first line flushes the chip.
//! let mut line = [0; 129];
//! for _ in 0..2 {
//!     si.set_high()?;
//!     for code in &mut line {
//!         clk.set_high()?;
//!         si.set_low()?;
//!         *code = adc.sample()?;
//!         clk.set_low()?;
//!     }
//!     delay.delay_us(700);
//! }
//!
//! assert_eq!(bench.take_violations(), []);
//! let exposure = bench.take_scans()[1].exposure().unwrap();
//! assert_eq!(line[..128], bench.expected_line(exposure));
//! # Ok::<(), linescan_sim::Error>(())
//! ```
//!
//! # Judge a trace
//!
//! ```
//! use linescan_sim::tsl14xx::{Part, Tsl14xx};
//! use linescan_sim::{Model, Time};
//!
//! let mut chip: Box<dyn Model> = Box::new(Tsl14xx::new(Part::Tsl1410r));
//! let clk = chip.input("CLK").unwrap();
//! for (ns, high) in [(0, false), (100, true), (130, false)] {
//!     chip.drive(Time::ns(ns), clk, high);
//! }
//! assert_eq!(
//!     chip.take_violations()[0].to_string(),
//!     "at 130 ns: CLK high was 30 ns, under the minimum of 50 ns (TAOS043E, Timing Requirements)",
//! );
//! ```
//!
//! # Inject a fault
//!
//! ```
//! use embedded_hal::digital::OutputPin;
//! use linescan_sim::tsl14xx::{Part, Tsl14xx};
//! use linescan_sim::{Bench, Error, Fault};
//!
//! let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r));
//! bench.inject(1, Fault::PinError);
//! let mut clk = bench.pin("CLK");
//! assert_eq!(clk.set_high(), Ok(()));
//! assert_eq!(clk.set_low(), Err(Error::Pin("CLK")));
//! ```

mod bench;
mod light;
mod model;
mod record;
mod rule;
mod time;
mod wire;

pub mod c12880ma;
pub mod ccd143a;
pub mod cmos1421;
pub mod s1012x;
pub mod tcd1304;
pub mod tsl14xx;

pub use bench::{
    Adc, AdcChannel, Bench, Clock, Counter, Delay, Edge, Error, Fault, Input, Pin, Strobe, Trigger,
};
pub use light::{Array, Physics, Position, Scene};
pub use model::{Model, Slot};
pub use record::{Record, Scan};
pub use rule::{Bound, Quantity, Rule, Violation};
pub use time::Time;
