use std::time::Duration;

use hamamatsu_s1012x::{Config, Hertz, NoPin, Part, Pins};
use linescan_sim::s1012x::{self as model, FrontEnd, S1012x};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;

use super::{Chip, Common, Zero, at_least_exposure};
use crate::board::{Board, spread};
use crate::engines::{AnySensor, connect};

const PEDESTAL: u16 = 700;

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    /// Its place in both lists of parts.
    part: usize,
    clock: u32,
    front_end: FrontEnd,
    eos_active_high: bool,
}

impl Chip for Setup {
    const START_PIN: &str = "ST";

    fn any() -> impl Strategy<Value = Self> {
        let front_ends = &[FrontEnd::SelfTimed, FrontEnd::Reset, FrontEnd::ResetAndClamp];
        (0..Part::ALL.len(), proptest::sample::select(front_ends), any::<bool>()).prop_flat_map(
            |(part, front_end, eos_active_high)| {
                spread(2_000, Part::ALL[part].max_clock().as_hz()).prop_map(move |clock| Self {
                    part,
                    clock,
                    front_end,
                    eos_active_high,
                })
            },
        )
    }

    fn typical() -> Self {
        Self { part: 1, clock: 250_000, front_end: FrontEnd::ResetAndClamp, eos_active_high: false }
    }

    fn bench(&self) -> Bench {
        let chip = S1012x::new(model::Part::ALL[self.part]).front_end(self.front_end).ideal();
        Bench::new(Box::new(if self.eos_active_high { chip.eos_active_high() } else { chip }))
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let mut config = Config::new(Part::ALL[self.part]).clock(Hertz::hz(self.clock));
        config = config.flushes(common.flushes).pedestal(PEDESTAL);
        config = if self.front_end == FrontEnd::Reset { config.digital_cds() } else { config };
        config = if self.eos_active_high { config.eos_active_high() } else { config };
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

    fn zero(&self) -> Zero {
        if self.front_end == FrontEnd::Reset { Zero::Dark(PEDESTAL) } else { Zero::Volts(0) }
    }
}
