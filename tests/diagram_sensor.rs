//! A whole driver on one page, for a chip that linescan has never heard of.
//!
//! The imaginary A-2 has 16 pixels. It exposes while its shutter pin is high, and then shows one
//! pixel on each rising edge of a clock of up to 2 MHz.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, OutputPin};
use linescan_core::driver::{Diagram, Equations, Settings};
use linescan_core::engine::{Engine, Log, Pass, Record, Samples, Waveform};
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::Op::{Add, High, Low, Store, Wait};
use linescan_core::waveform::{CLOCK, Deadline, Flow, Marks, Signals, Step, Steps, Target, times};
use linescan_core::{ConfigError, Error, Hertz, Nanos, Sensor, adc, const_try};

// chip.rs
const PIXELS: u32 = 16;
const SHUTTER: u8 = 1;
const FASTEST: Rule = Rule::at_most("the clock frequency", Unit::Hertz, "A-2, Table 1");
const SHORTEST: Rule = Rule::at_least("the exposure", Unit::Nanoseconds, "A-2, Table 2");

// config.rs
#[derive(Clone, Copy)]
struct Config {
    settings: Settings,
}

impl Config {
    const NEW: Self = Self { settings: Settings::new(Hertz::mhz(1)) };

    linescan_core::setters! {
        /// The rate of CLK.
        clock;
        /// How long the shutter is open.
        exposure;
    }
}

// patterns.rs
const VIDEO: u8 = 0;
const HALF: u8 = 0;

linescan_core::pattern! {
    LowerAll = [Low(SHUTTER), Wait(HALF), Low(CLOCK)];
    OpenShutter = [High(SHUTTER)];
    CloseShutter = [Low(SHUTTER)];
    Pixel = [High(CLOCK), Wait(HALF), Add(VIDEO), Store, Low(CLOCK), Wait(HALF)];
}

// timing.rs
#[derive(Clone, Copy)]
struct Timing {
    config: Config,
    equations: Equations,
    times: [Nanos; 1],
}

linescan_core::timing!(Config => Timing);

impl Config {
    const fn check(self) -> Result<Timing, ConfigError> {
        let clock = self.settings.clock;
        const_try!(FASTEST.check(2_000_000, clock.as_hz() as u64));
        let readout_ns = clock.periods_ns(PIXELS as u64);
        let equations = Equations::new(&SHORTEST, 1_000, readout_ns, clock).with_gap(readout_ns);
        const_try!(self.settings.check(&equations));
        Ok(Timing { config: self, equations, times: times([(HALF, clock.period().half())]) })
    }
}

// protocol.rs
impl Diagram for Timing {
    fn pixels(&self) -> usize {
        PIXELS as usize
    }

    fn signals(&self) -> Signals {
        Signals::new(1)
    }

    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.once(LowerAll, Step::timed(&self.times))
    }

    /// The shutter opens in `read`, so that no exposure runs on between two lines of a stream.
    fn open<'a>(&'a self, _out: &mut impl Steps<'a>) -> Flow {
        Ok(())
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let step = Step::timed(&self.times);
        out.once(OpenShutter, step.marking(Marks::Open))?;
        out.pause(Deadline::Exposure(self.config.settings.exposure_ns))?;
        out.once(CloseShutter, step.marking(Marks::Close))?;
        out.train(Pixel, step.repeat(PIXELS).storing(Target::Line(0)))
    }
}

// pins.rs
linescan_core::pins! {
    /// The A-2's pins.
    for Timing;
    clock { /** The pixel clock. */ clk: Clk }
    required { /** The shutter. */ SHUTTER => shutter: Shutter, }
    optional {}
    input {}
}

const TIMING: Timing =
    Config::NEW.clock(Hertz::mhz(2)).exposure(Duration::from_micros(10)).checked();

/// The chip, in light that gives pixel k (from 1) k codes a microsecond.
#[derive(Default)]
struct Chip {
    now_ns: u32,
    shutter_ns: [u32; 2],
    clocks: u32,
}

