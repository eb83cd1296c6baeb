//! The sensor, its wires and virtual time.

use std::ffi::c_int;
use std::time::Duration;

use linescan_sim::{Bound, Model, Scene, Time};

use crate::{Board, Run, Scan};

const CLOCK_COST: Time = Time::ns(40);
/// The kernel's timer slack and a wake-up.
const OVERSLEEP: Time = Time::us(80);

/// A call's result, or its `errno`.
pub(super) type Answer = Result<c_int, c_int>;

pub(super) struct Machine {
    pub(super) board: Board,
    model: Box<dyn Model>,
    now: Time,
    conversions: u64,
    complaints: Vec<String>,
    watched: Vec<(Duration, bool)>,
}

impl Machine {
    pub(super) fn new(board: Board) -> Self {
        let (shares, exposure) = board.light.clone();
        let mut model =
            board.sensor.model().ideal().with_scene(Scene::recorded(shares).per(exposure));
        for pin in board.wires.values().map(|wire| &wire.pin).chain(&board.straps) {
            let (inputs, outputs) = (model.inputs(), model.outputs());
            let known = model.input(pin).or(model.output(pin)).is_some();
            assert!(known, "{pin} is none of the inputs {inputs:?} and outputs {outputs:?}");
        }
        model.power_up();
        for input in 0..model.inputs().len() {
            let inverted = board.wires.values().filter(|wire| wire.inverted).map(|wire| &wire.pin);
            let high = inverted.chain(&board.straps).any(|pin| model.input(pin) == Some(input));
            model.drive(Time::ZERO, input, high);
        }
        Self {
            board,
            model,
            now: Time::ZERO,
            conversions: 0,
            complaints: Vec::new(),
            watched: Vec::new(),
        }
    }

    pub(super) fn spend(&mut self, time: impl Into<Time>) {
        self.now += time.into();
    }

    pub(super) fn read_clock(&mut self) -> Duration {
        self.spend(CLOCK_COST);
        self.now.as_duration()
    }

    pub(super) fn sleep(&mut self, time: Duration) {
        self.spend(OVERSLEEP + time.into());
    }

    pub(super) fn write(&mut self, line: u32, high: bool) {
        self.spend(self.board.gpio_cost);
        if self.board.watched == Some(line) && self.watched.last().is_none_or(|it| it.1 != high) {
            self.watched.push((self.now.as_duration(), high));
        }
        let Some(wire) = self.board.wires.get(&line) else { return };
        match self.model.input(&wire.pin) {
            Some(input) => self.model.drive(self.now, input, high != wire.inverted),
            None => self.complain(format!("line {line} drives the sensor's output {}", wire.pin)),
        }
    }

    /// A line that no output drives reads low.
    pub(super) fn read(&mut self, line: u32) -> bool {
        self.spend(self.board.gpio_cost);
        if let Some(pulses) = self.board.pulses.get(&line) {
            return pulses.iter().any(|pulse| pulse.contains(&self.now.as_duration()));
        }
        self.board.wires.get(&line).is_some_and(|wire| {
            let output = self.model.output(&wire.pin);
            output.is_some_and(|output| self.model.level(self.now, output) != wire.inverted)
        })
    }

    /// The voltage on one of the model's channels.
    pub(super) fn sample(&mut self, channel: u8) -> f64 {
        let volts = self.model.sample(self.now, channel);
        self.conversions += 1;
        if let Some((_, time)) = self.board.stall.filter(|(after, _)| *after == self.conversions) {
            self.spend(time);
        }
        volts
    }

    /// Notes a fault that is not the model's to find, once.
    pub(super) fn complain(&mut self, complaint: String) {
        if !self.complaints.contains(&complaint) {
            self.complaints.push(complaint);
        }
    }

    pub(super) fn report(&mut self) -> Run {
        let mut run = Run {
            broken: self.complaints.clone(),
            watched: self.watched.clone(),
            ..Run::default()
        };
        for violation in self.model.take_violations() {
            let slow = violation.rule.bound == Bound::Maximum;
            (if slow { &mut run.too_slow } else { &mut run.broken }).push(violation.to_string());
        }
        for scan in self.model.take_scans().into_iter().filter(|scan| scan.samples > 0) {
            let (Some(exposure), Some(first)) = (scan.exposure(), &scan.exposed) else { continue };
            let (volts, signals) = (0..self.model.pixels())
                .map(|pixel| {
                    let exposed = scan.rolling.get(pixel).and_then(Option::as_ref).unwrap_or(first);
                    let volts = self.model.expected_volts(pixel, exposed.clone());
                    let empty = self.model.expected_volts(pixel, exposed.end..exposed.end);
                    (volts, (volts - empty).abs())
                })
                .unzip();
            run.scans.push(Scan { exposure, volts, signals });
        }
        run
    }
}
