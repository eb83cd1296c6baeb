//! The engine on rp235x-hal.
//!
//! ```no_run,standalone_crate
//! use linescan_core::Hertz;
//! use linescan_core::clock::Counter;
//! use linescan_pio::{OnChip, Parts};
//! use rp235x_hal::{self as hal, adc::AdcPin, clocks::ClocksManager, dma::DMAExt, pac};
//! use tsl1410r::{Config, PIXELS, Pins, Timing, Tsl1410r};
//!
//! const TIMING: Timing = Config::serial().checked();
//!
//! fn stream(
//!     (pio, dma, mut resets): (pac::PIO0, pac::DMA, pac::RESETS),
//!     (pins, adc): (hal::gpio::Pins, hal::Adc),
//!     (clocks, timer): (ClocksManager, hal::Timer<hal::timer::CopyableTimer0>),
//! ) {
//!     let dma = dma.split(&mut resets);
//!     let ao = AdcPin::new(pins.gpio26.into_floating_input()).unwrap();
//!     let parts = Parts {
//!         pio,
//!         dma: (dma.ch0, dma.ch1, dma.ch2, dma.ch3),
//!         pins: Pins::new(pins.gpio2.into_function(), pins.gpio3.into_function()),
//!         adc: OnChip::new(adc, dma.ch4, [ao]),
//!         memory: cortex_m::singleton!(: [u32; 2048] = [0; 2048]).unwrap(),
//!     };
//!     let clock = Counter::new(move || timer.get_counter().ticks(), 64, Hertz::mhz(1));
//!     let engine = linescan_pio::rp235x::engine(parts, clock, &clocks, &mut resets);
//!     let mut sensor = Tsl1410r::with_engine(engine, TIMING);
//!     let mut line = [0; PIXELS];
//!     while let Ok(info) = sensor.next_line(&mut line) {}
//! }
//! ```

use rp235x_hal as hal;

#[path = "rp_hal.rs"]
#[allow(clippy::duplicate_mod)]
mod rp_hal;

pub use rp_hal::engine;
