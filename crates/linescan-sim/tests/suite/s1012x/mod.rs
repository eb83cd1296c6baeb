mod analog;
mod readout;
mod rules;

use std::time::Duration;

use linescan_sim::s1012x::{Part, S1012x};
use linescan_sim::{Model, Scene};

use crate::probe::{Probe, ragged};

const EXPOSURE: Duration = Duration::from_millis(10);

fn scene() -> Scene {
    Scene::from_fn(|at| ragged(at.pixel)).per(EXPOSURE)
}

fn s10121() -> S1012x {
    S1012x::new(Part::S10121_128)
}

/// A chip whose CLK and INT rest high.
fn rested(chip: S1012x) -> Probe<S1012x> {
    let mut probe = Probe::new(chip);
    probe.set("CLK", true).set("INT", true).ns(100);
    probe
}

/// Waveforms at 250 kHz. Each begins and ends at a moment when CLK may fall.
impl Probe<S1012x> {
    fn pulse(&mut self, pin: &str, ns: u64) -> &mut Self {
        if self.chip.input(pin).is_some() {
            self.set(pin, true).ns(ns).set(pin, false)
        } else {
            self.ns(ns)
        }
    }

    /// One period. Returns the samples before the pixel is connected and after.
    fn period(&mut self, connect: bool) -> [f64; 2] {
        self.set("CLK", false).ns(100).set("ST", false);
        let before = self.pulse("RESET", 200).pulse("CLAMP", 200).ns(200).sample(0);
        self.ns(300).set("INT", !connect).ns(1000).set("CLK", true).ns(1000).set("INT", true);
        let after = self.sample(0);
        self.ns(1000);
        [before, after]
    }

    fn clocks(&mut self, count: usize) -> &mut Self {
        (0..count).for_each(|_| _ = self.period(false));
        self
    }

    /// Raises ST for the next period.
    fn start(&mut self) -> &mut Self {
        self.set("ST", true).ns(20)
    }

    /// A scan of N + 2 clocks that connects the chosen pixels.
    fn scan(&mut self, chosen: impl Fn(usize) -> bool) -> Vec<[f64; 2]> {
        let pixels = self.start().chip.pixels();
        let line = (0..pixels).map(|pixel| self.period(chosen(pixel))).collect();
        self.clocks(2);
        line
    }

    fn read(&mut self) -> Vec<f64> {
        self.scan(|_| true).into_iter().map(|[_, after]| after).collect()
    }

    /// Flushes the chip, and reads it [`EXPOSURE`] later.
    fn capture(&mut self) -> Vec<f64> {
        self.expose().read()
    }

    /// Flushes the chip, and waits until [`EXPOSURE`] has passed.
    fn expose(&mut self) -> &mut Self {
        let end = self.now + EXPOSURE.into();
        self.read();
        self.now = end;
        self
    }
}
