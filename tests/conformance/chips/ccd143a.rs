use std::time::Duration;

use ccd143a::{Config, Hertz, Layout, Nanos, Pin, Pins};
use linescan_sim::ccd143a::{self as model, Ccd143a};
use linescan_sim::{Bench, Model};
use proptest::prelude::*;

use super::{Chip, Common, Zero, at_least_exposure};
use crate::board::{Board, spread};
use crate::engines::{AnySensor, connect};

const PEDESTAL: u16 = 700;
const PINS: [(&str, Pin); 4] =
    [("PHI_T", Pin::PhiT), ("PHI_X", Pin::PhiX), ("PHI_RA", Pin::PhiRa), ("PHI_RB", Pin::PhiRb)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wiring {
    TwoChannels,
    Multiplexed,
    ExternalReset,
}

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    wiring: Wiring,
    clock: u32,
    settling: u32,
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
        config.typical_limit().clock(Hertz::hz(self.clock)).settling(Nanos::ns(self.settling))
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
        let speeds = [spread(10_000, 10_000_000), spread(40, 2_000)];
        (wiring, speeds, 4..=28_usize, any::<[bool; 4]>(), any::<[bool; 2]>())
            .prop_map(|(wiring, [clock, settling], first_pixel, inverting, options)| {
                let [positive_going, transfer_while_high] = options;
                Self {
                    wiring,
                    clock,
                    settling,
                    first_pixel,
                    inverting,
                    positive_going,
                    transfer_while_high,
                }
            })
            .prop_filter("too fast to settle", |it| {
                it.config().exposure(Duration::from_secs(1)).check().is_ok()
            })
    }

    fn typical() -> Self {
        Self {
            wiring: Wiring::ExternalReset,
            clock: 5_000_000,
            settling: 40,
            first_pixel: 18,
            inverting: [true; 4],
            positive_going: false,
            transfer_while_high: false,
        }
    }

    fn bench(&self) -> Bench {
        let layout = model::Layout::new(self.first_pixel, [0, 2076], 2080).unwrap();
        let mut chip = Ccd143a::new().ideal().with_layout(layout).typical_limit();
        chip = chip.settling(Duration::from_nanos(self.settling.into()));
        chip.analog_mut().dc_mismatch = 2.0;
        chip = if self.positive_going { chip.positive_going() } else { chip };
        chip = if self.transfer_while_high { chip.transfer_while_high() } else { chip };
        let bench: Bench = Bench::new(Box::new(match self.wiring {
            Wiring::TwoChannels => chip,
            Wiring::Multiplexed => chip.multiplexed(),
            Wiring::ExternalReset => chip.external_reset(),
        }));
        // The board holds each shifter's input so that its output starts low.
        for (name, _) in self.shifted() {
            bench.invert_pin(name).advance(Duration::from_micros(1));
            embedded_hal::digital::OutputPin::set_high(&mut bench.pin(name)).unwrap();
            bench.advance(Duration::from_micros(1));
        }
        bench.take_violations();
        bench
    }

    fn connect(&self, bench: &Bench, board: &Board, common: Common) -> AnySensor {
        let layout = Layout::new(self.first_pixel, [0, 2076]);
        let rising = self.positive_going != common.inverted;
        let config = self.config().layout(if rising { layout.positive_going() } else { layout });
        let config = config.flushes(common.flushes).pedestal(PEDESTAL);
        let timing = at_least_exposure!(config, common.line_period).unwrap();
        let (phi_t, phi_x) = (bench.pin("PHI_T"), bench.pin("PHI_X"));
        if self.wiring == Wiring::ExternalReset {
            let (phi_ra, phi_rb) = (bench.pin("PHI_RA"), bench.pin("PHI_RB"));
            connect(timing, Pins { phi_t, phi_x, phi_ra, phi_rb }, bench, board)
        } else {
            connect(timing, Pins::new(phi_t, phi_x), bench, board)
        }
    }

    fn zero(&self) -> Zero {
        Zero::Dark(PEDESTAL)
    }
}
