//! The CMOS 1421.

use clap::ValueEnum;
use cmos1421::{Config, NoPin, Pins, Timing};
use linescan_core::{ConfigError, Schedule};
use linescan_sim::Model;
use linescan_sim::cmos1421::{self as sim, Cmos1421, FrontEnd};

use super::{Chip, PEDESTAL, Role, Settings};
use crate::board::{Board, Driver};
use crate::capture::Weaknesses;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Mode {
    #[default]
    Rai,
    Brai,
    Roi,
    Mrdi,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Ports {
    #[default]
    Single,
    Dual,
}

pub(super) struct Cmos(pub(super) Mode, pub(super) Ports);

impl Cmos {
    /// Whether P and N have a channel each.
    fn is_apart(&self, channels: u8) -> bool {
        channels != self.channels()[0]
    }

    fn timing(&self, settings: &Settings) -> Result<Timing<'static>, ConfigError> {
        let config = match self.0 {
            Mode::Rai => Config::rai(),
            Mode::Brai => Config::brai(),
            Mode::Roi => Config::roi(),
            Mode::Mrdi => Config::mrdi(1),
        };
        let config = if self.1 == Ports::Dual { config.dual_port() } else { config };
        let config = if self.is_apart(settings.channels) { config.outputs_apart() } else { config };
        config.pedestal(PEDESTAL).clock(settings.clock).exposure(settings.exposure).check()
    }
}

impl Chip for Cmos {
    fn name(&self) -> &'static str {
        "CMOS 1421"
    }

    fn describe(&self) -> String {
        let ports = if self.1 == Ports::Dual { "dual" } else { "single" };
        format!("{}, {}, {ports} port", self.name(), format!("{:?}", self.0).to_uppercase())
    }

    fn pixels(&self) -> usize {
        cmos1421::PIXELS
    }

    fn pins(&self) -> Vec<(&'static str, Role)> {
        let timed = ["TCK", "TX", "TDI"].map(|name| (name, Role::Timed));
        let steady = ["PD", "TRSTN"].map(|name| (name, Role::Steady));
        let optional = ["IMODE0", "IMODE1", "TMS"].map(|name| (name, Role::Optional));
        [&timed[..], &steady, &optional, &[("TDO", Role::Proof)]].concat()
    }

    fn channels(&self) -> &'static [u8] {
        match (self.0, self.1) {
            (Mode::Rai | Mode::Brai, Ports::Single) => &[1, 2],
            (Mode::Rai | Mode::Brai, Ports::Dual) => &[2, 4],
            (_, Ports::Single) => &[1],
            (_, Ports::Dual) => &[2],
        }
    }

    fn pedestal(&self, channels: u8) -> u16 {
        if self.0 == Mode::Rai || self.is_apart(channels) { PEDESTAL } else { 0 }
    }

    fn settles(&self) -> bool {
        false
    }

    fn weaknesses(&self) -> Weaknesses {
        Weaknesses {
            halves: None,
            alternate: (self.1 == Ports::Dual)
                .then_some("both ports' ADC inputs, IMODE0 and IMODE1"),
            undershoot: true,
            blinded: self.0 == Mode::Rai,
        }
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError> {
        Ok(self.timing(settings)?.schedule())
    }

    fn driver(&self, settings: &Settings, mut board: Board) -> Result<Driver, ConfigError> {
        let timing = self.timing(settings)?;
        let names = ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"];
        let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] = names.map(|name| board.output(name));
        Ok(match board.proof.take() {
            Some(tdo) => {
                board.drive(Pins { tck, tx, tdi, pd, trstn, imode0, imode1, tms, tdo }, timing)
            }
            None => board
                .drive(Pins { tck, tx, tdi, pd, trstn, imode0, imode1, tms, tdo: NoPin }, timing),
        })
    }

    fn model(&self) -> Box<dyn Model> {
        let mode = match self.0 {
            Mode::Rai => sim::Mode::Rai,
            Mode::Brai => sim::Mode::Brai,
            Mode::Roi => sim::Mode::Roi,
            Mode::Mrdi => sim::Mode::Mrdi,
        };
        let ports = if self.1 == Ports::Dual { sim::Ports::Dual } else { sim::Ports::Single };
        Box::new(Cmos1421::new(FrontEnd::Differential).running(mode, ports))
    }
}
