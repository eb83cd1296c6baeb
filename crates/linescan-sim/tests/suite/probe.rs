//! Feeds a model edges by hand.

use std::collections::BTreeSet;

use linescan_sim::{Model, Slot, Time, Violation};

pub(crate) struct Probe<M> {
    pub(crate) chip: M,
    pub(crate) now: Time,
}

impl<M: Model> Probe<M> {
    /// Starts with every input low.
    pub(crate) fn new(mut chip: M) -> Self {
        for pin in 0..chip.inputs().len() {
            chip.drive(Time::ZERO, pin, false);
        }
        Self { chip, now: Time::ZERO }
    }

    pub(crate) fn set(&mut self, pin: &str, high: bool) -> &mut Self {
        self.chip.drive(self.now, self.chip.input(pin).unwrap(), high);
        self
    }

    pub(crate) fn wait(&mut self, time: Time) -> &mut Self {
        self.now += time;
        self
    }

    pub(crate) fn ns(&mut self, ns: u64) -> &mut Self {
        self.wait(Time::ns(ns))
    }

    pub(crate) fn sample(&mut self, channel: u8) -> f64 {
        self.chip.sample(self.now, channel)
    }

    pub(crate) fn settled(&self, channel: u8) -> Option<Slot> {
        self.chip.settled(self.now, channel)
    }

    /// The level of the chip's one digital output.
    pub(crate) fn output(&self) -> bool {
        self.chip.level(self.now, 0)
    }

    /// Takes the violations, each of which the model must list among its rules.
    pub(crate) fn violations(&mut self) -> Vec<Violation> {
        let (violations, rules) = (self.chip.take_violations(), self.chip.rules());
        assert!(violations.iter().all(|it| rules.iter().any(|rule| rule.name == it.rule.name)));
        violations
    }

    /// Takes the violations, and returns the names of their rules in alphabetical order.
    pub(crate) fn broken(&mut self) -> Vec<&'static str> {
        let names: BTreeSet<_> = self.violations().iter().map(|it| it.rule.name).collect();
        names.into_iter().collect()
    }
}

/// Asserts that `waveform` is legal with `legal`, and breaks exactly `rule` with `illegal`.
#[track_caller]
pub(crate) fn assert_limit<M: Model, T>(
    rule: &str,
    [legal, illegal]: [T; 2],
    waveform: impl Fn(T) -> Probe<M>,
) {
    assert_eq!(waveform(legal).violations(), [], "the legal side of {rule}");
    assert_eq!(waveform(illegal).broken(), [rule]);
}

#[track_caller]
pub(crate) fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(crate) fn spread(values: &[f64]) -> f64 {
    let centre = mean(values);
    mean(&values.iter().map(|value| (value - centre).powi(2)).collect::<Vec<_>>()).sqrt()
}

pub(crate) fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The noise of one line, from two of the same scene.
pub(crate) fn noise(a: &[f64], b: &[f64]) -> f64 {
    spread(&minus(a, b)) / 2f64.sqrt()
}

/// From 0.1 to 0.9, and different for neighbours.
pub(crate) fn ragged(pixel: usize) -> f64 {
    0.1 + 0.8 * (pixel * 37 % 101) as f64 / 100.0
}
