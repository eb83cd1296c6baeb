mod analog;
mod readout;
mod rules;

use linescan_sim::ccd143a::Ccd143a;
use linescan_sim::{Model, Scene, Time};

use crate::probe::Probe;

const EXPOSURE: Time = Time::ms(1);

/// An ideal chip whose pixels fill to `fill` in [`EXPOSURE`].
fn lit(fill: fn(usize) -> f64) -> Ccd143a {
    let scene = Scene::from_fn(move |at| fill(at.pixel)).per(EXPOSURE.as_duration());
    Ccd143a::new().ideal().with_scene(scene)
}

/// Waveforms at 5 MHz. Each begins and ends at a moment when PHI_T may rise.
impl Probe<Ccd143a> {
    fn clocks(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.set("PHI_T", true).ns(100).set("PHI_T", false).ns(100);
        }
        self
    }

    fn pulse(&mut self, pin: &str, ns: u64) -> &mut Self {
        self.set(pin, true).ns(ns).set(pin, false)
    }

    fn transfer(&mut self) -> &mut Self {
        self.pulse("PHI_X", 100).ns(50)
    }

    /// Samples this many slots, with half a period for each.
    fn slots(&mut self, count: usize, half: Time) -> Vec<f64> {
        let b = self.chip.channels() - 1;
        let slot = |a| self.set("PHI_T", a).wait(half).sample(if a { 0 } else { b });
        [true, false].into_iter().cycle().take(count).map(slot).collect()
    }

    fn read(&mut self) -> Vec<f64> {
        self.slots(2082, Time::ns(100))
    }

    /// Flushes the chip, sweeps its registers and transfers the light of `exposure`.
    fn expose(&mut self, exposure: Time) -> &mut Self {
        let end = self.now + exposure;
        self.transfer().clocks(1041).now = end;
        self.transfer()
    }

    /// A whole line of [`EXPOSURE`].
    fn capture(&mut self) -> Vec<f64> {
        self.expose(EXPOSURE).read()
    }
}
