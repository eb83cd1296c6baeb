use std::time::Duration;

use ccd143a::{Balance, Config, Hertz, Layout, Nanos, Pin, Pins};
use linescan_sim::ccd143a::{self as model, Ccd143a};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;

use super::{Chip, Common, HOUR, Truth, at_least_exposure, bench_behind_inverters, nanos};
use crate::board::Board;
use crate::draw::{between, greatest, place, setting, spread};
use crate::engines::{AnySensor, connect};

const FIRST_DARK: [usize; 2] = [0, 2076];
const FIRST_WHITE: usize = 2080;
const PINS: [(&str, Pin); 4] =
    [("PHI_T", Pin::PhiT), ("PHI_X", Pin::PhiX), ("PHI_RA", Pin::PhiRa), ("PHI_RB", Pin::PhiRb)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wiring {
    TwoChannels,
    Multiplexed,
    ExternalReset,
}

/// What the driver makes of the codes.
#[derive(Clone, Copy, Debug)]
enum Output {
    Restored,
    Raw,
    Balanced { ppm: u32 },
    WhiteAt { level: u16 },
}

/// Times are in nanoseconds, and the model needs just what the config says.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    wiring: Wiring,
    output: Output,
    pub(crate) clock: u32,
    typical_limit: bool,
    settling: u32,
    transfer_width: u32,
    transfer_guard: u32,
    reset_width: u32,
    first_pixel: usize,
    inverting: [bool; 4],
    positive_going: bool,
    transfer_while_high: bool,
}

impl Setup {
    fn config(&self) -> Config {
        let config = match self.wiring {
            Wiring::TwoChannels => Config::two_channels(),
            Wiring::Multiplexed => Config::multiplexed(),
            Wiring::ExternalReset => Config::external_reset(),
        };
        let config = self.shifted().fold(config, |config, (_, pin)| config.inverting_shifter(pin));
        let config = if self.transfer_while_high { config.transfer_while_high() } else { config };
        let config = if self.typical_limit { config.typical_limit() } else { config };
        let config = match self.output {
            Output::Restored => config,
            Output::Raw => config.raw(),
            Output::Balanced { ppm } => config.balance(Balance::from_ppm(ppm).unwrap()),
            Output::WhiteAt { level } => config.white_reference(level),
        };
        config
            .clock(Hertz::hz(self.clock))
            .settling(Nanos::ns(self.settling))
            .transfer(Nanos::ns(self.transfer_width), Nanos::ns(self.transfer_guard))
            .reset_width(Nanos::ns(self.reset_width))
    }

    /// The pins whose level shifters invert.
    fn shifted(&self) -> impl Iterator<Item = (&'static str, Pin)> {
        let wired = if self.wiring == Wiring::ExternalReset { 4 } else { 2 };
        PINS.into_iter().zip(self.inverting).take(wired).filter(|it| it.1).map(|it| it.0)
    }
}

impl Chip for Setup {
    const START_PIN: &str = "PHI_X";

    fn any() -> impl Strategy<Value = Self> {
        use Wiring::*;
        let wiring = proptest::sample::select(&[TwoChannels, Multiplexed, ExternalReset]);
        let output = prop_oneof![
            3 => Just(Output::Restored),
            1 => Just(Output::Raw),
            1 => spread(500_000, 2_000_000).prop_map(|ppm| Output::Balanced { ppm }),
            1 => spread(4, 65_535).prop_map(|level| Output::WhiteAt { level: level as u16 }),
        ];
        let times = [40, 100, 50, 20].map(|default| setting(default, 100_000));
        (wiring, output, place(), times, 4..=28_usize, any::<[bool; 4]>(), any::<[bool; 3]>())
            .prop_map(|(wiring, output, speed, times, first_pixel, inverting, options)| {
                let [settling, transfer_width, transfer_guard, reset_width] = times;
                let [typical_limit, positive_going, transfer_while_high] = options;
                let slowest = Self {
                    wiring,
                    output,
                    clock: 1,
                    typical_limit,
                    settling,
                    transfer_width: transfer_width.max(1),
                    transfer_guard,
                    reset_width: reset_width.max(1),
                    first_pixel,
                    inverting,
                    positive_going,
                    transfer_while_high,
                };
                let config = slowest.config().exposure(HOUR);
                let fastest = greatest(|hz| config.clock(Hertz::hz(hz)).check().is_ok());
                Self { clock: between(1, fastest, speed.sqrt()), ..slowest }
            })
    }

