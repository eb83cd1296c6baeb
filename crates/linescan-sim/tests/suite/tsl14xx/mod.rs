mod readout;
mod rules;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Model, Time};

use crate::probe::Probe;

pub(crate) fn tsl1410r() -> Tsl14xx {
    Tsl14xx::new(Part::Tsl1410r)
}

/// Waveforms at 8 MHz. Each begins and ends at a moment when CLK may rise.
impl Probe<Tsl14xx> {
    fn clocks(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.set("CLK", true).ns(60).set("CLK", false).ns(65);
        }
        self
    }

    /// The SI pulse and the first clock.
    fn start(&mut self) -> &mut Self {
        self.set("SI", true).ns(20).set("CLK", true).set("SI", false);
        self.ns(60).set("CLK", false).ns(65)
    }

    /// Reads a line with its n + 1 clocks.
    pub(crate) fn read(&mut self) -> Vec<f64> {
        let channels = self.chip.channels();
        let n = self.chip.pixels() / usize::from(channels);
        let mut line = vec![0.0; self.chip.pixels()];
        self.start();
        for k in 0..n {
            for channel in 0..channels {
                line[usize::from(channel) * n + k] = self.sample(channel);
            }
            self.clocks(1);
        }
        line
    }

    /// Flushes a serial chip, exposes it for `exposure` and reads it.
    pub(crate) fn capture(&mut self, exposure: Time) -> Vec<f64> {
        let end = self.ns(20_000).start().clocks(17).now + exposure;
        self.clocks(self.chip.pixels() - 17).now = end;
        self.read()
    }
}
