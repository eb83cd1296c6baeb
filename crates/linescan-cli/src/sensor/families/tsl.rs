//! The TSL1410R and its siblings.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use linescan_core::{ConfigError, Schedule};
use linescan_sim::Model;
use linescan_sim::tsl14xx::{self as sim, Tsl14xx};
use tsl1410r::{Config, Part, Pins, Timing};

use crate::board::{Board, Driver};
use crate::sensor::chip::{Chip, Family, Role, Settings, Weaknesses};

/// A part's name, and what the driver and the simulator call it.
type Names = (&'static str, Part, sim::Part);

const PARTS: [Names; 5] = [
    ("TSL1401CL", Part::Tsl1401cl, sim::Part::Tsl1401cl),
    ("TSL1402R", Part::Tsl1402r, sim::Part::Tsl1402r),
    ("TSL1406R", Part::Tsl1406r, sim::Part::Tsl1406r),
    ("TSL1410R", Part::Tsl1410r, sim::Part::Tsl1410r),
    ("TSL1412S", Part::Tsl1412s, sim::Part::Tsl1412s),
];

#[derive(Clone, Default, clap::Args)]
pub(super) struct TslFamily {
    /// How the two sections of a TSL14xx are joined [default: serial]
    #[arg(long, ignore_case = true)]
    wiring: Option<Wiring>,
}

impl Family for TslFamily {
    fn name(&self) -> &'static str {
        "TSL14xx"
    }

    fn parts(&self) -> Vec<String> {
        PARTS.iter().map(|(name, ..)| name.to_lowercase()).collect()
    }

    fn chip(&self, name: &str) -> Result<Option<Box<dyn Chip>>> {
        // A part's last letters may be left out.
        let is_called = |(full, ..): &Names| {
            [full, full.trim_end_matches(char::is_alphabetic)]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(name))
        };
        let Some(part) = PARTS.into_iter().find(is_called) else { return Ok(None) };
        Ok(Some(Box::new(Tsl::new(part, self.wiring.unwrap_or_default())?)))
    }

    fn given(&self) -> Option<&'static str> {
        self.wiring.and(Some("--wiring"))
    }

    fn commands(&self) -> Vec<String> {
        Vec::from_iter(self.wiring.map(|wiring| format!(":WIR:SECT {wiring:?}")))
    }

    fn chip_as_set(
        &self,
        name: &str,
        settings: &linescan_instrument::Settings,
    ) -> Result<Option<Box<dyn Chip>>> {
        Self { wiring: settings.wiring.parallel.then_some(Wiring::Parallel) }.chip(name)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Wiring {
    #[default]
    Serial,
    Parallel,
}

struct Tsl {
    name: &'static str,
    part: Part,
    simulated: sim::Part,
    parallel: bool,
}

impl Tsl {
    fn new((name, part, simulated): Names, wiring: Wiring) -> Result<Self> {
        let chip = Self { name, part, simulated, parallel: wiring == Wiring::Parallel };
        ensure!(
            chip.has_two_sections() || !chip.parallel,
            "the {name} has one section, so it needs --wiring serial"
        );
        Ok(chip)
    }

    fn has_two_sections(&self) -> bool {
        self.part != Part::Tsl1401cl
    }

    fn timing(&self, settings: &Settings) -> Result<Timing, ConfigError> {
        let config = if self.parallel { Config::parallel() } else { Config::serial() };
        let config = config.part(self.part).clock(settings.clock).exposure(settings.exposure);
        let config = settings.flushes.map_or(config, |count| config.flushes(count));
        settings.settling.map_or(config, |time| config.settling(time)).check()
    }

    fn simulated(&self) -> Tsl14xx {
        let model = Tsl14xx::new(self.simulated);
        if self.parallel { model.parallel() } else { model }
    }
}

impl Chip for Tsl {
    fn name(&self) -> &'static str {
        self.name
    }

    fn describe(&self) -> String {
        format!("{}{}", self.name, if self.parallel { ", parallel" } else { "" })
    }

    fn pixels(&self) -> usize {
        self.part.pixels()
    }

    fn pins(&self) -> Vec<(&'static str, Role)> {
        let mut pins = vec![("CLK", Role::Timed), ("SI", Role::Timed)];
        let has_hold = !matches!(self.part, Part::Tsl1401cl | Part::Tsl1402r);
        pins.extend(has_hold.then_some(("HOLD", Role::Optional)));
        pins.extend(self.has_two_sections().then_some(("SO", Role::Proof)));
        pins
    }

    fn channels(&self) -> &'static [u8] {
        if self.parallel { &[2] } else { &[1] }
    }

    fn weaknesses(&self) -> Weaknesses {
        let advice = match self.parallel {
            true => {
                "that SI1 and SI2 are joined, that CLK and HOLD reach both sections, \
                 and both ADC inputs"
            }
            false => {
                "that SO1 goes to SI2, that CLK and HOLD reach both sections, \
                 and that AO1 and AO2 are joined"
            }
        };
        Weaknesses { halves: self.has_two_sections().then_some(advice), ..Weaknesses::default() }
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError> {
        settings.schedule(self.timing(settings)?)
    }

    fn driver(&self, settings: &Settings, mut board: Board) -> Result<Driver, ConfigError> {
        let timing = self.timing(settings)?;
        let [clk, si, hold] = ["CLK", "SI", "HOLD"].map(|name| board.output(name));
        match board.proof.take() {
            Some(so) => board.drive(Pins { clk, si, hold, so }, timing, settings.sync()),
            None => {
                board.drive(Pins { clk, si, hold, so: tsl1410r::NoPin }, timing, settings.sync())
            }
        }
    }

    fn model(&self) -> Box<dyn Model> {
        Box::new(self.simulated())
    }

    fn judge(&self, pins: &[&str]) -> Box<dyn Model> {
        if pins.contains(&"HOLD") { Box::new(self.simulated().hold_apart()) } else { self.model() }
    }
}
