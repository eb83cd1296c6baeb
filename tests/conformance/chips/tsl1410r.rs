use std::ops::Range;
use std::time::Duration;

use linescan_sim::tsl14xx::{self, Tsl14xx};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;
use tsl1410r::{Config, ConfigError, Hertz, Nanos, Part, Pins, Timing};

use super::{Chip, Common, Truth, at_least_exposure, nanos};
use crate::board::Board;
use crate::draw::{place, setting, spread};
use crate::engines::{AnySensor, connect};

const PARTS: [(Part, tsl14xx::Part); 5] = [
    (Part::Tsl1401cl, tsl14xx::Part::Tsl1401cl),
    (Part::Tsl1402r, tsl14xx::Part::Tsl1402r),
    (Part::Tsl1406r, tsl14xx::Part::Tsl1406r),
    (Part::Tsl1410r, tsl14xx::Part::Tsl1410r),
    (Part::Tsl1412s, tsl14xx::Part::Tsl1412s),
];

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) part: usize,
    pub(crate) devices: u8,
    pub(crate) clock: u32,
    pub(crate) skip_clock: Option<u32>,
    pub(crate) settling: u32,
    pub(crate) window: Option<Range<usize>>,
    pub(crate) parallel: bool,
    pub(crate) hold: bool,
    pub(crate) so: bool,
}

impl Setup {
    fn timing(&self, common: Common) -> Result<Timing, ConfigError> {
        let mut config = if self.parallel { Config::parallel() } else { Config::serial() }
            .part(PARTS[self.part].0)
            .cascade(self.devices)
            .clock(Hertz::hz(self.clock))
            .settling(Nanos::ns(self.settling));
        config = self.skip_clock.map_or(config, |hz| config.skip_clock(Hertz::hz(hz)));
        config = common.flushes.map_or(config, |flushes| config.flushes(flushes));
        config = self.window.clone().map_or(config, |window| config.window(window));
        config = if common.inverted { config.inverted(u16::MAX) } else { config };
        at_least_exposure!(config, common.line_period)
    }
}

impl Chip for Setup {
    const START_PIN: &str = "SI";
    const IMAGE_LAG: f64 = 0.005;
    const LONGEST_PERIOD: Duration = Duration::from_micros(200);

    fn any() -> impl Strategy<Value = Self> {
        let clocks = (spread(5_000, 8_000_000), proptest::option::of(spread(5_000, 8_000_000)));
        let devices = prop_oneof![98 => 1..4_u8, 1 => 4..=u8::MAX, 1 => Just(u8::MAX)];
        let window = proptest::option::of([place(), place()]);
        (0..PARTS.len(), devices, clocks, setting(120, 200_000), window, any::<[bool; 3]>())
            .prop_map(|(part, devices, (clock, skip), settling, window, [parallel, hold, so])| {
                let (has_so, has_hold) = (part > 0, part > 1);
                let parallel = parallel && has_so;
                let most = if has_hold && !parallel { 65_535 / PARTS[part].0.pixels() } else { 1 };
                let devices = devices.min(most as u8);
                let last = PARTS[part].0.pixels() * usize::from(devices) - 1;
                let window = window.map(|ends: [f64; 2]| {
                    let [a, b] = ends.map(|end| (end * last as f64) as usize);
                    a.min(b)..a.max(b) + 1
                });
                let (hold, so) = (hold && has_hold, so && has_so);
                let skip_clock = skip.map(|skip| skip.max(clock));
                Self { part, devices, clock, skip_clock, settling, window, parallel, hold, so }
            })
            .prop_filter("a scan takes over 100 ms", |it| it.timing(Common::default()).is_ok())
    }

    fn typical() -> Self {
        let (clock, settling, window) = (8_000_000, 120, None);
        let (parallel, hold, so) = (false, true, true);
        Self { part: 3, devices: 1, clock, skip_clock: None, settling, window, parallel, hold, so }
    }

    fn bench(&self) -> Bench {
        let mut chip = Tsl14xx::cascade(PARTS[self.part].1, self.devices.into())
            .settling(nanos(self.settling));
        chip = if self.parallel { chip.parallel() } else { chip };
        chip = if self.hold { chip.hold_apart() } else { chip };
        Bench::new(Box::new(chip.ideal()))
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let timing = self.timing(common).unwrap();
        let (clk, si) = (bench.pin("CLK"), bench.pin("SI"));
        let (hold, so) = (self.hold.then(|| bench.pin("HOLD")), self.so.then(|| bench.input("SO")));
        match (hold, so) {
            (Some(hold), Some(so)) => connect(timing, Pins { clk, si, hold, so }, bench, board),
            (Some(hold), None) => connect(timing, Pins::new(clk, si).hold(hold), bench, board),
            (None, Some(so)) => connect(timing, Pins::new(clk, si).so(so), bench, board),
            (None, None) => connect(timing, Pins::new(clk, si), bench, board),
        }
    }

    fn expected(&self, truth: &Truth, element: usize) -> Option<f64> {
        Some(truth.above_zero_volts(self.window.as_ref().map_or(0, |it| it.start) + element))
    }

    fn clock_period(&self) -> Duration {
        (Duration::from_secs(1) / self.clock).max(nanos(self.settling))
    }

    /// A tenth of the longest period, unless the settling time leaves less.
    fn slack(&self) -> Duration {
        nanos(20_000.min(200_000 - self.settling))
    }
}
