//! A board that writes down all that is done to it, and a chip that plays any steps.
//!
//! In the diary, `C`, `A` and `B` are the pins going high, `c`, `a` and `b` low, `?` is a read of
//! the input, `s0` a sample of channel 0, `50` a delay, and `~50` one that is awaited.

use std::cell::RefCell;
use std::convert::Infallible;
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use linescan_core::adc::Channels;
use linescan_core::clock::{Clock, NoClock};
use linescan_core::gpio::Gpio;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::{Equations, Flow, Protocol, Section, Signals, Step, Steps};
use linescan_core::{ConfigError, Hertz, NoPin, Schedule, Sensor};

pub(crate) const A: u8 = 1;
/// This pin is never wired.
pub(crate) const B: u8 = 2;
const SHORTEST: Rule = Rule::at_least("the exposure", Unit::Nanoseconds, "a test");

linescan_core::pins! {
    /// The pins.
    for Script;
    clock { /** The clock. */ clk: Clk }
    required { /** Another. */ A => a: PinA, }
    optional { /** A third. */ B => b: PinB, }
    input { /** The input. */ input: Input }
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) now_ns: u64,
    /// What each conversion takes, the next one first. Any more are instant.
    pub(crate) conversions_ns: Vec<u64>,
    pub(crate) input: bool,
    words: Vec<String>,
    codes: u16,
}

#[derive(Clone, Default)]
pub(crate) struct Board(pub(crate) Rc<RefCell<State>>, char);

pub(crate) type Rig<C = NoClock> =
    Sensor<Script, Gpio<Pins<Board, Board, NoPin, Board>, Board, Board, C>>;

impl Board {
    pub(crate) fn sensor(&self, script: Script) -> Rig {
        let pin = |name| Self(self.0.clone(), name);
        let pins = Pins { clk: pin('c'), a: pin('a'), b: NoPin, input: pin('?') };
        Sensor::new(pins, self.clone(), self.clone(), script)
    }

    pub(crate) fn diary(&self) -> String {
        std::mem::take(&mut self.0.borrow_mut().words).join(" ")
    }

    pub(crate) fn advance(&self, ns: u64) {
        self.0.borrow_mut().now_ns += ns;
    }

    fn note(&self, word: impl ToString) -> Result<(), Infallible> {
        self.0.borrow_mut().words.push(word.to_string());
        Ok(())
    }
}

impl ErrorType for Board {
    type Error = Infallible;
}

impl OutputPin for Board {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.note(self.1)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.note(self.1.to_uppercase())
    }
}

impl InputPin for Board {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        self.note(self.1).map(|()| self.0.borrow().input)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

impl DelayNs for Board {
    fn delay_ns(&mut self, ns: u32) {
        let Ok(()) = self.note(ns);
        self.advance(ns.into());
    }
}

#[cfg(feature = "async")]
impl embedded_hal_async::delay::DelayNs for Board {
    async fn delay_ns(&mut self, ns: u32) {
        let Ok(()) = self.note(format_args!("~{ns}"));
        self.advance(ns.into());
    }
}

impl Clock for Board {
    fn now_ns(&mut self) -> u64 {
        self.0.borrow().now_ns
    }
}

/// Its codes are 10, 20, 30 and so on.
impl Channels for Board {
    type Error = Infallible;

    fn count(&self) -> u8 {
        2
    }

    fn sample_channel(&mut self, channel: u8) -> Result<u16, Infallible> {
        self.note(format_args!("s{channel}"))?;
        let state = &mut *self.0.borrow_mut();
        if !state.conversions_ns.is_empty() {
            state.now_ns += state.conversions_ns.remove(0);
        }
        state.codes += 10;
        Ok(state.codes)
    }
}

#[cfg(feature = "async")]
impl linescan_core::adc::AsyncChannels for Board {
    type Error = Infallible;

    fn count(&self) -> u8 {
        2
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, Infallible> {
        Channels::sample_channel(self, channel)
    }
}

/// A chip of four pixels.
#[derive(Clone)]
pub(crate) struct Script {
    pub(crate) steps: Vec<(Section, Step<'static>)>,
    pub(crate) signals: Signals,
    pub(crate) exposure_ns: u64,
    pub(crate) line_period_ns: Option<u64>,
    pub(crate) reads: Option<(u32, u64)>,
    /// Whether steps of the patterns in `trains` are handed over as trains.
    pub(crate) has_trains: bool,
}

impl Script {
    pub(crate) fn new(steps: impl IntoIterator<Item = (Section, Step<'static>)>) -> Self {
        let (steps, signals) = (steps.into_iter().collect(), Signals::new(2));
        Self {
            steps,
            signals,
            exposure_ns: 1_000_000,
            line_period_ns: None,
            reads: None,
            has_trains: false,
        }
    }

    /// A chip whose capture is these steps.
    pub(crate) fn capture(steps: impl IntoIterator<Item = Step<'static>>) -> Self {
        Self::new(steps.into_iter().map(|step| (Section::Read, step)))
    }
}

impl Protocol for Script {
    fn pixels(&self) -> usize {
        4
    }

    fn exposure_ns(&self) -> u64 {
        self.exposure_ns
    }

    fn line_period_ns(&self) -> Option<u64> {
        self.line_period_ns
    }

    fn reads(&self) -> Option<(u32, u64)> {
        self.reads
    }

    fn schedule(&self) -> Schedule {
        Equations::new(&SHORTEST, 1, 0, Hertz::hz(1)).schedule(self.exposure_ns, None)
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        let exposure_ns = exposure.as_nanos() as u64;
        SHORTEST.check(1, exposure_ns).map(|()| Self { exposure_ns, ..self.clone() })
    }

    /// A stream survives a shorter exposure only.
    fn continues(&self, earlier: &Self) -> bool {
        self.exposure_ns <= earlier.exposure_ns
    }

    fn signals(&self) -> Signals {
        self.signals
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        *at += 1;
        self.steps.iter().filter(|step| step.0 == section).nth(*at as usize - 1).map(|step| step.1)
    }

    fn play<'a>(&'a self, section: Section, at: &mut u32, out: &mut impl Steps<'a>) -> Flow {
        while let Some(step) = self.step(section, at) {
            if self.has_trains { crate::trains::hand_over(step, out)? } else { out.play(step)? }
        }
        Ok(())
    }
}
