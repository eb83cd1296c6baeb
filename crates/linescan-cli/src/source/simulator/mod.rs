//! A driver on the simulator, which is the source unless another is asked for.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{ValueEnum, value_parser};
use linescan_core::Schedule;
use linescan_sim::{Bench, Model, Scene, Time};

use super::contract::{Facts, Kind, Open, Request, Source};
use super::driven::Driven;
use crate::board::{Board, Input, Output};
use crate::input::lines::Wanted;
use crate::output::file::Reserved;
use crate::quantity::{hertz, parse_time, time};
use crate::sensor::Chip;

pub(crate) mod bench;
mod feed;
pub(crate) mod pulses;
mod scene;

use feed::Simulation;
use pulses::{Pulses, Train};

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
    /// When the trigger fires, from the start of the run, as in 41ms,97.3ms. 41ms..46ms gives a
    /// pulse its end
    #[arg(long, value_name = "TIMES", allow_hyphen_values = true)]
    pub(crate) pulses: Option<Pulses>,
    /// Add room light, which no strobe switches, and which fills so much of each pixel
    #[arg(long, value_name = "PERCENT", default_value_t = 0)]
    #[arg(value_parser = value_parser!(u8).range(..=90))]
    ambient: u8,
}

/// The times that the simulated light is to suit.
#[derive(Clone, Copy)]
pub(crate) struct Lighting {
    line_period: Duration,
    /// How long a pixel gathers light.
    pub(crate) gathering: Duration,
    /// The lamp that lights the scene, unless that shines by itself.
    pub(crate) lamp: Option<Lamp>,
}

#[derive(Clone, Copy)]
pub(crate) struct Lamp {
    /// How long it is on, if not for the whole exposure.
    pub(crate) flash: Option<Duration>,
    pub(crate) is_active_low: bool,
}

impl Lighting {
    /// With no lamp, for lines of `schedule` that really get `exposure`.
    pub(crate) fn new(schedule: &Schedule, exposure: Duration, is_fowler: bool) -> Self {
        let line_period = schedule.line_period();
        // Fowler sampling reads on after its exposure, while the pixels still fill.
        let reading = line_period.saturating_sub(schedule.exposure());
        let gathering = if is_fowler { exposure + reading } else { exposure };
        Self { line_period, gathering, lamp: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

impl Simulator {
    /// `chip` on a bench, and the pin of its lamp.
    pub(crate) fn bench(
        &self,
        chip: &dyn Chip,
        wanted: &Wanted,
        Lighting { line_period, gathering, lamp }: Lighting,
    ) -> Result<(Bench, Output)> {
        let scene = scene::choose(&self.scene, wanted, chip.pixels(), line_period)?;
        let model = chip.model().with_seed(self.seed);
        // The scene gets the part of the well that dark current and room light leave.
        let (physics, ambient) = (model.array().physics(), f64::from(self.ambient) / 100.0);
        let dark = physics.dark_current * gathering.as_secs_f64() / physics.full_well;
        let lit_for = lamp.and_then(|lamp| lamp.flash).unwrap_or(gathering);
        let scene = scene.scaled((1.0 - dark - ambient).max(0.1)).per(lit_for);
        let ambient = Scene::flat(ambient).per(gathering);
        let model =
            model.with_scene(if lamp.is_some() { ambient } else { scene.clone().plus(ambient) });

        let bench = Bench::new(if self.noise == Switch::On { model } else { model.ideal() });
        bench.set_adc_cost(self.adc_time);
        let strobe = match lamp.map(|lamp| lamp.is_active_low) {
            Some(true) => Output::for_lamp(bench.active_low_strobe(scene), false),
            Some(false) => Output::for_lamp(bench.strobe(scene), false),
            None => Output::unwired(),
        };
        Ok((bench, strobe))
    }
}

/// Has `bench` play `pulses` to the pin that this returns.
fn trigger(bench: &Bench, pulses: &Train) -> Input {
    let mut is_high = pulses.rests_high();
    bench.drive_trigger(Time::ZERO, is_high);
    for edge in pulses.edges() {
        is_high = !is_high;
        bench.drive_trigger(edge.into(), is_high);
    }
    Input::new(bench.trigger(), false)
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
        let mut settings =
            request.sensor.settings(&*chip, request.acquisition.settings(&*chip)?)?;
        let (schedule, given) = (chip.schedule(&settings)?, self.simulator.pulses.clone());
        ensure!(
            given.is_some() || settings.trigger.is_none_or(|it| it.timeout_ns().is_some()),
            "the simulated trigger would never fire: give its times, as in --pulses 41ms,97.3ms"
        );
        ensure!(
            given.is_none() || settings.trigger.is_some(),
            "--pulses needs --trigger rising or --trigger falling"
        );
        let given = given.unwrap_or_default();
        let pulses = settings.trigger.map(|trigger| given.train(trigger, schedule.exposure()));
        settings.trigger = pulses.as_ref().map(Train::bounded_trigger);

        let exposure =
            match (pulses.as_ref().and_then(Train::longest_exposure), self.simulator.adc_time) {
                (Some(longest), _) => longest.max(schedule.min_exposure()),
                (None, Duration::ZERO) => schedule.exposure(),
                (None, adc_time) => bench::true_exposure(&*chip, &settings, adc_time, streams)?,
            };
        let lamp = settings.strobe.map(|strobe| Lamp {
            flash: strobe.width_ns().map(Duration::from_nanos),
            is_active_low: strobe.is_active_low(),
        });
        let lighting =
            Lighting { lamp, ..Lighting::new(&schedule, exposure, settings.fowler.is_some()) };
        let (bench, strobe) = self.simulator.bench(&*chip, &request.wanted, lighting)?;
        let trigger = pulses.as_ref().map_or_else(Input::unwired, |pulses| trigger(&bench, pulses));
        let levels = bench::levels(&*chip)?;
        let board =
            Board { trigger, strobe, saturation: levels.saturation, ..bench::board(&bench) };

        let clock = hertz(settings.clock.as_hz().into());
        let facts = Facts {
            sensor: chip.name().into(),
            description: format!("{} (simulated), clock {clock}", chip.describe()),
            pixels: chip.pixels(),
            levels: settings.levels(levels),
            exposure,
            alternates: settings.alternates(),
            weaknesses: chip.weaknesses(),
            noisy: self.simulator.noise == Switch::On,
            calibration: None,
        };
        let trace = self.vcd.as_deref().map(Reserved::new).transpose()?;
        let open: Open = Box::new(move || {
            let driven = Driven { driver: chip.driver(&settings, board)?, streams };
            Ok(Box::new(Simulation::start(driven, bench, pulses, trace)?))
        });
        let (reads, writes) =
            (vec![self.simulator.scene.clone()], Vec::from_iter(self.vcd.clone()));
        Ok(Some(Source { facts, reads, writes, open }))
    }
}
