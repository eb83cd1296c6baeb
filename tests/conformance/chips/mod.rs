//! Each sensor's legal configs, with the model and the wiring that go with them.

use std::fmt::Debug;
use std::time::Duration;

use linescan_sim::Bench;
use proptest::strategy::Strategy;

use crate::board::Board;
use crate::engines::AnySensor;

pub(crate) mod ccd143a;
pub(crate) mod cmos1421;
pub(crate) mod s1012x;
pub(crate) mod tsl1410r;

/// The settings that all sensors share, where they can.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Common {
    pub(crate) line_period: Option<Duration>,
    pub(crate) flushes: u8,
    /// Whether an amplifier inverts the video.
    pub(crate) inverted: bool,
}

impl Default for Common {
    fn default() -> Self {
        Self { line_period: None, flushes: 1, inverted: false }
    }
}

/// How a line's codes stand to the model's volts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Zero {
    /// The code of 0 V.
    Volts(u16),
    /// The code of a pixel without charge.
    Dark(u16),
}

/// One way to wire and configure a chip.
pub(crate) trait Chip: Clone + Debug {
    /// The pin without which no readout begins.
    const START_PIN: &str;

    fn any() -> impl Strategy<Value = Self>;

    /// A fast config with every optional pin, whose stream exposes while it reads.
    fn typical() -> Self;

    /// The model on its board, with nothing in it that moves a pixel's value but light.
    fn bench(&self) -> Bench;

    /// The driver, at its least exposure.
    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor;

    fn zero(&self) -> Zero {
        Zero::Volts(0)
    }

    /// The pixel that is element 0 of a line.
    fn first_pixel(&self) -> usize {
        0
    }

    /// The step in which the chip itself counts exposures, if it does.
    fn exposure_step(&self) -> Duration {
        Duration::ZERO
    }

    /// How often a stream reads each exposure.
    fn reads(&self) -> u32 {
        1
    }
}

/// Checks a config at its least exposure, which is the limit that a refusal of none names.
macro_rules! at_least_exposure {
    ($config:expr, $line_period:expr) => {{
        let least = $config.exposure(Duration::ZERO).check().unwrap_err().limit();
        let config = $config.exposure(Duration::from_nanos(least));
        $line_period.map_or(config, |period| config.line_period(period)).check()
    }};
}
use at_least_exposure;
