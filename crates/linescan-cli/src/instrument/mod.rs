//! `linescan instrument`: finds instruments, and changes what they have stored.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::input::calibration;
use crate::input::lines::{cannot_use, name};
use crate::input::text::printable;
use crate::outcome::Outcome;
use crate::output::file::Reserved;
use crate::output::{self, record, remark};
use crate::port::{Address, Link, Patience, usb};

mod setup;
mod summary;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    task: Task,
}

#[derive(clap::Subcommand)]
enum Task {
    /// List the instruments on USB, without opening any port
    List,
    /// Print an instrument's sensor, wiring, settings and calibration
    Show(Port),
    /// Choose the sensor, its wiring and its settings, and store them in the instrument
    Setup {
        #[command(flatten)]
        port: Port,
        #[command(flatten)]
        setup: Box<setup::Setup>,
    },
    /// Store a file from `linescan calibrate` in the instrument
    LoadCalibration(Transfer),
    /// Save the instrument's calibration to a file
    FetchCalibration(Transfer),
    /// Remove the instrument's calibration
    DeleteCalibration(Port),
}

#[derive(clap::Args)]
struct Port {
    /// /dev/ttyACM0, COM3 or tcp://host:5025; `auto` is the one instrument on USB
    #[arg(long, value_name = "PORT", default_value = "auto")]
    port: Address,
    #[command(flatten)]
    patience: Patience,
}

impl Port {
    fn open(&self) -> Result<Link> {
        Link::open(&self.port, self.patience.port_timeout)
    }
}

#[derive(clap::Args)]
struct Transfer {
    /// The calibration file
    file: PathBuf,
    #[command(flatten)]
    port: Port,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let text = match &args.task {
        Task::List => list()?,
        Task::Show(port) => summary::text(&mut port.open()?)?,
        Task::Setup { port, setup } => {
            let mut link = port.open()?;
            setup.store(&mut link)?;
            summary::text(&mut link)?
        }
        Task::LoadCalibration(transfer) => load(transfer)?,
        Task::FetchCalibration(transfer) => fetch(transfer)?,
        Task::DeleteCalibration(port) => {
            port.open()?.command(":CAL:DEL")?;
            "the instrument has no calibration now\n".into()
        }
    };
    output::print(&text)?;
    Ok(Outcome::Success)
}

fn list() -> Result<String> {
    let found = usb::instruments()?;
    if found.is_empty() {
        remark("note", usb::NONE_FOUND);
    }
    let row = |it: &usb::Found| {
        format!("{}  {}  {}\n", it.port, printable(&it.product), printable(&it.serial))
    };
    Ok(found.iter().map(row).collect())
}

fn load(Transfer { file, port }: &Transfer) -> Result<String> {
    let record = calibration::load(file).with_context(|| cannot_use(file))?;
    let mut link = port.open()?;
    let sensor = link.chosen_sensor()?;
    let stored = link.command_with_block(":CAL:DATA", record.as_bytes());
    stored.with_context(|| format!("cannot store {} for the {sensor}", name(file)))?;
    Ok(format!("stored {}, {}", name(file), record::summary(&record, 0)))
}

fn fetch(Transfer { file, port }: &Transfer) -> Result<String> {
    let mut target = Reserved::new(file)?;
    let record = port.open()?.calibration()?.context("the instrument has no calibration")?;
    target.fill(record.as_bytes())?;
    Ok(format!("wrote {}, {}", name(file), record::summary(&record, 0)))
}
