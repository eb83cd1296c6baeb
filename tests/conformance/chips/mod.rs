//! Each sensor's legal configs, with the model and the wiring that go with them.

use std::fmt::Debug;
use std::ops::Range;
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use linescan_sim::{Bench, Model, Time};
use proptest::prelude::*;

use crate::board::Board;
use crate::draw::{setting, spread};
use crate::engines::AnySensor;

pub(crate) mod c12880ma;
pub(crate) mod ccd143a;
pub(crate) mod cmos1421;
pub(crate) mod s1012x;
pub(crate) mod tcd1304;
pub(crate) mod tsl1410r;

/// The settings that all sensors share, where they can.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Common {
    pub(crate) line_period: Option<Period>,
    /// `None` leaves the driver's default.
    pub(crate) flushes: Option<u8>,
    /// Whether an amplifier inverts the video.
    pub(crate) inverted: bool,
    pub(crate) pedestal: u16,
}

impl Default for Common {
    fn default() -> Self {
        Self { line_period: None, flushes: Some(1), inverted: false, pedestal: 700 }
    }
}

impl Common {
    /// The line period for a chip whose clock runs all through it, which must be quick to simulate.
    fn short_line_period(&self) -> Option<Period> {
        self.line_period.map(|period| match period {
            Period::TimesTheLeast(times) => Period::TimesTheLeast(times.min(4.0)),
            Period::Of(_) => period,
        })
    }

    pub(crate) fn any() -> impl Strategy<Value = Self> {
        let period = prop_oneof![
            12 => Just(None),
            2 => Just(Some(Period::TimesTheLeast(1.0))),
            4 => (1.0..4.0).prop_map(|times| Some(Period::TimesTheLeast(times))),
            1 => Just(Some(Period::TimesTheLeast(f64::INFINITY))),
        ];
        let flushes = prop_oneof![
            200 => Just(None),
            294 => (1..4_u8).prop_map(Some),
            5 => spread(4, u8::MAX.into()).prop_map(|flushes| Some(flushes as u8)),
            1 => Just(Some(u8::MAX)),
        ];
        let pedestal = setting(700, u16::MAX.into()).prop_map(|code| code as u16);
        (period, flushes, any::<bool>(), pedestal).prop_map(
            |(line_period, flushes, inverted, pedestal)| Self {
                line_period,
                flushes,
                inverted,
                pedestal,
            },
        )
    }
}

/// The longest exposure and line period that any driver takes.
pub(crate) const HOUR: Duration = Duration::from_secs(3600);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Period {
    Of(Duration),
    /// Up to an hour. A config that can have no line period goes without.
    TimesTheLeast(f64),
}

/// What the model should give for one exposure, in codes.
pub(crate) struct Truth<'a> {
    pub(crate) bench: &'a Bench,
    pub(crate) exposed: Range<Time>,
    pub(crate) pedestal: f64,
}

impl Truth<'_> {
    fn code(&self, pixel: usize) -> f64 {
        let volts = self.bench.model().expected_volts(pixel, self.exposed.clone());
        self.bench.code(volts).into()
    }

    fn dark_code(&self, pixel: usize) -> f64 {
        self.bench.expected_code(pixel, Duration::ZERO).into()
    }

    fn above_zero_volts(&self, pixel: usize) -> f64 {
        (self.code(pixel) - f64::from(self.bench.code(0.0))).abs()
    }

    fn above_dark(&self, pixel: usize) -> f64 {
        (self.code(pixel) - self.dark_code(pixel)).abs()
    }
}

/// One way to wire and configure a chip.
pub(crate) trait Chip: Clone + Debug {
    /// The pin without which no readout begins.
    const START_PIN: &str;
    /// A rule that no reset can keep, as it cannot know how far the failed call came.
    const LEFT_OPEN_BY_A_FAULT: &str = "";

    /// The image lag of the chip as its datasheet has it.
    const IMAGE_LAG: f64 = 0.0;

