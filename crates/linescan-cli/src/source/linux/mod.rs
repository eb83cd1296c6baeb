//! `--board`: a driver on the GPIO lines and the SPI converter of a Linux board.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::contract::{Facts, Kind, Open, Request, Source};
use super::driven::Driven;
use crate::board::{Board, Levels};
use crate::quantity::hertz;
use crate::sensor::{self, Chip, Settings};

#[cfg(target_os = "linux")]
mod devices;
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
mod file;

#[cfg(target_os = "linux")]
use devices::open;
use file::Description;

#[derive(clap::Args)]
pub(super) struct LinuxBoard {
    /// Run on the Linux board that this file describes, not on the simulator
    #[arg(long, value_name = "FILE.toml", help_heading = "Run", conflicts_with_all = ["Simulator", "vcd"])]
    board: Option<PathBuf>,
}

impl Kind for LinuxBoard {
    fn prepare(&self, request: &Request) -> Result<Option<Source>> {
        let Some(path) = &self.board else { return Ok(None) };
        let chip = request.sensor.chip()?;
        let board = load(path, &*chip)?;
        let (settling, channels) = (board.settling(), board.channels());
        let wired = Settings { settling, channels, ..request.acquisition.settings(&*chip)? };
        let settings = request.sensor.settings(&*chip, wired)?;
        board.check_pins(settings.trigger.is_some(), settings.strobe.is_some())?;
        let clock = hertz(settings.clock.as_hz().into());
        let facts = Facts {
            sensor: chip.name().into(),
            description: format!("{}, clock {clock}", chip.describe()),
            pixels: chip.pixels(),
            levels: settings.levels(board.levels),
            exposure: settings.exposure,
            alternates: settings.alternates(),
            weaknesses: chip.weaknesses(),
            noisy: true,
            calibration: None,
        };
        let streams = request.stream.is_some();
        let is_active_low = request.acquisition.is_strobe_inverted().unwrap_or(false);
        let open: Open = Box::new(move || {
            let board = open(&board, is_active_low)?;
            Ok(Box::new(Driven { driver: chip.driver(&settings, board)?, streams }))
        });
        Ok(Some(Source { facts, reads: vec![path.clone()], writes: Vec::new(), open }))
    }
}

/// Has an instrument's `settings` tell what the board file does. The board itself inverts.
pub(crate) fn describe_wiring(
    path: &Path,
    settings: &mut linescan_instrument::Settings,
) -> Result<()> {
    let board = load(path, &*sensor::chip_of(settings)?)?;
    settings.wiring.outputs.fill(None);
    for wire in &board.wires {
        settings.apply(&format!(":WIR:PIN {},{}", wire.name, wire.line))?;
    }
    settings.wiring.settling = board.settling();
    let adc = &mut settings.wiring.adc;
    (adc.bits, adc.channels) = (board.top().count_ones() as u8, Some(board.channels()));
    adc.inputs.iter_mut().zip(&board.adc.inputs).for_each(|(place, &input)| *place = input);
    Ok(())
}

/// Takes the devices that a board file names.
pub(crate) fn connect(
    path: &Path,
    chip: &dyn Chip,
    settings: &linescan_instrument::Settings,
) -> Result<(Board, Levels)> {
    let board = load(path, chip)?;
    board.check_pins(settings.uses_trigger(), settings.uses_strobe())?;
    Ok((open(&board, settings.wiring.inverted_strobe)?, board.levels))
}

fn load(path: &Path, chip: &dyn Chip) -> Result<Description> {
    ensure!(cfg!(target_os = "linux"), "--board needs Linux; leave it out to use the simulator");
    Description::load(path, chip)
}

#[cfg(not(target_os = "linux"))]
fn open(_: &Description, _is_active_low: bool) -> Result<Board> {
    anyhow::bail!("GPIO lines and SPI devices can be opened only on Linux")
}
