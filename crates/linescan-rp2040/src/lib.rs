//! Plays the waveform of any linescan driver with the RP2040's PIO and DMA: at datasheet speed,
//! without jitter, and with the CPU free. Only the sensor's constructor changes.
//!
//! The engine is built for the Cortex-M alone, so the examples here are not run on a host.
//! `examples/firmware` in the repository has a whole program.
//!
//! # Stream from the on-chip ADC
//!
//! ```ignore
//! let parts = Parts {
//!     pio: pac.PIO0,
//!     dma: (dma.ch0, dma.ch1, dma.ch2, dma.ch3),
//!     pins: Pins::new(pins.gpio2.into_function(), pins.gpio3.into_function()),
//!     adc: OnChip::new(adc, dma.ch4, [AdcPin::new(pins.gpio26)?]),
//!     memory: cortex_m::singleton!(: [u32; 2048] = [0; 2048]).unwrap(),
//! };
//! let engine = Pio::new(parts, timer, &clocks, &mut pac.RESETS);
//! let mut sensor = Tsl1410r::with_engine(engine, TIMING);
//! loop {
//!     let info = sensor.next_line(&mut line)?;
//! }
//! ```
//!
//! # Use a parallel ADC
//!
//! ```ignore
//! let data = [pins.gpio8.into_floating_input().into_dyn_pin(), /* … up to the top bit */];
//! let clock = pins.gpio7.into_function::<FunctionPio0>();
//! let adc = Parallel::new(clock, data, Hertz::mhz(20)).pipeline_delay(5);
//! ```

#![no_std]
// On a host, the compiler is built for its tests alone.
#![cfg_attr(not(all(target_arch = "arm", target_os = "none")), allow(dead_code, unused_imports))]

mod board;
mod compile;
mod error;
#[cfg(all(target_arch = "arm", target_os = "none"))]
mod hardware;
mod plan;
mod rate;
mod token;
mod unpack;

pub use error::PioError;
#[cfg(all(target_arch = "arm", target_os = "none"))]
pub use hardware::{OnChip, Parallel, Parts, Pio, Source, Via};
