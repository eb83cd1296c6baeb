use std::time::Duration;

use hamamatsu_s1012x::{Config, Hertz, Nanos, NoPin, Part, Pins};
use linescan_sim::s1012x::{self as model, EosWidth, FrontEnd, S1012x};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;
use proptest::sample::select;

use super::{Chip, Common, HOUR, Truth, at_least_exposure, nanos};
use crate::board::Board;
use crate::draw::{between, greatest, place, setting};
use crate::engines::{AnySensor, connect};

pub(crate) const EOS_WIDTHS: [EosWidth; 3] =
    [EosWidth::WholeClock, EosWidth::LowHalf, EosWidth::HighHalf];

/// Times are in nanoseconds, and the model's integrator needs just what the config says.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    /// Its place in both lists of parts.
    pub(crate) part: usize,
    pub(crate) clock: u32,
    pub(crate) reset_width: u32,
    pub(crate) clamp_width: u32,
    pub(crate) settling: u32,
    pub(crate) front_end: FrontEnd,
    pub(crate) switches_active_low: bool,
    pub(crate) eos_active_high: bool,
    pub(crate) eos_width: EosWidth,
}

impl Setup {
    fn config(&self) -> Config {
        let mut config = Config::new(Part::ALL[self.part])
            .clock(Hertz::hz(self.clock))
            .switch_widths(Nanos::ns(self.reset_width), Nanos::ns(self.clamp_width))
            .settling(Nanos::ns(self.settling));
        config = if self.front_end == FrontEnd::Reset { config.digital_cds() } else { config };
        config = if self.switches_active_low { config.switches_active_low() } else { config };
        if self.eos_active_high { config.eos_active_high() } else { config }
    }

    /// At the greatest clock that the check allows.
    pub(crate) fn fastest(self) -> Self {
        let config = self.config().exposure(HOUR);
        Self { clock: greatest(|hz| config.clock(Hertz::hz(hz)).check().is_ok()), ..self }
    }
}

impl Chip for Setup {
    const START_PIN: &str = "ST";

    fn any() -> impl Strategy<Value = Self> {
        let front_end = select(&[FrontEnd::SelfTimed, FrontEnd::Reset, FrontEnd::ResetAndClamp]);
        let times = [(); 3].map(|()| setting(200, 100_000));
        (0..Part::ALL.len(), place(), times, front_end, any::<[bool; 2]>(), select(&EOS_WIDTHS))
            .prop_map(|(part, speed, times, front_end, polarities, eos_width)| {
                let [reset_width, clamp_width, settling] = times;
                let [switches_active_low, eos_active_high] = polarities;
                let slowest = Self {
                    part,
                    clock: 1,
                    reset_width,
                    clamp_width,
                    settling,
                    front_end,
                    switches_active_low,
                    eos_active_high,
                    eos_width,
                };
                let fastest = slowest.fastest();
                Self { clock: between(1, fastest.clock, speed.sqrt()), ..fastest }
            })
    }

    fn typical() -> Self {
        Self {
            part: 1,
            clock: 250_000,
            reset_width: 200,
            clamp_width: 200,
            settling: 200,
            front_end: FrontEnd::ResetAndClamp,
            switches_active_low: false,
            eos_active_high: false,
            eos_width: EosWidth::WholeClock,
        }
    }

    fn bench(&self) -> Bench {
        let mut chip = S1012x::new(model::Part::ALL[self.part]).front_end(self.front_end).ideal();
        chip = if self.eos_active_high { chip.eos_active_high() } else { chip };
        let board = chip.board_mut();
        [board.reset_width, board.clamp_width, board.settling] =
            [self.reset_width, self.clamp_width, self.settling].map(nanos);
        let bench: Bench = Bench::new(Box::new(chip.eos_width(self.eos_width)));
        for switch in ["RESET", "CLAMP"] {
            if self.switches_active_low && bench.model().input(switch).is_some() {
                bench.invert_pin(switch);
            }
        }
        bench
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let mut config = self.config().pedestal(common.pedestal);
        config = common.flushes.map_or(config, |flushes| config.flushes(flushes));
        config = if common.inverted { config.inverted(u16::MAX) } else { config };
        let timing = at_least_exposure!(config, common.line_period).unwrap();

        let ([clk, st, int], eos) =
            (["CLK", "ST", "INT"].map(|it| bench.pin(it)), bench.input("EOS"));
        match self.front_end {
            FrontEnd::ResetAndClamp => {
                let (reset, clamp) = (bench.pin("RESET"), bench.pin("CLAMP"));
                connect(timing, Pins { clk, st, int, reset, clamp, eos }, bench, board)
            }
            FrontEnd::Reset => {
                let (reset, clamp) = (bench.pin("RESET"), NoPin);
                connect(timing, Pins { clk, st, int, reset, clamp, eos }, bench, board)
            }
            _ => connect(timing, Pins::new(clk, st, int), bench, board),
        }
    }

    fn expected(&self, truth: &Truth, pixel: usize) -> Option<f64> {
        Some(match self.front_end {
            FrontEnd::Reset => truth.pedestal + truth.above_dark(pixel),
            _ => truth.above_zero_volts(pixel),
        })
    }

    fn clock_period(&self) -> Duration {
        Duration::from_secs(1) / self.clock
    }

    /// What the duty allows one half over the other.
    fn slack(&self) -> Duration {
        self.clock_period() / 5
    }
}
