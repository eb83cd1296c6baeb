//! The PIO engine with either converter, as one type.

use embassy_rp::Peri;
use embassy_rp::adc::{Adc, Blocking};
use embassy_rp::peripherals::{DMA_CH0, DMA_CH1, DMA_CH2, DMA_CH3, DMA_CH4, PIO0};
use linescan_core::clock::Counter;
use linescan_core::engine::{AsyncEngine, Halt, Pass, Record, Samples, Waveform};
use linescan_core::{ConfigError, Error};
use linescan_pio::embassy::{Channels, Input};
use linescan_pio::{OnChip, Pio, PioError, Spi};

use crate::pins::{ANALOG, Pin, SensorPins};

pub type Block = embassy_rp::pio::Pio<'static, PIO0>;
pub type Dma = Channels<DMA_CH0, DMA_CH1, DMA_CH2, DMA_CH3>;
pub type Clock = Counter<fn() -> u64>;
pub type OnChipAdc = OnChip<Adc<'static, Blocking>, Peri<'static, DMA_CH4>, Input, ANALOG>;
pub type SpiAdc = Spi<Pin, Pin, Pin>;
pub type PioWith<Adc> = Pio<Block, Dma, SensorPins, Adc, Clock>;

pub enum Engine {
    OnChip(PioWith<OnChipAdc>),
    Spi(PioWith<SpiAdc>),
}

/// Evaluates `$body` with the engine inside.
macro_rules! with {
    ($either:expr, |$engine:ident| $body:expr) => {
        match $either {
            Engine::OnChip($engine) => $body,
            Engine::Spi($engine) => $body,
        }
    };
}

impl Engine {
    pub fn check(&self, waveform: &impl Waveform, pass: Pass) -> Result<(), ConfigError> {
        with!(self, |engine| engine.check(waveform, pass))
    }
}

impl Halt for Engine {
    type Error = PioError;

    fn halt(&mut self) -> Result<(), PioError> {
        with!(self, |engine| engine.halt())
    }
}

impl AsyncEngine for Engine {
    type Error = PioError;

    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<PioError>> {
        with!(self, |engine| engine.play(waveform, pass, samples).await)
    }
}
