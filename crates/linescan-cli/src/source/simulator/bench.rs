//! The simulator's bench as a board.

use std::time::Duration;

use anyhow::Result;
use linescan_core::LineSensor;
use linescan_core::clock::Clock;
use linescan_sim::{Bench, Model, Scene};

use crate::board::{Board, Driver, Input, Levels, Output, converter};
use crate::sensor::{Chip, Settings};

pub(crate) fn board(bench: &Bench) -> Board {
    let (names, mut clock) = (bench.model().inputs(), bench.clock());
    let channels = bench.model().channels();
    Board {
        outputs: names.iter().map(|&name| (name, Output::new(bench.pin(name), false))).collect(),
        proof: None,
        trigger: Input::unwired(),
        strobe: Output::unwired(),
        saturation: u16::MAX,
        channels,
        convert: Box::new(converter(bench.adc())),
        delay: Box::new(bench.delay()),
        clock: Box::new(move || clock.now_ns()),
    }
}

/// The driver of `chip`, wired to `bench`.
fn driver(chip: &dyn Chip, settings: &Settings, bench: &Bench) -> Result<Driver> {
    Ok(chip.driver(settings, board(bench))?)
}

/// What the driver makes of an empty and of a full pixel, found by trying.
pub(crate) fn levels(chip: &dyn Chip) -> Result<Levels> {
    let settings = Settings::usual(chip);
    let level = |wells: f64| -> Result<u16> {
        let scene = Scene::flat(wells).per(settings.exposure);
        let mut model = chip.model().ideal().with_scene(scene);
        model.array_mut().physics_mut().dark_current = 0.0;
        let mut line = vec![0; chip.pixels()];
        driver(chip, &settings, &Bench::new(model))?.capture(&mut line)?;
        Ok(line[line.len() / 2])
    };
    Ok(Levels { dark: level(0.0)?, saturation: level(0.97)? })
}

/// The exposure that lines really get when each conversion takes `adc_time`.
pub(super) fn true_exposure(
    chip: &dyn Chip,
    settings: &Settings,
    adc_time: Duration,
    stream: bool,
) -> Result<Duration> {
    let bench = Bench::new(chip.model().ideal());
    // With a trigger or a strobe, each line of a stream is a capture.
    let stream = stream && settings.trigger.is_none() && settings.strobe.is_none();
    let settings = &Settings { trigger: None, strobe: None, ..*settings };
    let mut driver = driver(chip, settings, bench.set_adc_cost(adc_time))?;
    let mut line = vec![0; chip.pixels()];
    if !stream {
        return Ok(driver.capture(&mut line)?.exposure());
    }
    let first = driver.next_line(&mut line)?.exposure();
    Ok(first.max(driver.next_line(&mut line)?.exposure()))
}
