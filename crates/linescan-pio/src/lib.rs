//! Plays the waveform of any linescan driver with the PIO and DMA of an RP2040 or RP2350: at
//! datasheet speed, without jitter, and with the CPU free. Only the sensor's constructor changes.
//!
//! Turn on the feature of your HAL, and see its module for an example:
//!
//! | Feature | Module | Chips |
//! |---|---|---|
//! | `embassy-rp` | `embassy` | both |
//! | `rp2040-hal` | `rp2040` | RP2040 |
//! | `rp235x-hal` | `rp235x` | RP2350, on its Arm cores |
//!
//! The target tells the crate which chip it is. The feature `async` adds the async engine, and
//! `defmt` adds `defmt::Format`. embassy-rp needs a later Rust than this crate does.
//!
//! # Choose a converter
//!
//! [`OnChip`] needs no other part. [`Spi`] is the precise one, and [`Parallel`] the fast one.
//!
//! ```no_run,standalone_crate
//! use linescan_core::{Hertz, Nanos};
//! use linescan_pio::{Frame, Parallel, Spi};
//!
//! fn precise<Pin>(cs: Pin, sclk: Pin, sdata: Pin) -> Spi<Pin, Pin, Pin> {
//!     Spi::new(cs, sclk, sdata, Frame::AD7476A)
//! }
//!
//! fn fast<Pin>(clock: Pin, data: [Pin; 10]) -> Parallel<Pin, Pin, 10> {
//!     Parallel::new(clock, data, Hertz::mhz(20)).pipeline_delay(5).output_delay(Nanos::ns(25))
//! }
//! ```
//!
//! # Stream without a copy
//!
//! ```no_run,standalone_crate
//! use linescan_core::engine::{Engine, Lending};
//! use tsl1410r::Tsl1410r;
//!
//! fn brightest(sensor: &mut Tsl1410r<impl Engine + Lending>) -> Option<u16> {
//!     let (line, _info) = sensor.borrow_next_line().ok()?;
//!     line.iter().copied().max()
//! }
//! ```

#![no_std]
// Without a HAL nothing can make an engine.
#![cfg_attr(
    not(any(
        all(feature = "rp2040-hal", any(not(target_os = "none"), not(target_has_atomic = "32"))),
        all(feature = "rp235x-hal", target_has_atomic = "32", not(test)),
        feature = "embassy-rp"
    )),
    allow(dead_code, unused_imports)
)]

mod board;
mod compile;
mod engine;
mod error;
mod hardware;
mod margins;
mod plan;
mod player;
mod program;
mod rate;
mod sampling;
mod score;
mod source;
mod tally;
mod triggered;
mod unpack;

#[cfg(feature = "embassy-rp")]
pub mod embassy;
#[cfg(all(feature = "rp2040-hal", any(not(target_os = "none"), not(target_has_atomic = "32"))))]
pub mod rp2040;
// The PACs of the two rp HALs define the same symbol, so no program can link both. That is why the
// tests leave this module out, and why the examples in the docs are compiled but not linked.
#[cfg(all(feature = "rp235x-hal", target_has_atomic = "32", not(test)))]
pub mod rp235x;

pub use engine::{Parts, Pio};
pub use error::PioError;
#[cfg(feature = "async")]
pub use hardware::wake::on_dma_interrupt;
pub use source::describe::{Source, Via};
pub use source::on_chip::OnChip;
pub use source::parallel::Parallel;
pub use source::spi::{Frame, Spi};
