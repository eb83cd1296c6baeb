//! A driver on the simulator, which is the source unless another is asked for.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;
use linescan_core::Schedule;
use linescan_sim::{Bench, Model};

use super::contract::{Facts, Kind, Open, Request, Source};
use super::driven::Driven;
use crate::input::lines::Wanted;
use crate::output::file::Reserved;
use crate::quantity::{hertz, parse_time, time};
use crate::sensor::{Chip, Settings};

pub(crate) mod bench;
mod feed;
mod scene;

use feed::Simulation;

/// A simulated sensor keeps its clock running for as long as its conversions take.
const SLOWEST_ADC: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
#[command(next_help_heading = "Simulator")]
pub(crate) struct Simulator {
    /// spectrum, shadow, moving, flat, dark, glare, or a file of relative light per pixel
    #[arg(long, value_name = "NAME|FILE", default_value = "spectrum", group = "files")]
    scene: PathBuf,
    /// Pick another simulated chip, with other noise
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// `off` leaves out noise and non-uniformity
    #[arg(long, default_value = "on", ignore_case = true)]
    noise: Switch,
    /// How long each conversion takes
    #[arg(long, value_name = "TIME", default_value = "0", value_parser = parse_adc_time)]
    #[arg(allow_hyphen_values = true)]
    adc_time: Duration,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

impl Simulator {
    /// `chip` on a bench, in light that suits lines which get `exposure`.
    pub(crate) fn bench(
        &self,
        chip: &dyn Chip,
        wanted: &Wanted,
        schedule: &Schedule,
        exposure: Duration,
    ) -> Result<Bench> {
        let scene = scene::choose(&self.scene, wanted, chip.pixels(), schedule.line_period())?;
        let model = chip.model().with_seed(self.seed);
        // The light gets the part of the well that dark current leaves.
        let physics = model.array().physics();
        let room = 1.0 - physics.dark_current * exposure.as_secs_f64() / physics.full_well;
        let model = model.with_scene(scene.scaled(room.max(0.1)).per(exposure));
        let bench = Bench::new(if self.noise == Switch::On { model } else { model.ideal() });
        bench.set_adc_cost(self.adc_time);
        Ok(bench)
    }
}

fn parse_adc_time(text: &str) -> Result<Duration, String> {
    match parse_time(text)? {
        given if given <= SLOWEST_ADC => Ok(given),
        given => Err(format!("it must be at most {}, not {}", time(SLOWEST_ADC), time(given))),
    }
}

/// The simulator as `capture` has it.
#[derive(clap::Args)]
pub(super) struct Traced {
    #[command(flatten)]
    simulator: Simulator,
    /// Save the simulated pins, and SAMPLE, as a value change dump
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

impl Kind for Traced {
    fn prepare(&self, request: &Request) -> Result<Option<Source>> {
        let (chip, streams) = (request.sensor.chip()?, request.stream.is_some());
        let settings = request.sensor.settings(&*chip, Settings::usual(&*chip))?;
        let schedule = chip.schedule(&settings)?;
        let exposure = match self.simulator.adc_time {
            Duration::ZERO => schedule.exposure(),
            adc_time => bench::true_exposure(&*chip, &settings, adc_time, streams)?,
        };
        let bench = self.simulator.bench(&*chip, &request.wanted, &schedule, exposure)?;

        let clock = hertz(settings.clock.as_hz().into());
        let facts = Facts {
            sensor: chip.name().into(),
            description: format!("{} (simulated), clock {clock}", chip.describe()),
            pixels: chip.pixels(),
            levels: bench::levels(&*chip)?,
            exposure,
            weaknesses: chip.weaknesses(),
            noisy: self.simulator.noise == Switch::On,
            calibration: None,
        };
        let trace = self.vcd.as_deref().map(Reserved::new).transpose()?;
        let open: Open = Box::new(move || {
            let driven = Driven { driver: bench::driver(&*chip, &settings, &bench)?, streams };
            Ok(Box::new(Simulation::start(driven, bench, trace)?))
        });
        let (reads, writes) =
            (vec![self.simulator.scene.clone()], Vec::from_iter(self.vcd.clone()));
        Ok(Some(Source { facts, reads, writes, open }))
    }
}
