//! A driver for a chip that linescan has never heard of, from public items alone.
//!
//! The imaginary A-1 has 16 pixels. It exposes while its shutter pin is high, and then shows one
//! pixel on each rising edge of a clock of up to 2 MHz.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, OutputPin};
use linescan_core::rule::{Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::Op::{Add, High, Low, Store, Wait};
use linescan_core::waveform::{
    CLOCK, Deadline, Equations, Marks, Protocol, Section, Signals, Step, Target,
};
use linescan_core::{ConfigError, Hertz, Nanos, Schedule, Sensor, adc};

const SHUTTER: u8 = 1;
const HALF_PERIOD: &[Nanos] = &[Nanos::ns(250)];
const SHORTEST: Rule = Rule::at_least("the exposure", Unit::Nanoseconds, "A-1, Table 1");

linescan_core::pins! {
    /// The A-1's pins.
    for Timing;
    clock { /** The pixel clock. */ clk: Clk }
    required { /** The shutter. */ SHUTTER => shutter: Shutter, }
    optional {}
    input {}
}

struct Timing(u64);

impl Timing {
    fn equations(&self) -> Equations {
        Equations::new(&SHORTEST, 1_000, 16 * 500, Hertz::mhz(2)).streaming(self.0 + 16 * 500)
    }
}

impl Protocol for Timing {
    fn pixels(&self) -> usize {
        16
    }

    fn exposure_ns(&self) -> u64 {
        self.0
    }

    fn schedule(&self) -> Schedule {
        self.equations().schedule(self.0, None)
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        let exposure_ns = nanoseconds(exposure);
        self.equations().check(exposure_ns, None).map(|()| Self(exposure_ns))
    }

    fn signals(&self) -> Signals {
        Signals::new(1)
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        let pixel = &[High(CLOCK), Wait(0), Add(0), Store, Low(CLOCK), Wait(0)];
        let steps: &[Step<'_>] = match section {
            Section::Reset => &[Step::new(&[Low(SHUTTER), Wait(0), Low(CLOCK)], HALF_PERIOD)],
            Section::Open | Section::OpenStream => &[],
            Section::Read | Section::Next => &[
                Step::new(&[High(SHUTTER)], &[]).marking(Marks::Open),
                Step::pause(Deadline::Exposure(self.0)),
                Step::new(&[Low(SHUTTER)], &[]).marking(Marks::Close),
                Step::new(pixel, HALF_PERIOD).repeat(16).storing(Target::Line(0)),
            ],
        };
        *at += 1;
        steps.get(*at as usize - 1).copied()
    }
}

/// The chip, in light that gives pixel k (from 1) k codes a microsecond.
#[derive(Default)]
struct Chip {
    open: bool,
    exposed_ns: u32,
    shown: u32,
}

/// A pin of the chip, or the delay.
struct Wire<'a>(&'a RefCell<Chip>, u8);

impl ErrorType for Wire<'_> {
    type Error = Infallible;
}

impl OutputPin for Wire<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.borrow_mut().open &= self.1 != SHUTTER;
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.replace_with(|chip| match self.1 {
            SHUTTER => Chip { open: true, exposed_ns: 0, shown: 0 },
            _ => Chip { shown: chip.shown + 1, ..*chip },
        });
        Ok(())
    }
}

impl DelayNs for Wire<'_> {
    fn delay_ns(&mut self, ns: u32) {
        let mut chip = self.0.borrow_mut();
        chip.exposed_ns += if chip.open { ns } else { 0 };
    }
}

#[test]
fn a_new_chip_gets_the_engines_and_the_checks() {
    let chip = RefCell::new(Chip::default());
    let adc =
        adc::from_fn(|| u16::try_from(chip.borrow().shown * chip.borrow().exposed_ns / 1_000));
    let pins = Pins::new(Wire(&chip, CLOCK), Wire(&chip, SHUTTER));
    let mut sensor = Sensor::new(pins, adc, Wire(&chip, 0), Timing(10_000));

    let mut line = [0; 16];
    assert_eq!(sensor.capture(&mut line).unwrap().exposure(), Duration::from_micros(10));
    assert!(line.into_iter().eq((1..=16).map(|pixel| pixel * 10)));
    let timing = sensor.timing();
    assert_eq!(
        (timing.line_period_ns(), timing.reads(), timing.continues(timing)),
        (None, None, true)
    );
    sensor.set_exposure(Duration::from_micros(300)).unwrap();
    assert_eq!((sensor.next_line(&mut line).unwrap().sequence(), line[15]), (1, 4_800));
    assert_eq!(sensor.schedule().line_period(), Duration::from_micros(308));
    let error = sensor.set_exposure(Duration::from_nanos(999)).unwrap_err();
    assert_eq!(error.to_string(), "the exposure must be at least 1 µs, not 999 ns (A-1, Table 1)");
}
