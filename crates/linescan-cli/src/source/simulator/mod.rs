//! A driver on the simulator, which is the source unless another is asked for.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use linescan_sim::{Bench, Model};

use super::contract::{Facts, Kind, Open, Request, Source};
use super::driven::Driven;
use crate::output::file::Reserved;
use crate::quantity::{hertz, parse_time, time};
use crate::sensor::Settings;

mod bench;
mod feed;
mod scene;

use feed::Simulation;

/// A simulated sensor keeps its clock running for as long as its conversions take.
const SLOWEST_ADC: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
#[command(next_help_heading = "Simulator")]
pub(super) struct Simulator {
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
    #[arg(long, value_name = "TIME", default_value = "0", value_parser = parse_time)]
    #[arg(allow_hyphen_values = true)]
    adc_time: Duration,
    /// Save the simulated pins, and SAMPLE, as a value change dump
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

impl Kind for Simulator {
    fn prepare(&self, request: &Request) -> Result<Option<Source>> {
        let (chip, streams) = (request.sensor.chip()?, request.streams);
        let (most, given) = (time(SLOWEST_ADC), time(self.adc_time));
        ensure!(self.adc_time <= SLOWEST_ADC, "--adc-time must be at most {most}, not {given}");
        let settings = request.sensor.settings(&*chip, Settings::usual(&*chip))?;
        let schedule = chip.schedule(&settings)?;
        let scene =
            scene::choose(&self.scene, &request.wanted, chip.pixels(), schedule.line_period())?;
        let exposure = match self.adc_time {
            Duration::ZERO => schedule.exposure(),
            adc_time => bench::true_exposure(&*chip, &settings, adc_time, streams)?,
        };
        let model = chip.model().with_seed(self.seed);
        // The light gets the part of the well that dark current leaves.
        let physics = model.array().physics();
        let room = 1.0 - physics.dark_current * exposure.as_secs_f64() / physics.full_well;
        let model = model.with_scene(scene.scaled(room.max(0.1)).per(exposure));
        let noisy = self.noise == Switch::On;
        let bench = Bench::new(if noisy { model } else { model.ideal() });
        bench.set_adc_cost(self.adc_time);

        let clock = hertz(settings.clock.as_hz().into());
        let facts = Facts {
            sensor: chip.name().into(),
            description: format!("{} (simulated), clock {clock}", chip.describe()),
            pixels: chip.pixels(),
            levels: bench::levels(&*chip)?,
            exposure,
            weaknesses: chip.weaknesses(),
            noisy,
        };
        let trace = self.vcd.as_deref().map(Reserved::new).transpose()?;
        let open: Open = Box::new(move || {
            let driven = Driven { driver: bench::driver(&*chip, &settings, &bench)?, streams };
            Ok(Box::new(Simulation::start(driven, bench, trace)?))
        });
        let (reads, writes) = (vec![self.scene.clone()], Vec::from_iter(self.vcd.clone()));
        Ok(Some(Source { facts, reads, writes, open }))
    }
}
