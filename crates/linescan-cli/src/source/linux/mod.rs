//! `--board`: a driver on the GPIO lines and the SPI converter of a Linux board.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use linescan_core::Nanos;
use linescan_core::time::nanoseconds;

use super::contract::{Facts, Kind, Open, Request, Source};
use super::driven::Driven;
use crate::quantity::hertz;
use crate::sensor::Settings;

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
    #[arg(long, value_name = "FILE.toml", help_heading = "Run", conflicts_with = "Simulator")]
    board: Option<PathBuf>,
}

impl Kind for LinuxBoard {
    fn prepare(&self, request: &Request) -> Result<Option<Source>> {
        let Some(path) = &self.board else { return Ok(None) };
        ensure!(
            cfg!(target_os = "linux"),
            "--board needs Linux; leave it out to use the simulator"
        );
        let chip = request.sensor.chip()?;
        let board = Description::load(path, &*chip)?;
        let nanos = |time| Nanos::ns(nanoseconds(time).try_into().unwrap_or(u32::MAX));
        let (settling, channels) = (board.adc.settling.map(nanos), board.channels());
        let wired = Settings { settling, channels, ..Settings::usual(&*chip) };
        let settings = request.sensor.settings(&*chip, wired)?;
        let clock = hertz(settings.clock.as_hz().into());
        let facts = Facts {
            sensor: chip.name().into(),
            description: format!("{}, clock {clock}", chip.describe()),
            pixels: chip.pixels(),
            levels: board.levels,
            exposure: settings.exposure,
            weaknesses: chip.weaknesses(),
            noisy: true,
        };
        let streams = request.streams;
        let open: Open = Box::new(move || {
            Ok(Box::new(Driven { driver: chip.driver(&settings, open(&board)?)?, streams }))
        });
        Ok(Some(Source { facts, reads: vec![path.clone()], writes: Vec::new(), open }))
    }
}

#[cfg(not(target_os = "linux"))]
fn open(_: &Description) -> Result<crate::board::Board> {
    anyhow::bail!("GPIO lines and SPI devices can be opened only on Linux")
}
