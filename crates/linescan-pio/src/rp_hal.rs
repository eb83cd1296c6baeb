//! What rp2040-hal and rp235x-hal have in common. This file is mounted once for each.

use linescan_core::ConfigError;
use linescan_core::clock::Clock;
use linescan_core::gpio::{Numbered, PinNumbers};

use super::hal::adc::{Adc, AdcChannel};
use super::hal::clocks::{Clock as _, ClocksManager};
use super::hal::dma::SingleChannel;
use super::hal::gpio::{Function, FunctionSioInput, Pin, PinId, PullType};
use super::hal::pac::RESETS;
use super::hal::pio::PIOExt;
use crate::board::Converter;
use crate::engine::{Numbers, Parts, Pio};
use crate::source::describe::{Clocks, DataPin, Describe, Source, Via};
use crate::source::on_chip::OnChip;

/// Makes the engine. It resets the PIO block, drives the outputs low, and touches nothing else.
/// Wiring that the hardware cannot serve is the error of each line.
///
/// `clock` gives the lines' timestamps. The chip's `clocks` must stay as they are.
pub fn engine<P, A, B, C, D, Pins, S, T>(
    mut parts: Parts<P, (A, B, C, D), Pins, S>,
    clock: T,
    clocks: &ClocksManager,
    resets: &mut RESETS,
) -> Pio<P, (A, B, C, D), Pins, S, T>
where
    P: PIOExt,
    A: SingleChannel,
    B: SingleChannel,
    C: SingleChannel,
    D: SingleChannel,
    Pins: PinNumbers<Via<P::PinFunction>>,
    S: Source<Via<P::PinFunction>>,
    T: Clock,
{
    let (pio, sm0, sm1, sm2, sm3) = parts.pio.split(resets);
    parts.pio = pio.free(sm0, sm1, sm2, sm3);
    let (a, b, c, d) = &parts.dma;
    let (system_hz, adc_hz) = (clocks.system_clock.freq().to_Hz(), clocks.adc_clock.freq().to_Hz());
    let (channels, clocks) = ([a.id(), b.id(), c.id(), d.id()], Clocks { system_hz, adc_hz });
    Pio::new(parts, Numbers { block: P::id() as u8, channels, clocks }, clock)
}

impl<I: PinId, F: Function, M: PullType> Numbered<Via<F>> for Pin<I, F, M> {
    fn number(&self) -> Option<u8> {
        Some(self.id().num)
    }
}

impl<I: PinId, M: PullType> DataPin for Pin<I, FunctionSioInput, M> {
    fn gpio(&self) -> u8 {
        self.id().num
    }
}

impl<V, C: SingleChannel, I: AdcChannel, const N: usize> Describe<V> for OnChip<Adc, C, I, N> {
    fn describe(&self, clocks: Clocks) -> Result<Converter, ConfigError> {
        self.converter(clocks, self.dma.id(), I::channel)
    }
}
