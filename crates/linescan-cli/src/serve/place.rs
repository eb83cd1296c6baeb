//! Where the served sensor is: on the simulator, or on a Linux board.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use linescan_instrument::{Part, Settings};
use linescan_sim::Bench;

use super::engine::Engine;
use super::trigger::Replay;
use crate::board::{Board, Input, Levels};
use crate::input::lines::Parsing;
use crate::sensor::{self, Chip};
use crate::source::linux;
use crate::source::simulator::{Lamp, Lighting, Simulator, bench};

pub(super) enum Place<'a> {
    Simulator {
        simulator: &'a Simulator,
        parsing: &'a Parsing,
        /// The timing that the scene is scaled to. The light stays as long as the sensor does.
        light: Option<(Part, Lighting)>,
    },
    Board {
        path: &'a Path,
        /// The settings that describe the board.
        first: Settings,
    },
}

/// A place as the instrument's board.
pub(super) struct Connector<'a> {
    place: Place<'a>,
    levels: Option<Levels>,
}

impl<'a> Connector<'a> {
    pub(super) fn new(place: Place<'a>) -> Self {
        Self { place, levels: None }
    }

    fn engine(&mut self, settings: &Settings) -> Result<Engine> {
        let (part, chip) = (settings.part.context("no sensor")?, sensor::chip_of(settings)?);
        let (board, replay, levels) = match &mut self.place {
            Place::Simulator { simulator, parsing, light } => {
                let schedule = settings.schedule()?;
                let fitting = Lighting::new(&schedule, schedule.exposure(), settings.fowler > 0);
                let (_, mut lighting) =
                    light.filter(|&(lit, _)| lit == part).unwrap_or((part, fitting));
                lighting.lamp = settings.uses_strobe().then_some(Lamp {
                    flash: settings.strobe.width,
                    is_active_low: settings.wiring.inverted_strobe,
                });
                let (bench, strobe) = simulator.bench(&*chip, &parsing.wanted(), lighting)?;
                let board = Board { strobe, ..wire(&bench, part, &*chip, settings)? };
                *light = Some((part, lighting));
                let pulses = simulator.pulses.clone().unwrap_or_default();
                let replay = Replay::new(bench, pulses, lighting.gathering);
                // Raw cells are on another scale.
                (board, Some(replay), Some(bench::levels(&*chip)?).filter(|_| !settings.raw))
            }
            Place::Board { path, first } => {
                ensure!(
                    (settings.part, &settings.wiring) == (first.part, &first.wiring),
                    "the server's board file says what the sensor and its wiring are"
                );
                let (board, levels) = linux::connect(path, &*chip, settings)?;
                (board, None, Some(levels))
            }
        };
        self.levels = levels;
        Ok(Engine::new(part, board, replay, settings.uses_trigger()))
    }
}

impl linescan_instrument::Board for Connector<'_> {
    type Engine = Engine;
    type Error = String;

    fn connect(&mut self, settings: &Settings) -> Result<Engine, String> {
        self.engine(settings).map_err(|error| format!("{error:#}"))
    }

    fn levels(&self) -> Option<Range<u16>> {
        self.levels.map(|levels| levels.dark..levels.saturation)
    }
}

/// Gives the bench the inverters and the proof's wire that `settings` say it has.
fn wire(bench: &Bench, part: Part, chip: &dyn Chip, settings: &Settings) -> Result<Board> {
    let (wiring, channels) = (&settings.wiring, chip.channels()[0]);
    ensure!(
        (wiring.adc.bits, settings.channels()) == (12, channels),
        "the simulated converter has 12 bits, and its number of channels is {channels}"
    );
    let inputs = bench.model().inputs();
    for (name, is_inverted) in part.outputs().iter().zip(wiring.inverted_outputs) {
        if is_inverted && inputs.contains(name) {
            bench.invert_pin(name);
        }
    }
    if wiring.inverted_video {
        bench.invert_amplifier();
    }
    let proof = part.proof().filter(|_| wiring.proof.is_some());
    Ok(Board {
        proof: proof.map(|name| Input::new(bench.input(name), false)),
        ..bench::board(bench)
    })
}
