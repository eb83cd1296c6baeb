//! A board's GPIO lines and SPI converter, through `linescan-linux`.

use anyhow::Result;
use embedded_hal::digital::InputPin;
use linescan_core::Hertz;
use linescan_core::adc::{self, SpiAdc};
use linescan_core::clock::Clock;
use linescan_linux::{Chip, Delay, Monotonic, open_spi};

use super::file::{Converter, Description};
use crate::board::{Board, Fault, Input, Output, converter};
use crate::sensor::Role;

/// Every converter takes this at its lowest supply.
const SPI_CLOCK: Hertz = Hertz::mhz(1);

pub(super) fn open(description: &Description) -> Result<Board> {
    use adc::Input::{Ch0, Ch1, Ch2, Ch3, Ch4, Ch5, Ch6, Ch7};
    const ALL: [adc::Input; 8] = [Ch0, Ch1, Ch2, Ch3, Ch4, Ch5, Ch6, Ch7];

    let Description { chip, wires, adc, .. } = description;
    let mut chip = chip.as_deref().map_or_else(Chip::raspberry_pi, Chip::open)?;
    let spi = open_spi(&adc.device, adc.clock.unwrap_or(SPI_CLOCK))?;
    let mut convert: Box<dyn FnMut(u8) -> _> = match adc.part {
        Converter::Mcp3008 => Box::new(converter(SpiAdc::mcp3008(spi, ALL))),
        Converter::Mcp3208 => Box::new(converter(SpiAdc::mcp3208(spi, ALL))),
        Converter::Ad7476 => Box::new(converter(SpiAdc::ad7476(spi))),
        Converter::Ads7883 => Box::new(converter(SpiAdc::ads7883(spi))),
    };
    let (inputs, inverted, top) = (adc.inputs.clone(), adc.inverted, description.top());
    let mut clock = Monotonic::new();
    let mut board = Board {
        outputs: Vec::new(),
        proof: None,
        channels: description.channels(),
        convert: Box::new(move |channel| {
            let code = convert(inputs[usize::from(channel)])?;
            Ok(if inverted { top - code } else { code })
        }),
        delay: Box::new(Delay),
        clock: Box::new(move || clock.now_ns()),
    };
    for wire in wires {
        let inverted = wire.inverted;
        if wire.role == Role::Proof {
            let mut pin = chip.input(wire.line)?;
            let read = move || pin.is_high().map(|high| high != inverted).map_err(Fault::of);
            board.proof = Some(Input(Box::new(read)));
        } else {
            board.outputs.push((wire.name, Output::new(chip.output(wire.line)?, inverted)));
        }
    }
    Ok(board)
}
