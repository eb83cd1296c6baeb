mod readout;
mod rules;

use linescan_sim::c12880ma::C12880ma;

use crate::probe::Probe;

/// Waveforms at 1 MHz. Each begins and ends just after a fall of CLK, where ST may change.
impl Probe<C12880ma> {
    fn clocks(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.ns(500).set("CLK", true).ns(500).set("CLK", false);
        }
        self
    }

    fn start(&mut self, high: usize) -> &mut Self {
        self.set("ST", true).clocks(high).set("ST", false)
    }

    /// A line with ST high for `high` clocks, and low for 376.
    fn read(&mut self, high: usize) -> Vec<f64> {
        self.start(high).clocks(88);
        let pixel = |_| {
            let volts = self.ns(500).sample(0);
            self.set("CLK", true).ns(500).set("CLK", false);
            volts
        };
        (0..288).map(pixel).collect()
    }
}
