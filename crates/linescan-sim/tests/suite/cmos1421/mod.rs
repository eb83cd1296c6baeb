mod analog;
mod digital;
mod rules;

use linescan_sim::Model;
use linescan_sim::cmos1421::{Cmos1421, FrontEnd, Mode, Ports};

use crate::probe::Probe;

/// Tables 11 and 12: mode, ports, the clocks of reset and the least period in picoseconds.
const CONFIGS: [(Mode, Ports, usize, u64); 8] = [
    (Mode::Rai, Ports::Single, 400, 50_000),
    (Mode::Rai, Ports::Dual, 800, 25_000),
    (Mode::Brai, Ports::Single, 600, 25_000),
    (Mode::Brai, Ports::Dual, 1200, 12_500),
    (Mode::Roi, Ports::Single, 250, 25_000),
    (Mode::Roi, Ports::Dual, 500, 12_500),
    (Mode::Mrdi, Ports::Single, 200, 25_000),
    (Mode::Mrdi, Ports::Dual, 400, 12_500),
];

fn chip() -> Cmos1421 {
    Cmos1421::new(FrontEnd::Differential).ideal()
}

/// Powers a chip up and resets it into a mode.
fn reset(mut chip: Cmos1421, mode: Mode, ports: Ports) -> Probe<Cmos1421> {
    chip.power_up();
    let mut probe = Probe::new(chip);
    probe.reset(mode).imode(ports == Ports::Single, ports == Ports::Dual).clocks(1);
    probe
}

/// Waveforms at 20 MHz. Each begins and ends in the middle of TCK's low half.
impl Probe<Cmos1421> {
    fn clocks(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.ns(12).set("TCK", true).ns(25).set("TCK", false).ns(13);
        }
        self
    }

    /// One clock with these pins high.
    fn pulse(&mut self, pins: &[&str]) -> &mut Self {
        pins.iter().for_each(|pin| _ = self.set(pin, true));
        self.clocks(1);
        pins.iter().for_each(|pin| _ = self.set(pin, false));
        self
    }

    fn imode(&mut self, imode0: bool, imode1: bool) -> &mut Self {
        self.set("IMODE0", imode0).set("IMODE1", imode1)
    }

    /// Table 3.
    fn reset(&mut self, mode: Mode) -> &mut Self {
        self.set("TRSTN", false).ns(2000).set("TRSTN", true).pulse(match mode {
            Mode::Rai => &[],
            Mode::Roi => &["TX"],
            Mode::Mrdi => &["PD"],
            Mode::Brai => &["PD", "TX"],
        })
    }

    /// One clock for each bit, returning TDO as each clock finds it.
    fn jtag(&mut self, tms: &str, tdi: &str) -> String {
        let clock = |(tms, tdi)| {
            let tdo = self.output();
            self.set("TMS", tms == '1').set("TDI", tdi == '1').clocks(1);
            if tdo { '1' } else { '0' }
        };
        tms.chars().zip(tdi.chars()).map(clock).collect()
    }

    /// Table 2, with I0, I1 and I2.
    fn program(&mut self, instruction: &str) -> &mut Self {
        self.imode(false, false).jtag("11111011000011100", &format!("0000000000{instruction}0000"));
        self.pulse(&["TX"])
    }

    fn shift_gains(&mut self, low: impl Fn(usize) -> bool) -> Vec<bool> {
        self.imode(true, true);
        let tdo = (0..2052).map(|i| self.set("TDI", low(i)).clocks(1).output()).collect();
        self.set("TDI", false).imode(true, false);
        tdo
    }

    /// Pulses TX, and clocks until the next clock is `clocks` after it.
    fn expose(&mut self, clocks: usize) -> &mut Self {
        self.pulse(&["TX"]).clocks(clocks - 1)
    }

    /// Starts a readout and clocks through it, sampling every channel at the end of each half
    /// cycle. Returns the pixels after the datasheet's subtractions.
    fn read(&mut self) -> Vec<f64> {
        let (mode, dual) = (self.chip.mode().unwrap(), self.chip.ports() == Ports::Dual);
        let apart = self.chip.channels() == 4 && matches!(mode, Mode::Rai | Mode::Brai);
        let programmed = self.chip.is_programmed();
        self.set("TDI", true).set("TX", mode == Mode::Roi).ns(12);
        let mut halves = Vec::new();
        for half in 0..2 * 2052 {
            self.set("TCK", half % 2 == 0).ns(25);
            halves.push([0, 1].map(|port| match apart {
                true => self.sample(2 * port) - self.sample(2 * port + 1),
                false => self.sample(port),
            }));
            self.set("TDI", programmed && half < 2).set("TX", false);
        }

        let value = |slot: usize| {
            let (port, first, step) =
                if dual { (slot % 2, 2 * slot + 1, 2) } else { (0, 2 * slot, 1) };
            halves[first][port] - if mode == Mode::Rai { halves[first + step][port] } else { 0.0 }
        };
        (2..2050).map(value).collect()
    }
}