    /// The longest period that the datasheet allows the clock.
    const LONGEST_PERIOD: Duration = Duration::MAX;

    /// How soon a superloop must come back while the clock runs.
    const LONGEST_ROUND: Duration = Self::LONGEST_PERIOD.checked_div(20).unwrap();

    /// The least share of a capture in which a stall breaks one of the model's maximums.
    const LIMITED_SHARE: f64 = 0.5;

    /// Whether a typical stream exposes while its caller has the CPU.
    const EXPOSES_BETWEEN_CALLS: bool = true;

    /// Any value of every setting that is not [`Common`].
    fn any() -> impl Strategy<Value = Self>;

    /// A fast config with every optional pin, whose stream exposes while it reads if it can.
    fn typical() -> Self;

    /// The model on its board, with nothing in it that moves a pixel's value but light.
    fn bench(&self) -> Bench;

    /// The driver, at its least exposure.
    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor;

    /// What an element of the line should read, if it is a pixel.
    fn expected(&self, truth: &Truth, element: usize) -> Option<f64>;

    /// By how many codes it may be off. Up to four conversions make a pixel, and each rounds.
    fn rounding(&self) -> f64 {
        3.0
    }

    /// The longest clock period of the config.
    fn clock_period(&self) -> Duration;

    /// How much a board may add to each clock, and still count as quick.
    fn slack(&self) -> Duration;

    /// The longest exposure that is quick to simulate.
    fn affordable(&self) -> Duration {
        HOUR
    }

    /// The step in which the chip itself counts exposures, if it does.
    fn exposure_step(&self) -> Duration {
        Duration::ZERO
    }

    /// How many clocks are played between the decision to end an exposure and its end.
    fn closing_clocks(&self) -> u32 {
        0
    }

    /// How much an ideal board may add to each read of an exposure, by rounding.
    fn leeway(&self) -> Duration {
        Duration::ZERO
    }

    /// Whether a delay that varies by `jitter` may earn a flag which the model sees no cause for.
    fn is_upset_by(&self, _jitter: Duration) -> bool {
        false
    }

    /// For how long the caller of a stream may let the clock stand, before a line may be flagged.
    fn longest_rest(&self) -> Duration {
        Duration::MAX
    }

    /// How often a stream reads each exposure.
    fn reads(&self) -> u32 {
        1
    }
}

/// Checks a config at its least exposure, which is the limit that a refusal of none names. The
/// least line period is found likewise.
macro_rules! at_least_exposure {
    ($config:expr, $line_period:expr) => {{
        use $crate::chips::{HOUR, Period};
        let least = $config.exposure(Duration::ZERO).check().unwrap_err().limit();
        let config = $config.exposure(Duration::from_nanos(least));
        match $line_period {
            None => config.check(),
            Some(Period::Of(period)) => config.line_period(period).check(),
            Some(Period::TimesTheLeast(times)) => {
                let least = config.line_period(Duration::ZERO).check().unwrap_err().limit();
                let period = Duration::from_nanos((least as f64 * times) as u64).min(HOUR);
                match config.line_period(HOUR).check() {
                    Ok(_) => config.line_period(period).check(),
                    Err(_) => config.check(),
                }
            }
        }
    }};
}
use at_least_exposure;

/// `chip` with an inverter before each of `pins`, which the board holds so that the chip sees the
/// level that is given.
fn bench_behind_inverters(chip: impl Model + 'static, pins: &[(&'static str, bool)]) -> Bench {
    let bench: Bench = Bench::new(Box::new(chip));
    for &(name, high) in pins {
        bench.invert_pin(name).advance(Duration::from_micros(100));
        bench.pin(name).set_state((!high).into()).unwrap();
        bench.advance(Duration::from_micros(100));
    }
    bench.take_violations();
    bench
}

fn nanos(ns: u32) -> Duration {
    Duration::from_nanos(ns.into())
}