/// A pin of the chip, or the delay.
struct Lead<'a>(&'a RefCell<Chip>, u8);

impl Lead<'_> {
    fn drive(&self, high: bool) -> Result<(), Infallible> {
        let chip = &mut *self.0.borrow_mut();
        if self.1 == SHUTTER {
            (chip.shutter_ns[usize::from(high)], chip.clocks) = (chip.now_ns, 0);
        } else {
            chip.clocks += u32::from(high);
        }
        Ok(())
    }
}

impl ErrorType for Lead<'_> {
    type Error = Infallible;
}

impl OutputPin for Lead<'_> {
    fn set_high(&mut self) -> Result<(), Infallible> {
        self.drive(true)
    }

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.drive(false)
    }
}

impl DelayNs for Lead<'_> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.borrow_mut().now_ns += ns;
    }
}

#[test]
fn a_new_chip_gets_the_engines_and_the_checks() {
    let chip = &RefCell::new(Chip::default());
    let adc = adc::from_fn(|| {
        let Chip { shutter_ns: [fell, rose], clocks, .. } = *chip.borrow();
        u16::try_from(clocks * (fell - rose) / 1_000)
    });
    let pins = Pins::new(Lead(chip, CLOCK), Lead(chip, SHUTTER));
    let mut sensor = Sensor::new(pins, adc, Lead(chip, 0), TIMING);

    let mut line = [0; 16];
    assert_eq!(sensor.capture(&mut line).unwrap().exposure(), Duration::from_micros(10));
    assert_eq!(line, std::array::from_fn(|index| 10 * (index as u16 + 1)));
    sensor.set_exposure(Duration::from_micros(300)).unwrap();
    assert_eq!((sensor.next_line(&mut line).unwrap().sequence(), line[15]), (1, 4_800));
    assert_eq!(sensor.timing().schedule().line_period(), Duration::from_micros(308));

    let short = sensor.set_exposure(Duration::from_nanos(999)).unwrap_err();
    assert_eq!(short.to_string(), "the exposure must be at least 1 µs, not 999 ns (A-2, Table 2)");
    let paced = TIMING.config().line_period(Duration::from_micros(17)).check().err().unwrap();
    assert!(paced.to_string().starts_with("the line period must be at least 18 µs"), "{paced}");
}

/// An engine that is handed its steps, and only counts their cycles.
#[derive(Default)]
struct Tally(Vec<String>);

impl<'a> Steps<'a> for Tally {
    fn play(&mut self, step: Step<'a>) -> Flow {
        self.0.push(format!("{:?} of {} ops", step.cycles, step.pattern(0).len()));
        Ok(())
    }
}

impl Engine for Tally {
    type Error = Infallible;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        _samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Infallible>> {
        let (mut asked, mut cursor) = (Self::default(), pass.cursor());
        while let Some(step) = waveform.step(&mut cursor) {
            Steps::play(&mut asked, step).unwrap();
        }
        waveform.play(&mut pass.cursor(), self).unwrap();
        assert_eq!(self.0, asked.0);
        Ok(Log::default().record())
    }
}

#[test]
fn a_new_engine_is_handed_the_steps_that_it_could_ask_for() {
    let mut sensor = Sensor::with_engine(Tally::default(), TIMING);
    sensor.capture(&mut [0; 16]).unwrap();
    let steps = [
        "Count(1) of 3 ops",
        "Count(1) of 1 ops",
        "Until(Exposure(10000)) of 0 ops",
        "Count(1) of 1 ops",
        "Count(16) of 6 ops",
    ];
    assert_eq!(sensor.into_engine().0, steps);

    let timing = hamamatsu_s1012x::Config::new(hamamatsu_s1012x::Part::S10121_128).checked();
    let mut sensor = Sensor::with_engine(Tally::default(), timing);
    sensor.capture(&mut [0; 128]).unwrap();
    assert_eq!(sensor.into_engine().0.len(), 2 + 4 + 4);
}
