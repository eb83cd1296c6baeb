use std::array;
use std::sync::LazyLock;
use std::time::Duration;

use cmos1421::{Config, Gain, GainMask, Hertz, Pins};
use linescan_sim::cmos1421::{Cmos1421, FrontEnd};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;

use super::{Chip, Common, Zero, at_least_exposure};
use crate::board::{Board, spread};
use crate::engines::{AnySensor, connect};

const PEDESTAL: u16 = 700;
static MASK: LazyLock<GainMask> = LazyLock::new(|| array::from_fn(|i| (i * i / 3 + 1) as u8));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Rai,
    Brai,
    Roi,
    FastRoi,
    Mrdi(u16),
    ProgrammedRai,
    ProgrammedMrdi,
}

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    mode: Mode,
    clock: u32,
    /// `None` is the mask.
    gain: Option<Gain>,
    dual: bool,
    apart: bool,
    all_pins: bool,
}

impl Chip for Setup {
    const START_PIN: &str = "TDI";

    fn any() -> impl Strategy<Value = Self> {
        use Mode::*;
        let modes = [
            (Rai, 20),
            (Brai, 40),
            (Roi, 40),
            (FastRoi, 50),
            (Mrdi(1), 40),
            (Mrdi(2), 40),
            (Mrdi(3), 40),
            (ProgrammedRai, 20),
            (ProgrammedMrdi, 40),
        ];
        let gain = proptest::sample::select(&[Some(Gain::High), Some(Gain::Low), None]);
        (proptest::sample::select(modes.to_vec()), gain, any::<[bool; 3]>()).prop_flat_map(
            |((mode, mhz), gain, [dual, apart, all_pins])| {
                let all_pins = all_pins || matches!(mode, ProgrammedRai | ProgrammedMrdi);
                spread(100_000, (mhz * 1_000_000) << u32::from(dual)).prop_map(move |clock| Self {
                    mode,
                    clock,
                    gain,
                    dual,
                    apart,
                    all_pins,
                })
            },
        )
    }

    fn typical() -> Self {
        let (mode, gain) = (Mode::Brai, Some(Gain::High));
        Self { mode, clock: 10_000_000, gain, dual: false, apart: false, all_pins: true }
    }

    fn bench(&self) -> Bench {
        let chip = Cmos1421::new(if self.apart { FrontEnd::Apart } else { FrontEnd::Differential });
        let chip = if self.mode == Mode::FastRoi { chip.fast_roi() } else { chip };
        Bench::new(Box::new(chip.ideal()))
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let mut config = match self.mode {
            Mode::Rai => Config::rai(),
            Mode::Brai => Config::brai(),
            Mode::Roi => Config::roi(),
            Mode::FastRoi => Config::fast_roi(),
            Mode::Mrdi(reads) => Config::mrdi(reads),
            Mode::ProgrammedRai => Config::programmed_rai(),
            Mode::ProgrammedMrdi => Config::programmed_mrdi(),
        };
        config = config.clock(Hertz::hz(self.clock)).pedestal(PEDESTAL);
        config = self.gain.map_or(config.gain_mask(&MASK), |gain| config.gain(gain));
        config = if self.dual { config.dual_port() } else { config };
        config = if self.apart { config.outputs_apart() } else { config };
        config = if common.inverted { config.inverted(u16::MAX) } else { config };
        let timing = at_least_exposure!(config, common.line_period).unwrap();

        let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] =
            ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"].map(|it| bench.pin(it));
        if self.all_pins {
            let tdo = bench.input("TDO");
            connect(
                timing,
                Pins { tck, tx, tdi, pd, trstn, imode0, imode1, tms, tdo },
                bench,
                board,
            )
        } else {
            connect(timing, Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1), bench, board)
        }
    }

    fn zero(&self) -> Zero {
        match self.mode {
            Mode::Rai | Mode::ProgrammedRai => Zero::Volts(PEDESTAL),
            Mode::Brai if self.apart => Zero::Volts(PEDESTAL),
            _ => Zero::Volts(0),
        }
    }

    fn exposure_step(&self) -> Duration {
        Duration::from_secs(1) / self.clock
    }

    fn reads(&self) -> u32 {
        if let Mode::Mrdi(reads) = self.mode { reads.into() } else { 1 }
    }
}
