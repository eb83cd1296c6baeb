//! The CMOS 1421.

use anyhow::Result;
use clap::ValueEnum;
use cmos1421::{Config, FowlerSampler, NoPin, Pins, Timing};
use linescan_core::pipeline::Signal;
use linescan_core::{ConfigError, Schedule};
use linescan_sim::Model;
use linescan_sim::cmos1421::{self as sim, Cmos1421, FrontEnd};

use crate::board::{Board, Driver};
use crate::sensor::chip::{Chip, Family, PEDESTAL, Role, Settings, Weaknesses};

const NAME: &str = "CMOS 1421";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Mode {
    #[default]
    Rai,
    Brai,
    Roi,
    Mrdi,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Ports {
    #[default]
    Single,
    Dual,
}

#[derive(Clone, Default, clap::Args)]
pub(super) struct CmosFamily {
    /// The acquisition mode of a CMOS 1421 [default: rai]
    #[arg(long, ignore_case = true)]
    mode: Option<Mode>,
    /// The output ports of a CMOS 1421 [default: single]
    #[arg(long, ignore_case = true)]
    ports: Option<Ports>,
}

impl Family for CmosFamily {
    fn name(&self) -> &'static str {
        NAME
    }

    fn parts(&self) -> Vec<String> {
        vec!["cmos1421".into()]
    }

    fn chip(&self, name: &str) -> Result<Option<Box<dyn Chip>>> {
        let (mode, ports) = (self.mode.unwrap_or_default(), self.ports.unwrap_or_default());
        Ok(if name == "cmos1421" { Some(Box::new(Cmos { mode, ports })) } else { None })
    }

    fn given(&self) -> Option<&'static str> {
        self.mode.and(Some("--mode")).or(self.ports.and(Some("--ports")))
    }

    fn commands(&self) -> Vec<String> {
        let mode = self.mode.map(|mode| format!(":MODE {mode:?};:FOWL 0"));
        mode.into_iter().chain(self.ports.map(|ports| format!(":WIR:PORT {ports:?}"))).collect()
    }

    fn chip_as_set(
        &self,
        name: &str,
        settings: &linescan_instrument::Settings,
    ) -> Result<Option<Box<dyn Chip>>> {
        let mode = match settings.mode {
            linescan_instrument::Mode::Brai => Mode::Brai,
            linescan_instrument::Mode::Roi => Mode::Roi,
            linescan_instrument::Mode::Mrdi => Mode::Mrdi,
            _ => Mode::Rai,
        };
        let ports = settings.wiring.dual_port.then_some(Ports::Dual);
        Self { mode: Some(mode), ports }.chip(name)
    }
}

struct Cmos {
    mode: Mode,
    ports: Ports,
}

impl Cmos {
    /// Whether P and N have a channel each.
    fn is_apart(&self, channels: u8) -> bool {
        channels != self.channels()[0]
    }

    fn timing(&self, settings: &Settings) -> Result<Timing<'static>, ConfigError> {
        let config = match self.mode {
            Mode::Rai => Config::rai(),
            Mode::Brai => Config::brai(),
            Mode::Roi => Config::roi(),
            Mode::Mrdi => settings.fowler.map_or(Config::mrdi(1), Config::fowler),
        };
        let config = if self.ports == Ports::Dual { config.dual_port() } else { config };
        let config = if self.is_apart(settings.channels) { config.outputs_apart() } else { config };
        config.pedestal(PEDESTAL).clock(settings.clock).exposure(settings.exposure).check()
    }
}

impl Chip for Cmos {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self) -> String {
        let ports = if self.ports == Ports::Dual { "dual" } else { "single" };
        format!("{}, {}, {ports} port", self.name(), format!("{:?}", self.mode).to_uppercase())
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
        match (self.mode, self.ports) {
            (Mode::Rai | Mode::Brai, Ports::Single) => &[1, 2],
            (Mode::Rai | Mode::Brai, Ports::Dual) => &[2, 4],
            (_, Ports::Single) => &[1],
            (_, Ports::Dual) => &[2],
        }
    }

    fn pedestal(&self, channels: u8) -> u16 {
        if self.mode == Mode::Rai || self.is_apart(channels) { PEDESTAL } else { 0 }
    }

    fn settles(&self) -> bool {
        false
    }

    fn flushes(&self) -> bool {
        false
    }

    fn reads_repeatedly(&self) -> bool {
        self.mode == Mode::Mrdi
    }

    fn weaknesses(&self) -> Weaknesses {
        Weaknesses {
            halves: None,
            alternate: (self.ports == Ports::Dual)
                .then_some("both ports' ADC inputs, IMODE0 and IMODE1"),
            undershoot: true,
            blinded: self.mode == Mode::Rai,
        }
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError> {
        settings.schedule(self.timing(settings)?)
    }

    fn driver(&self, settings: &Settings, mut board: Board) -> Result<Driver, ConfigError> {
        let timing = self.timing(settings)?;
        let names = ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"];
        let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] = names.map(|name| board.output(name));
        let saturation = board.saturation;
        let reads = match board.proof.take() {
            Some(tdo) => board.drive(
                Pins { tck, tx, tdi, pd, trstn, imode0, imode1, tms, tdo },
                timing,
                settings.sync(),
            )?,
            None => board.drive(
                Pins { tck, tx, tdi, pd, trstn, imode0, imode1, tms, tdo: NoPin },
                timing,
                settings.sync(),
            )?,
        };
        // Without Fowler sampling, it passes each line on.
        let sums = vec![Signal::default(); cmos1421::PIXELS];
        Ok(Driver::new(FowlerSampler::new(reads, &timing, sums, saturation)))
    }

    fn model(&self) -> Box<dyn Model> {
        let mode = match self.mode {
            Mode::Rai => sim::Mode::Rai,
            Mode::Brai => sim::Mode::Brai,
            Mode::Roi => sim::Mode::Roi,
            Mode::Mrdi => sim::Mode::Mrdi,
        };
        let ports = if self.ports == Ports::Dual { sim::Ports::Dual } else { sim::Ports::Single };
        Box::new(Cmos1421::new(FrontEnd::Differential).running(mode, ports))
    }
}
