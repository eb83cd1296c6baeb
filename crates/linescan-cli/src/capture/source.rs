//! Where lines come from: a driver on the simulator or on a board.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use linescan_sim::{Bench, Model};

use super::args::Switch;
use super::{Args, scene};
use crate::board::file::Description;
use crate::board::{Driver, Levels, simulated};
use crate::quantity::time;
use crate::sensor::{Chip, Settings};

/// A simulated sensor keeps its clock running for as long as its conversions take.
const SLOWEST_ADC: Duration = Duration::from_millis(10);

/// A source that has been checked, but not yet opened.
pub(super) struct Source {
    pub(super) settings: Settings,
    pub(super) levels: Levels,
    /// The exposure that lines are expected to get.
    pub(super) exposure: Duration,
    kind: Kind,
}

enum Kind {
    Simulator(Bench),
    Board(Description),
}

impl Source {
    pub(super) fn new(args: &Args, chip: &dyn Chip) -> Result<Self> {
        match &args.board {
            Some(path) => Self::board(args, chip, path),
            None => Self::simulator(args, chip),
        }
    }

    fn board(args: &Args, chip: &dyn Chip, path: &Path) -> Result<Self> {
        ensure!(
            cfg!(target_os = "linux"),
            "--board needs Linux; leave it out to use the simulator"
        );
        let board = Description::load(path, chip)?;
        let settings = args.options.settings(chip, Some(&board))?;
        Ok(Self {
            exposure: settings.exposure,
            settings,
            levels: board.levels,
            kind: Kind::Board(board),
        })
    }

    fn simulator(args: &Args, chip: &dyn Chip) -> Result<Self> {
        let (most, given) = (time(SLOWEST_ADC), time(args.adc_time));
        ensure!(args.adc_time <= SLOWEST_ADC, "--adc-time must be at most {most}, not {given}");
        let settings = args.options.settings(chip, None)?;
        let schedule = chip.schedule(&settings)?;
        let scene =
            scene::choose(&args.scene, &args.wanted(chip.pixels()), schedule.line_period())?;
        let exposure = match args.adc_time {
            Duration::ZERO => schedule.exposure(),
            adc_time => simulated::true_exposure(chip, &settings, adc_time, args.streams())?,
        };
        let model = chip.model().with_seed(args.seed);
        // The light gets the part of the well that dark current leaves.
        let physics = model.array().physics();
        let room = 1.0 - physics.dark_current * exposure.as_secs_f64() / physics.full_well;
        let model = model.with_scene(scene.scaled(room.max(0.1)).per(exposure));
        let bench = Bench::new(if args.noise == Switch::Off { model.ideal() } else { model });
        bench.set_adc_cost(args.adc_time);
        Ok(Self {
            settings,
            levels: simulated::levels(chip)?,
            exposure,
            kind: Kind::Simulator(bench),
        })
    }

    pub(super) fn bench(&self) -> Option<&Bench> {
        if let Kind::Simulator(bench) = &self.kind { Some(bench) } else { None }
    }

    pub(super) fn open(&self, chip: &dyn Chip) -> Result<Driver> {
        match &self.kind {
            Kind::Simulator(bench) => simulated::driver(chip, &self.settings, bench),
            Kind::Board(board) => Ok(chip.driver(&self.settings, board.open()?)?),
        }
    }
}
