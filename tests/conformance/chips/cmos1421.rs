use std::array;
use std::sync::LazyLock;
use std::time::Duration;

use cmos1421::{Config, Gain, GainMask, Hertz, Pins};
use linescan_sim::cmos1421::{Cmos1421, FrontEnd};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;

use super::{Chip, Common, Truth, at_least_exposure};
use crate::board::Board;
use crate::draw::spread;
use crate::engines::{AnySensor, connect};

static MASK: LazyLock<GainMask> = LazyLock::new(|| array::from_fn(|i| (i * i / 3 + 1) as u8));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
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
    pub(crate) mode: Mode,
    pub(crate) clock: u32,
    /// `None` is the mask.
    pub(crate) gain: Option<Gain>,
    pub(crate) dual: bool,
    pub(crate) apart: bool,
    pub(crate) all_pins: bool,
}

impl Chip for Setup {
    const START_PIN: &str = "TDI";
    const IMAGE_LAG: f64 = 0.0025;
    const LONGEST_PERIOD: Duration = Duration::from_micros(10);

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
            (Mrdi(32), 40),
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
        let chip = if self.all_pins { chip.tms_wired() } else { chip };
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
        config = config.clock(Hertz::hz(self.clock)).pedestal(common.pedestal);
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

    fn expected(&self, truth: &Truth, pixel: usize) -> Option<f64> {
        let subtracts = match self.mode {
            Mode::Rai | Mode::ProgrammedRai => true,
            Mode::Brai => self.apart,
            _ => false,
        };
        Some(truth.above_zero_volts(pixel) + if subtracts { truth.pedestal } else { 0.0 })
    }

    fn clock_period(&self) -> Duration {
        Duration::from_secs(1) / self.clock
    }

    /// A tenth of the longest period.
    fn slack(&self) -> Duration {
        Duration::from_micros(1)
    }

    /// TCK runs through the exposure.
    fn affordable(&self) -> Duration {
        self.clock_period() * 200_000
    }

    fn exposure_step(&self) -> Duration {
        self.clock_period()
    }

    /// A clock, the set-up times of the pulses, and under a nanosecond for each clock of a readout
    /// that lies in the exposure.
    fn leeway(&self) -> Duration {
        let reads_meanwhile = self.reads() > 1 || matches!(self.mode, Mode::Roi | Mode::FastRoi);
        self.clock_period() + Duration::from_nanos(100 + if reads_meanwhile { 2052 } else { 0 })
    }

    fn reads(&self) -> u32 {
        if let Mode::Mrdi(reads) = self.mode { reads.into() } else { 1 }
    }
}