    fn typical() -> Self {
        Self {
            wiring: Wiring::ExternalReset,
            output: Output::Restored,
            clock: 5_000_000,
            typical_limit: false,
            settling: 40,
            transfer_width: 100,
            transfer_guard: 50,
            reset_width: 20,
            first_pixel: 18,
            inverting: [true; 4],
            positive_going: false,
            transfer_while_high: false,
        }
    }

    fn bench(&self) -> Bench {
        let layout = model::Layout::new(self.first_pixel, FIRST_DARK, FIRST_WHITE).unwrap();
        let mut chip = Ccd143a::new()
            .ideal()
            .with_layout(layout)
            .white_reference()
            .settling(nanos(self.settling))
            .transfer(nanos(self.transfer_width), nanos(self.transfer_guard))
            .reset_width(nanos(self.reset_width));
        chip = if self.typical_limit { chip.typical_limit() } else { chip };
        chip.analog_mut().dc_mismatch = 2.0;
        chip = if self.positive_going { chip.positive_going() } else { chip };
        chip = if self.transfer_while_high { chip.transfer_while_high() } else { chip };
        chip = match self.wiring {
            Wiring::TwoChannels => chip,
            Wiring::Multiplexed => chip.multiplexed(),
            Wiring::ExternalReset => chip.external_reset(),
        };
        bench_behind_inverters(chip, &Vec::from_iter(self.shifted().map(|(name, _)| (name, false))))
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let layout = Layout::new(self.first_pixel, FIRST_DARK).with_white(FIRST_WHITE);
        let rising = self.positive_going != common.inverted;
        let config = self.config().layout(if rising { layout.positive_going() } else { layout });
        let config = common.flushes.map_or(config, |flushes| config.flushes(flushes));
        let timing =
            at_least_exposure!(config.pedestal(common.pedestal), common.line_period).unwrap();
        let (phi_t, phi_x) = (bench.pin("PHI_T"), bench.pin("PHI_X"));
        if self.wiring == Wiring::ExternalReset {
            let (phi_ra, phi_rb) = (bench.pin("PHI_RA"), bench.pin("PHI_RB"));
            connect(timing, Pins { phi_t, phi_x, phi_ra, phi_rb }, bench, board)
        } else {
            connect(timing, Pins::new(phi_t, phi_x), bench, board)
        }
    }

    fn expected(&self, truth: &Truth, element: usize) -> Option<f64> {
        let gain = match self.output {
            Output::Raw => {
                let pixel = element.checked_sub(self.first_pixel).filter(|&pixel| pixel < 2048)?;
                let external = self.wiring == Wiring::ExternalReset;
                let base = if external { 32_768.0 - truth.dark_code(pixel) } else { 0.0 };
                return Some(base + truth.code(pixel));
            }
            Output::Balanced { ppm } if (self.first_pixel + element) % 2 == 1 => {
                f64::from(ppm) / 1e6
            }
            Output::WhiteAt { level } => {
                const WHITE_VOLTS: f64 = 1.6;
                f64::from(level) / (WHITE_VOLTS / truth.bench.model().full_scale() * 65_536.0)
            }
            Output::Restored | Output::Balanced { .. } => 1.0,
        };
        Some(truth.pedestal + gain * truth.above_dark(element))
    }

    /// A gain has steps of 1/4096, and multiplies the rounding.
    fn rounding(&self) -> f64 {
        match self.output {
            Output::Restored | Output::Raw => 3.0,
            Output::Balanced { .. } => 8.0,
            Output::WhiteAt { .. } => 16.0,
        }
    }

    fn clock_period(&self) -> Duration {
        Duration::from_secs(1) / self.clock + nanos(self.transfer_width + 2 * self.transfer_guard)
    }

    /// It has no maximum.
    fn slack(&self) -> Duration {
        Duration::from_millis(100)
    }
}
