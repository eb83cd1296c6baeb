use std::ops::Range;
use std::time::Duration;

use linescan_sim::tsl14xx::{self, Tsl14xx};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;
use tsl1410r::{Config, ConfigError, Hertz, Nanos, Part, Pins, Timing};

use super::{Chip, Common, at_least_exposure};
use crate::board::{Board, spread};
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
    part: usize,
    devices: u8,
    clock: u32,
    skip_clock: u32,
    settling: u32,
    window: Option<Range<usize>>,
    parallel: bool,
    hold: bool,
    so: bool,
}

impl Setup {
    fn timing(&self, common: Common) -> Result<Timing, ConfigError> {
        let mut config = if self.parallel { Config::parallel() } else { Config::serial() }
            .part(PARTS[self.part].0)
            .cascade(self.devices)
            .clock(Hertz::hz(self.clock))
            .skip_clock(Hertz::hz(self.skip_clock))
            .settling(Nanos::ns(self.settling))
            .flushes(common.flushes);
        config = self.window.clone().map_or(config, |window| config.window(window));
        config = if common.inverted { config.inverted(u16::MAX) } else { config };
        at_least_exposure!(config, common.line_period)
    }
}

impl Chip for Setup {
    const START_PIN: &str = "SI";

    fn any() -> impl Strategy<Value = Self> {
        let clocks = [spread(5_000, 8_000_000), spread(5_000, 8_000_000)];
        let window = proptest::option::of([0.0..1.0, 0.0..1.0]);
        (0..PARTS.len(), 1..4_u8, clocks, spread(120, 20_000), window, any::<[bool; 3]>())
            .prop_map(|(part, devices, [clock, skip], settling, window, [parallel, hold, so])| {
                let (has_so, has_hold) = (part > 0, part > 1);
                let parallel = parallel && has_so;
                let devices = if has_hold && !parallel { devices } else { 1 };
                let pixels = PARTS[part].0.pixels() * usize::from(devices);
                let window = window.map(|ends: [f64; 2]| {
                    let [a, b] = ends.map(|end| (end * pixels as f64) as usize);
                    a.min(b)..a.max(b) + 1
                });
                let (hold, so, skip_clock) = (hold && has_hold, so && has_so, skip.max(clock));
                Self { part, devices, clock, skip_clock, settling, window, parallel, hold, so }
            })
            .prop_filter("a scan takes over 100 ms", |it| it.timing(Common::default()).is_ok())
    }

    fn typical() -> Self {
        let (clock, settling, window) = (8_000_000, 120, None);
        let (parallel, hold, so) = (false, true, true);
        Self { part: 3, devices: 1, clock, skip_clock: clock, settling, window, parallel, hold, so }
    }

    fn bench(&self) -> Bench {
        let mut chip = Tsl14xx::cascade(PARTS[self.part].1, self.devices.into())
            .settling(Duration::from_nanos(self.settling.into()));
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

    fn first_pixel(&self) -> usize {
        self.window.as_ref().map_or(0, |window| window.start)
    }
}
