mod readout;
mod rules;

use linescan_sim::tcd1304::{Part, Tcd1304};
use linescan_sim::{Model, Time};

use crate::probe::Probe;

const CLOCKS: usize = 14_776;

fn tcd1304() -> Tcd1304 {
    Tcd1304::new(Part::Tcd1304)
}

fn at_rest(chip: Tcd1304) -> Probe<Tcd1304> {
    let mut probe = Probe::new(chip);
    probe.set("ICG", true);
    probe
}

/// Waveforms at 2 MHz. Each begins and ends at a moment when PHI_M may rise.
impl Probe<Tcd1304> {
    fn clocks(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.set("PHI_M", true).ns(250).set("PHI_M", false).ns(250);
        }
        self
    }

    /// An SH pulse of 1 µs.
    fn pulse(&mut self) -> &mut Self {
        self.set("SH", true).clocks(2).set("SH", false)
    }

    /// The clock in which ICG rises.
    fn open_gate(&mut self) -> &mut Self {
        self.set("PHI_M", true).ns(100).set("ICG", true).ns(150).set("PHI_M", false).ns(250)
    }

    /// ICG and SH, with the first clock of the readout. SH falls after 1.5 µs.
    fn start(&mut self) -> &mut Self {
        self.set("ICG", false).clocks(1).pulse().clocks(2).open_gate()
    }

    /// Reads every element at its end.
    fn read(&mut self) -> Vec<f64> {
        let (elements, clocks) = match self.chip.name() {
            "TCD1304" => (3694, 4),
            "TCD1254" => (2547, 2),
            _ => (1546, 2),
        };
        self.start();
        (0..elements).map(|n| self.clocks(clocks - usize::from(n == 0)).sample(0)).collect()
    }

    /// Dumps the charge, exposes for `exposure` and reads every element.
    fn capture(&mut self, exposure: Time) -> Vec<f64> {
        self.ns(10_000).pulse().wait(exposure - Time::ns(1500)).read()
    }
}
