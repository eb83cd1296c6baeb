//! A board's GPIO lines and SPI converter, through `linescan-linux`.

use anyhow::Result;
use embedded_hal::spi::{MODE_0, MODE_2, SpiDevice};
use linescan_core::Hertz;
use linescan_core::adc::{self, Channels, SpiAdc};
use linescan_core::clock::Clock;
use linescan_linux::{Chip, Delay, Monotonic, open_spi_in_mode};

use super::file::{Converter, Description};
use crate::board::{Board, Convert, Fault, Input, Output, STROBE, TRIGGER, converter};
use crate::sensor::Role;

/// Every converter takes this at its lowest supply.
const SPI_CLOCK: Hertz = Hertz::mhz(1);

/// The lamp starts off, at the level that `is_active_low` and the file give.
pub(super) fn open(description: &Description, is_active_low: bool) -> Result<Board> {
    use adc::Input::{Ch0, Ch1, Ch2, Ch3, Ch4, Ch5, Ch6, Ch7};
    const ALL: [adc::Input; 8] = [Ch0, Ch1, Ch2, Ch3, Ch4, Ch5, Ch6, Ch7];

    let Description { chip, wires, adc, .. } = description;
    let mut chip = chip.as_deref().map_or_else(Chip::raspberry_pi, Chip::open)?;
    let spi = |mode| open_spi_in_mode(&adc.device, adc.clock.unwrap_or(SPI_CLOCK), mode);
    let checks = adc.check_frames.unwrap_or(true);
    let mut convert = match adc.part {
        Converter::Mcp3008 => sampler(SpiAdc::mcp3008(spi(MODE_0)?, ALL), checks),
        Converter::Mcp3208 => sampler(SpiAdc::mcp3208(spi(MODE_0)?, ALL), checks),
        Converter::Ad7476 => sampler(SpiAdc::ad7476(spi(MODE_2)?), checks),
        Converter::Ads7883 => sampler(SpiAdc::ads7883(spi(MODE_2)?), checks),
    };
    let (inputs, inverted, top) = (adc.inputs.clone(), adc.inverted, description.top());
    let mut clock = Monotonic::new();
    let mut board = Board {
        outputs: Vec::new(),
        proof: None,
        trigger: Input::unwired(),
        strobe: Output::unwired(),
        saturation: description.levels.saturation,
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
        if wire.name == TRIGGER {
            board.trigger = Input::new(chip.input(wire.line)?, inverted);
        } else if wire.name == STROBE {
            let off = (is_active_low != inverted).into();
            board.strobe = Output::for_lamp(chip.output_at(wire.line, off)?, inverted);
        } else if wire.role == Role::Proof {
            board.proof = Some(Input::new(chip.input(wire.line)?, inverted));
        } else {
            board.outputs.push((wire.name, Output::new(chip.output(wire.line)?, inverted)));
        }
    }
    Ok(board)
}

/// What samples an input of `adc`.
fn sampler<const N: usize>(
    adc: SpiAdc<impl SpiDevice + 'static, N>,
    checks_frames: bool,
) -> Convert {
    if !checks_frames {
        return Box::new(converter(adc));
    }
    let mut adc = adc.checked();
    // `Debug` would leave out what to do about it.
    Box::new(move |input| {
        adc.sample_channel(input).map_err(|error| Fault::of(format_args!("{error}")))
    })
}
