use std::time::Duration;

use c12880ma::{Config, Hertz, Nanos, Pins};
use linescan_sim::c12880ma::C12880ma;
use linescan_sim::{Bench, Model};
use proptest::prelude::*;

use super::{Chip, Common, Truth, at_least_exposure, bench_behind_inverters, nanos};
use crate::board::Board;
use crate::draw::spread;
use crate::engines::{AnySensor, connect};

/// The model needs just the settling time that the config has, in nanoseconds.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    clock: u32,
    settling: u32,
    inverted_inputs: bool,
    /// The rise of CLK at which EOS rises, if it is wired.
    eos: Option<u64>,
}

impl Chip for Setup {
    const START_PIN: &str = "ST";
    const LONGEST_PERIOD: Duration = Duration::from_micros(5);
    /// What the duty allows at the typical clock.
    const LONGEST_ROUND: Duration = Duration::from_nanos(200);
    const EXPOSES_BETWEEN_CALLS: bool = false;

    fn any() -> impl Strategy<Value = Self> {
        let eos = proptest::option::of(376..=378_u64);
        (spread(200_000, 5_000_000), 0.0..=1.0, any::<bool>(), eos).prop_map(
            |(clock, share, inverted_inputs, eos)| {
                let config = Config::new().clock(Hertz::hz(clock));
                let most = config.settling(Nanos::ns(u32::MAX)).check().unwrap_err().limit();
                Self { clock, settling: (most as f64 * share) as u32, inverted_inputs, eos }
            },
        )
    }

    fn typical() -> Self {
        Self { clock: 500_000, settling: 100, inverted_inputs: false, eos: Some(377) }
    }

    fn bench(&self) -> Bench {
        let eos = self.eos.unwrap_or(377);
        let chip = C12880ma::new().settling(nanos(self.settling)).eos_between(eos..eos + 2).ideal();
        let inverted = [("CLK", false), ("ST", false)];
        bench_behind_inverters(chip, if self.inverted_inputs { &inverted } else { &[] })
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let mut config =
            Config::new().clock(Hertz::hz(self.clock)).settling(Nanos::ns(self.settling));
        config = if self.inverted_inputs { config.inverted_inputs() } else { config };
        config = if common.inverted { config.inverted(u16::MAX) } else { config };
        let timing = at_least_exposure!(config, common.short_line_period()).unwrap();
        let pins = Pins::new(bench.pin("CLK"), bench.pin("ST"));
        match self.eos {
            Some(_) => connect(timing, pins.eos(bench.input("EOS")), bench, board),
            None => connect(timing, pins, bench, board),
        }
    }

    fn expected(&self, truth: &Truth, pixel: usize) -> Option<f64> {
        Some(truth.above_zero_volts(pixel))
    }

    fn clock_period(&self) -> Duration {
        Duration::from_secs(1) / self.clock
    }

    /// What the duty allows one half over the other, and what is left at the least clock rate.
    fn slack(&self) -> Duration {
        self.clock_period() / 10
    }

    /// The model holds a high half against the low one after it. The driver takes the one before too.
    fn is_upset_by(&self, jitter: Duration) -> bool {
        jitter > self.slack()
    }

    fn affordable(&self) -> Duration {
        self.clock_period() * 10_000
    }

    fn exposure_step(&self) -> Duration {
        self.clock_period()
    }

    fn closing_clocks(&self) -> u32 {
        52
    }

    fn leeway(&self) -> Duration {
        self.clock_period()
    }
}
