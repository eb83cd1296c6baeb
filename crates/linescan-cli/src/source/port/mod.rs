//! `--port`: an instrument, on USB or on the network.

use anyhow::{Context, Result, ensure};
use linescan_instrument::{Part, StrobeMode};

use super::contract::{Facts, Kind, Open, Request, Source};
use crate::port::{Address, Identity, Link, Patience, with_strobe};
use crate::quantity::hertz;
use crate::sensor::{self, folded};

mod feed;
mod loan;

use feed::Remote;
use loan::Loan;

#[derive(clap::Args)]
#[command(next_help_heading = "Instrument")]
#[command(mut_arg("port_timeout", |arg| arg.requires("port")))]
pub(super) struct Instrument {
    /// Use the instrument at /dev/ttyACM0, COM3 or tcp://host:5025, or with `auto` the one on USB.
    /// What the options leave open stays as it is set there
    #[arg(long, value_name = "PORT", conflicts_with_all = ["Simulator", "vcd", "board"])]
    port: Option<Address>,
    #[command(flatten)]
    patience: Patience,
    /// Do not use the instrument's stored calibration
    #[arg(long, requires = "port", conflicts_with = "calibration")]
    no_calibration: bool,
}

impl Kind for Instrument {
    fn prepare(&self, request: &Request) -> Result<Option<Source>> {
        let Some(address) = &self.port else { return Ok(None) };
        let mut link = Link::open(address, self.patience.port_timeout)?;
        let sensor = link.chosen_sensor()?;
        if let Some(given) = request.sensor.name() {
            ensure!(
                folded(Part::find(given).map_or(given, |part| part.name())) == folded(&sensor),
                "the instrument has a {sensor}: leave out --sensor, or choose another with \
                 `linescan instrument setup`"
            );
        }
        let calibration = match request.wants_calibration && !self.no_calibration {
            true => link.calibration().context("cannot use the instrument's calibration")?,
            false => None,
        };
        let identity: Identity = link.ask("*IDN?")?;
        let mut commands = request.sensor.commands(&sensor)?;
        commands.extend(request.acquisition.commands()?);
        if let Some(is_inverted) = request.acquisition.is_strobe_inverted() {
            let inverted = with_strobe(&link.ask::<String>(":WIR:INV?")?, is_inverted);
            commands.push(format!(":WIR:INV {inverted}"));
        }
        let mut loan = Loan::new(link)?;
        loan.link.command(&commands.join(";"))?;
        let state = loan.link.state()?;

        let chip = sensor::chip_of(&state.settings).ok();
        let is_simulated = identity.model == Identity::SIMULATOR;
        let description = format!(
            "{}{} on {}{}",
            chip.as_ref().map_or(sensor.clone(), |chip| chip.describe()),
            if is_simulated { " (simulated)" } else { "" },
            loan.link.address,
            state.clock.map_or(String::new(), |it| format!(", clock {}", hertz(it.as_hz().into()))),
        );
        let facts = Facts {
            sensor,
            description,
            pixels: state.pixels,
            levels: state.levels,
            exposure: state.schedule.exposure(),
            alternates: state.settings.strobe.mode == StrobeMode::Alternate,
            weaknesses: chip.map(|chip| chip.weaknesses()).unwrap_or_default(),
            noisy: !is_simulated,
            calibration,
        };
        let stream = request.stream;
        let open: Open = Box::new(move || Ok(Box::new(Remote::new(loan, state, stream))));
        Ok(Some(Source { facts, reads: Vec::new(), writes: Vec::new(), open }))
    }
}
