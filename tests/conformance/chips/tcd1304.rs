use std::time::Duration;

use linescan_sim::tcd1304::{self as model, Tcd1304};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;
use proptest::sample::select;
use tcd1304::{Balance, Config, FIRST_PIXEL, Hertz, Nanos, Part, Pins};

use super::{Chip, Common, Truth, at_least_exposure, bench_behind_inverters, nanos};
use crate::board::Board;
use crate::draw::{between, place, setting, spread};
use crate::engines::{AnySensor, connect};

const INPUTS: [&str; 3] = ["PHI_M", "SH", "ICG"];

/// What the driver makes of the codes.
#[derive(Clone, Copy, Debug)]
enum Output {
    Restored,
    Raw,
    Balanced { ppm: u32 },
}

/// Times are in nanoseconds, and the model needs just what the config says.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    part: Part,
    output: Output,
    clock: u32,
    supply_mv: u16,
    settling: u32,
    shift_width: u32,
    inverted_inputs: bool,
}

impl Setup {
    fn config(&self) -> Config {
        let config = Config::new(self.part)
            .clock(Hertz::hz(self.clock))
            .supply_mv(self.supply_mv)
            .settling(Nanos::ns(self.settling))
            .shift_width(Nanos::ns(self.shift_width));
        let config = if self.inverted_inputs { config.inverted_inputs() } else { config };
        match self.output {
            Output::Restored => config,
            Output::Raw => config.raw(),
            Output::Balanced { ppm } => config.balance(Balance::from_ppm(ppm).unwrap()),
        }
    }
}

impl Chip for Setup {
    const START_PIN: &str = "ICG";
    /// A pulse of SH in the reset would be the second, if the first had come.
    const LEFT_OPEN_BY_A_FAULT: &str = "ICG low for no SH pulse";
    const IMAGE_LAG: f64 = 0.01;
    /// That of the TCD1304. The other parts allow twice as much.
    const LONGEST_PERIOD: Duration = Duration::from_nanos(1_250);
    /// The readout.
    const LIMITED_SHARE: f64 = 0.15;

    fn any() -> impl Strategy<Value = Self> {
        let output = prop_oneof![
            3 => Just(Output::Restored),
            1 => Just(Output::Raw),
            1 => spread(500_000, 2_000_000).prop_map(|ppm| Output::Balanced { ppm }),
        ];
        let (supply_mv, times) = (3_000..=5_500_u16, (setting(250, 500), setting(2_000, 100_000)));
        (select(Part::ALL), output, place(), supply_mv, times, any::<bool>()).prop_map(
            |(part, output, speed, supply_mv, (settling, shift_width), inverted_inputs)| {
                let shift_width = shift_width.max(1_000);
                let setup = |clock| Self {
                    part,
                    output,
                    clock,
                    supply_mv,
                    settling,
                    shift_width,
                    inverted_inputs,
                };
                let limit = |hz| setup(hz).config().check().unwrap_err().limit() as u32;
                setup(between(limit(0), limit(u32::MAX), speed))
            },
        )
    }

    /// Only the shortest part is read within the exposures that the checks use.
    fn typical() -> Self {
        Self {
            part: Part::Tcd1103,
            output: Output::Restored,
            clock: 2_000_000,
            supply_mv: 3_300,
            settling: 250,
            shift_width: 2_000,
            inverted_inputs: true,
        }
    }

    fn bench(&self) -> Bench {
        let part = match self.part {
            Part::Tcd1254 => model::Part::Tcd1254,
            Part::Tcd1103 => model::Part::Tcd1103,
            _ => model::Part::Tcd1304,
        };
        let chip = Tcd1304::new(part).supply(f64::from(self.supply_mv) / 1e3);
        let chip = chip.settling(nanos(self.settling)).ideal();
        let inverted = [("PHI_M", false), ("SH", false), ("ICG", true)];
        bench_behind_inverters(chip, if self.inverted_inputs { &inverted } else { &[] })
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let mut config = self.config().pedestal(common.pedestal);
        config = common.flushes.map_or(config, |flushes| config.flushes(flushes));
        config = if common.inverted { config.inverting_amplifier() } else { config };
        let timing = at_least_exposure!(config, common.short_line_period()).unwrap();
        let [phi_m, sh, icg] = INPUTS.map(|it| bench.pin(it));
        connect(timing, Pins::new(phi_m, sh, icg), bench, board)
    }

    fn expected(&self, truth: &Truth, element: usize) -> Option<f64> {
        let gain = match self.output {
            Output::Raw => {
                let pixel = element.checked_sub(FIRST_PIXEL)?;
                return (pixel < self.part.pixels()).then(|| truth.code(pixel));
            }
            Output::Balanced { ppm } if element % 2 == 1 => f64::from(ppm) / 1e6,
            Output::Restored | Output::Balanced { .. } => 1.0,
        };
        Some(truth.pedestal + gain * truth.above_dark(element))
    }

    /// A gain has steps of 1/4096, and multiplies the rounding.
    fn rounding(&self) -> f64 {
        if matches!(self.output, Output::Balanced { .. }) { 8.0 } else { 3.0 }
    }

    fn clock_period(&self) -> Duration {
        Duration::from_secs(1) / self.clock
    }

    /// What is left at the least clock rate, which is played a tenth faster.
    fn slack(&self) -> Duration {
        Self::LONGEST_PERIOD / 10
    }

    fn affordable(&self) -> Duration {
        self.clock_period() * 20_000
    }

    fn exposure_step(&self) -> Duration {
        self.clock_period()
    }

    /// The pulse of SH, and the clock before it.
    fn closing_clocks(&self) -> u32 {
        2 + self.shift_width / self.clock_period().as_nanos() as u32
    }

    /// A little under a readout, of two clocks to an element at the least.
    fn longest_rest(&self) -> Duration {
        self.clock_period() * self.part.pixels() as u32 * 3 / 2
    }

    fn leeway(&self) -> Duration {
        self.clock_period() * 3 / 2
    }
}
