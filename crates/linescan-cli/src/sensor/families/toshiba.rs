//! The TCD1304 and its siblings.

use anyhow::Result;
use linescan_core::{ConfigError, Hertz, Schedule};
use linescan_sim::Model;
use linescan_sim::tcd1304::{self as sim, Tcd1304};
use tcd1304::{Config, Part, Pins, Timing};

use crate::board::{Board, Driver};
use crate::quantity::parse_millivolts;
use crate::sensor::chip::{Chip, Clocking, Family, PEDESTAL, Role, Settings, folded};

/// What the driver and the simulator call each part, and the letters that may end its name.
const PARTS: [(Part, sim::Part, &[&str]); 3] = [
    (Part::Tcd1304, sim::Part::Tcd1304, &["", "dg", "ap"]),
    (Part::Tcd1254, sim::Part::Tcd1254, &["", "gfg"]),
    (Part::Tcd1103, sim::Part::Tcd1103, &["", "gfg"]),
];
const PINS: [&str; 3] = ["PHI_M", "SH", "ICG"];
const USUAL_SUPPLY_MV: u16 = 3_300;

#[derive(Clone, Default, clap::Args)]
pub(super) struct ToshibaFamily {
    /// The supply of a TCD1304, such as 5V. A clock above 2.4MHz needs 4V [default: 3.3V]
    #[arg(long = "supply", value_name = "VOLTS", value_parser = parse_millivolts)]
    #[arg(allow_hyphen_values = true)]
    supply_mv: Option<u16>,
}

impl Family for ToshibaFamily {
    fn name(&self) -> &'static str {
        "TCD1304 and its siblings"
    }

    fn parts(&self) -> Vec<String> {
        PARTS.iter().map(|(part, ..)| folded(part.name())).collect()
    }

    fn chip(&self, name: &str) -> Result<Option<Box<dyn Chip>>> {
        let found = PARTS.into_iter().find(|(part, _, endings)| {
            name.strip_prefix(&folded(part.name())).is_some_and(|it| endings.contains(&it))
        });
        let Some((part, simulated, _)) = found else { return Ok(None) };
        let supply_mv = self.supply_mv.unwrap_or(USUAL_SUPPLY_MV);
        // `check` never asks the driver, and must not judge by a supply that the chip cannot have.
        Config::new(part).supply_mv(supply_mv).check()?;
        Ok(Some(Box::new(Toshiba { part, simulated, supply_mv })))
    }

    fn given(&self) -> Option<&'static str> {
        self.supply_mv.and(Some("--supply"))
    }

    fn commands(&self) -> Vec<String> {
        Vec::from_iter(self.supply_mv.map(|supply_mv| format!(":WIR:SUPP {}", volts(supply_mv))))
    }

    fn chip_as_set(
        &self,
        name: &str,
        settings: &linescan_instrument::Settings,
    ) -> Result<Option<Box<dyn Chip>>> {
        Self { supply_mv: settings.wiring.supply_mv }.chip(name)
    }
}

fn volts(millivolts: u16) -> f64 {
    f64::from(millivolts) / 1e3
}

struct Toshiba {
    part: Part,
    simulated: sim::Part,
    supply_mv: u16,
}

impl Toshiba {
    fn timing(&self, settings: &Settings) -> Result<Timing, ConfigError> {
        let config = Config::new(self.part).supply_mv(self.supply_mv).pedestal(PEDESTAL);
        let config = config.clock(settings.clock).exposure(settings.exposure);
        let config = settings.flushes.map_or(config, |count| config.flushes(count));
        settings.settling.map_or(config, |time| config.settling(time)).check()
    }
}

impl Chip for Toshiba {
    fn name(&self) -> &'static str {
        self.part.name()
    }

    fn describe(&self) -> String {
        format!("{} at {} V", self.name(), volts(self.supply_mv))
    }

    fn pixels(&self) -> usize {
        self.part.pixels()
    }

    fn pins(&self) -> Vec<(&'static str, Role)> {
        PINS.map(|name| (name, Role::Timed)).into()
    }

    fn clocking(&self) -> Clocking {
        Clocking::WhileHigh
    }

    fn channels(&self) -> &'static [u8] {
        &[1]
    }

    fn pedestal(&self, _channels: u8) -> u16 {
        PEDESTAL
    }

    fn usual_clock(&self) -> Hertz {
        Hertz::mhz(2)
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError> {
        settings.schedule(self.timing(settings)?)
    }

    fn driver(&self, settings: &Settings, mut board: Board) -> Result<Driver, ConfigError> {
        let [phi_m, sh, icg] = PINS.map(|name| board.output(name));
        board.drive(Pins { phi_m, sh, icg }, self.timing(settings)?, settings.sync())
    }

    fn model(&self) -> Box<dyn Model> {
        Box::new(Tcd1304::new(self.simulated).supply(volts(self.supply_mv)))
    }

    fn assumption(&self) -> Option<String> {
        Some(format!(
            "the trace was taken for a {}, which --supply changes. Most modules invert all three \
             inputs: if the probes lie before that, put `!` before each channel in --map",
            self.describe()
        ))
    }
}
