//! Plays the waveform of any linescan driver with the RP2040's PIO and DMA, on rp2040-hal.
//!
//! It is a thin layer over [`linescan_pio`]. New programs should use that crate, which also serves
//! the RP2350, embassy and SPI converters.
//!
//! ```no_run,standalone_crate
//! use linescan_rp2040::{OnChip, Parts, Pio};
//! use rp2040_hal::{Adc, Timer, adc::AdcPin, clocks::ClocksManager, dma::Channels, gpio, pac};
//! use tsl1410r::{Config, PIXELS, Pins, Tsl1410r};
//!
//! fn stream(
//!     (pio, dma, mut resets): (pac::PIO0, Channels, pac::RESETS),
//!     (pins, adc, clocks, timer): (gpio::Pins, Adc, ClocksManager, Timer),
//!     memory: &'static mut [u32; 2048],
//! ) {
//!     let parts = Parts {
//!         pio,
//!         dma: (dma.ch0, dma.ch1, dma.ch2, dma.ch3),
//!         pins: Pins::new(pins.gpio2.into_function(), pins.gpio3.into_function()),
//!         adc: OnChip::new(adc, dma.ch4, [AdcPin::new(pins.gpio26).unwrap()]),
//!         memory,
//!     };
//!     let engine = Pio::new(parts, timer, &clocks, &mut resets);
//!     let mut sensor = Tsl1410r::with_engine(engine, const { Config::serial().checked() });
//!     while let Ok(info) = sensor.next_line(&mut [0; PIXELS]) {}
//! }
//! ```

#![no_std]

use linescan_core::clock::Clock;
use linescan_core::engine::{Engine, NbEngine, Pass, Record, Samples, Waveform};
use linescan_core::gpio::PinNumbers;
use linescan_core::{Error, Nanos, nb};
pub use linescan_pio::{Parts, PioError, Via};
use rp2040_hal::clocks::ClocksManager;
use rp2040_hal::dma::SingleChannel;
use rp2040_hal::gpio::{DynPinId, FunctionSioInput, Pin, PullType};
use rp2040_hal::pac::RESETS;
use rp2040_hal::pio::PIOExt;
use rp2040_hal::{Adc, Timer};

/// The RP2040's own ADC.
pub type OnChip<C, I, const N: usize> = linescan_pio::OnChip<Adc, C, I, N>;

/// One external ADC with parallel outputs, or two that share a clock.
pub type Parallel<K, M, const N: usize> =
    linescan_pio::Parallel<K, Pin<DynPinId, FunctionSioInput, M>, N>;

/// [`OnChip`] or [`Parallel`], for the PIO block `P`.
pub trait Source<P: PIOExt>: linescan_pio::Source<Via<P::PinFunction>> {
    /// This crate takes an ADC clock above the rating without being asked to.
    #[doc(hidden)]
    fn at_any_clock(self) -> Self;
}

impl<P: PIOExt, C, I, const N: usize> Source<P> for OnChip<C, I, N>
where
    Self: linescan_pio::Source<Via<P::PinFunction>>,
{
    fn at_any_clock(self) -> Self {
        self.overclocked()
    }
}

impl<P: PIOExt, K, M: PullType, const N: usize> Source<P> for Parallel<K, M, N>
where
    Self: linescan_pio::Source<Via<P::PinFunction>>,
{
    fn at_any_clock(self) -> Self {
        self
    }
}

/// A [`linescan_pio::Pio`] that takes its time from the HAL's timer.
pub struct Pio<P, D, Pins, S>(linescan_pio::Pio<P, D, Pins, S, Microseconds>);

struct Microseconds(Timer);

impl Clock for Microseconds {
    fn now_ns(&mut self) -> u64 {
        self.0.get_counter().ticks().wrapping_mul(1_000)
    }

    fn resolution(&self) -> Nanos {
        Nanos::us(1)
    }
}

impl<P, A, B, C, D, Pins, S> Pio<P, (A, B, C, D), Pins, S>
where
    P: PIOExt,
    A: SingleChannel,
    B: SingleChannel,
    C: SingleChannel,
    D: SingleChannel,
    Pins: PinNumbers<Via<P::PinFunction>>,
    S: Source<P>,
{
    /// Drives the outputs low. Wiring that the hardware cannot serve is the error of each line.
    ///
    /// The clocks must come from one crystal and stay as they are.
    pub fn new(
        parts: Parts<P, (A, B, C, D), Pins, S>,
        timer: Timer,
        clocks: &ClocksManager,
        resets: &mut RESETS,
    ) -> Self {
        let parts = Parts { adc: parts.adc.at_any_clock(), ..parts };
        Self(linescan_pio::rp2040::engine(parts, Microseconds(timer), clocks, resets))
    }
}

impl<P, D, Pins, S> Pio<P, D, Pins, S> {
    /// Stops at once, with the pins as they are, and gives everything back.
    pub fn release(self) -> Parts<P, D, Pins, S> {
        self.0.release().0
    }
}

impl<P, D, Pins, S> core::fmt::Debug for Pio<P, D, Pins, S> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.0.fmt(f)
    }
}

impl<P, D, Pins, S> Engine for Pio<P, D, Pins, S> {
    type Error = PioError;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<PioError>> {
        self.0.play(waveform, pass, samples)
    }
}

impl<P, D, Pins, S> NbEngine for Pio<P, D, Pins, S> {
    fn start(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), Error<PioError>> {
        self.0.start(waveform, pass)
    }

    fn poll(
        &mut self,
        waveform: &impl Waveform,
        samples: &mut Samples<'_>,
    ) -> nb::Result<Record, Error<PioError>> {
        self.0.poll(waveform, samples)
    }
}

/// It yields to other tasks between polls, but does not let the executor sleep.
#[cfg(feature = "async")]
impl<P, D, Pins, S> linescan_core::engine::AsyncEngine for Pio<P, D, Pins, S> {
    type Error = PioError;

    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<PioError>> {
        linescan_core::engine::AsyncEngine::play(&mut self.0, waveform, pass, samples).await
    }
}
