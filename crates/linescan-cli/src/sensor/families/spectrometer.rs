//! The C12880MA.

use anyhow::Result;
use c12880ma::{Config, NoPin, Pins, Timing};
use linescan_core::{ConfigError, Hertz, Schedule};
use linescan_sim::Model;
use linescan_sim::c12880ma::C12880ma;

use crate::board::{Board, Driver};
use crate::sensor::chip::{Chip, Family, Role, Settings};

#[derive(Clone, Default, clap::Args)]
pub(super) struct SpectrometerFamily;

impl Family for SpectrometerFamily {
    fn name(&self) -> &'static str {
        Spectrometer.name()
    }

    fn parts(&self) -> Vec<String> {
        vec!["c12880ma".into()]
    }

    fn chip(&self, name: &str) -> Result<Option<Box<dyn Chip>>> {
        Ok(if matches!(name, "c12880ma" | "c12880") { Some(Box::new(Spectrometer)) } else { None })
    }
}

struct Spectrometer;

fn timing(settings: &Settings) -> Result<Timing, ConfigError> {
    let config = Config::new().clock(settings.clock).exposure(settings.exposure);
    settings.settling.map_or(config, |time| config.settling(time)).check()
}

impl Chip for Spectrometer {
    fn name(&self) -> &'static str {
        "C12880MA"
    }

    fn pixels(&self) -> usize {
        c12880ma::PIXELS
    }

    fn pins(&self) -> Vec<(&'static str, Role)> {
        vec![("CLK", Role::Timed), ("ST", Role::Timed), ("EOS", Role::Proof)]
    }

    fn channels(&self) -> &'static [u8] {
        &[1]
    }

    fn flushes(&self) -> bool {
        false
    }

    fn usual_clock(&self) -> Hertz {
        Hertz::khz(300)
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError> {
        settings.schedule(timing(settings)?)
    }

    fn driver(&self, settings: &Settings, mut board: Board) -> Result<Driver, ConfigError> {
        let timing = timing(settings)?;
        let [clk, st] = ["CLK", "ST"].map(|name| board.output(name));
        match board.proof.take() {
            Some(eos) => board.drive(Pins { clk, st, eos }, timing, settings.sync()),
            None => board.drive(Pins { clk, st, eos: NoPin }, timing, settings.sync()),
        }
    }

    fn model(&self) -> Box<dyn Model> {
        Box::new(C12880ma::new())
    }
}
