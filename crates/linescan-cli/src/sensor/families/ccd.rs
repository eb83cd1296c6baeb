//! The CCD143A.

use anyhow::Result;
use ccd143a::{Config, NoPin, Pins, Timing};
use linescan_core::{ConfigError, Schedule};
use linescan_sim::Model;
use linescan_sim::ccd143a::Ccd143a;

use crate::board::{Board, Driver};
use crate::sensor::chip::{Chip, Clocking, Family, PEDESTAL, Role, Settings, Weaknesses};

#[derive(Clone, Default, clap::Args)]
pub(super) struct CcdFamily;

impl Family for CcdFamily {
    fn name(&self) -> &'static str {
        Ccd.name()
    }

    fn parts(&self) -> Vec<String> {
        vec!["ccd143a".into()]
    }

    fn chip(&self, name: &str) -> Result<Option<Box<dyn Chip>>> {
        Ok(if matches!(name, "ccd143a" | "ccd143adc") { Some(Box::new(Ccd)) } else { None })
    }
}

struct Ccd;

fn timing(settings: &Settings) -> Result<Timing, ConfigError> {
    let config =
        if settings.channels == 1 { Config::multiplexed() } else { Config::two_channels() };
    let config = config.pedestal(PEDESTAL).clock(settings.clock).exposure(settings.exposure);
    let config = settings.flushes.map_or(config, |count| config.flushes(count));
    settings.settling.map_or(config, |time| config.settling(time)).check()
}

impl Chip for Ccd {
    fn name(&self) -> &'static str {
        "CCD143A"
    }

    fn pixels(&self) -> usize {
        ccd143a::PIXELS
    }

    fn pins(&self) -> Vec<(&'static str, Role)> {
        vec![("PHI_T", Role::Timed), ("PHI_X", Role::Timed)]
    }

    fn clocking(&self) -> Clocking {
        Clocking::BetweenEdges
    }

    fn channels(&self) -> &'static [u8] {
        &[2, 1]
    }

    fn pedestal(&self, _channels: u8) -> u16 {
        PEDESTAL
    }

    fn weaknesses(&self) -> Weaknesses {
        Weaknesses {
            alternate: Some("outputs A and B, and their ADC inputs"),
            ..Weaknesses::default()
        }
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError> {
        settings.schedule(timing(settings)?)
    }

    fn driver(&self, settings: &Settings, mut board: Board) -> Result<Driver, ConfigError> {
        let [phi_t, phi_x] = ["PHI_T", "PHI_X"].map(|name| board.output(name));
        board.drive(
            Pins { phi_t, phi_x, phi_ra: NoPin, phi_rb: NoPin },
            timing(settings)?,
            settings.sync(),
        )
    }

    fn model(&self) -> Box<dyn Model> {
        Box::new(Ccd143a::new())
    }
}
