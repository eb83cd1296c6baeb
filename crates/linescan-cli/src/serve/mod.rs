//! `linescan serve`: the instrument, on the network.

use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;

use anyhow::{Context, Result};
use async_io::Async;
use embassy_futures::select::select;
use linescan_instrument::{Catalogue, Instrument, Memory, RamFlash, Settings, Store};

use crate::input::lines::Parsing;
use crate::outcome::{Outcome, failed};
use crate::output::{self, remark};
use crate::port::Identity;
use crate::sensor::{Acquisition, Options};
use crate::source::simulator::Simulator;
use crate::{interrupt, source};

mod clients;
mod engine;
mod place;
mod trigger;
mod waits;

use place::{Connector, Place};

const STORE_BYTES: usize = 64 << 10;

#[derive(clap::Args)]
#[command(mut_arg("sensor", |arg| arg.required(false)))]
pub(crate) struct Args {
    /// The address to listen on. Whoever can reach it has full control: there is no authentication
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:5025")]
    listen: SocketAddr,
    /// Run on the Linux board that this file describes, not on the simulator
    #[arg(long, value_name = "FILE.toml", requires = "sensor", conflicts_with = "Simulator")]
    board: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    acquisition: Acquisition,
    #[command(flatten)]
    simulator: Simulator,
    #[command(flatten)]
    parsing: Parsing,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let mut settings = Settings::default();
    match args.options.name() {
        Some(_) => {
            let sensor = args.options.chip()?.name();
            settings.apply(&format!(":TYPE \"{sensor}\""))?;
            settings.apply(&args.options.commands(sensor)?.join(";"))?;
            settings.apply(&args.acquisition.commands()?.join(";"))?;
            settings.wiring.inverted_strobe = args.acquisition.is_strobe_inverted() == Some(true);
        }
        None => anyhow::ensure!(
            args.options.commands("")?.is_empty() && args.acquisition.commands()?.is_empty(),
            "the sensor's options need --sensor"
        ),
    }
    let (place, model) = match &args.board {
        Some(path) => {
            source::linux::describe_wiring(path, &mut settings)?;
            (Place::Board { path, first: settings.clone() }, "Linux board")
        }
        None => {
            let (simulator, parsing) = (&args.simulator, &args.parsing);
            (Place::Simulator { simulator, parsing, light: None }, Identity::SIMULATOR)
        }
    };
    let mut memory: Box<Memory> = Box::default();
    let store = Store::new(RamFlash::new(vec![0xff; STORE_BYTES]), 0);
    let mut instrument = Instrument::new(Catalogue::new(Connector::new(place)), store, &mut memory)
        .identity(model, "0");
    instrument.configure(&settings)?;

    let listener = Async::<TcpListener>::bind(args.listen).map_err(|error| {
        failed(format!("cannot listen on {}: {error}; give another --listen", args.listen))
    })?;
    let address = listener.get_ref().local_addr().context("cannot tell the address")?;
    if !address.ip().is_loopback() {
        remark("warning", "there is no authentication: whoever can reach this address has control");
    }
    interrupt::catch()?;
    output::print(&format!("listening on tcp://{address}\n"))?;
    async_io::block_on(select(interrupt::wait(), clients::serve(&listener, &mut instrument)));
    Ok(Outcome::Success)
}
