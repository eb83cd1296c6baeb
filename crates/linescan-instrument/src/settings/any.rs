//! Any driver's timing as one type, so that an engine is compiled once for all of them.

use core::time::Duration;

use linescan_core::engine::Record;
use linescan_core::waveform::{Deadline, Flow, Protocol, Section, Shutter, Signals, Step, Steps};
use linescan_core::{ConfigError, Flags, Nanos, Schedule};

use super::wiring::Wiring;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Driver {
    Tsl(tsl1410r::Timing),
    Cmos(cmos1421::Timing<'static>),
    Ccd(ccd143a::Timing),
    Hamamatsu(hamamatsu_s1012x::Timing),
    Toshiba(tcd1304::Timing),
    Spectrometer(c12880ma::Timing),
}

/// Evaluates `$body` with the driver's own timing, and perhaps with its variant's constructor.
macro_rules! with {
    ($any:expr, |$timing:ident $(, $Variant:ident)?| $body:expr) => {
        match &$any.driver {
            Driver::Tsl($timing) => { $(let $Variant = Driver::Tsl;)? $body }
            Driver::Cmos($timing) => { $(let $Variant = Driver::Cmos;)? $body }
            Driver::Ccd($timing) => { $(let $Variant = Driver::Ccd;)? $body }
            Driver::Hamamatsu($timing) => { $(let $Variant = Driver::Hamamatsu;)? $body }
            Driver::Toshiba($timing) => { $(let $Variant = Driver::Toshiba;)? $body }
            Driver::Spectrometer($timing) => { $(let $Variant = Driver::Spectrometer;)? $body }
        }
    };
}

/// Implements methods of [`Protocol`] by those of the driver.
macro_rules! delegate {
    ($(fn $method:ident(&self $(, $name:ident: $Type:ty)*) -> $Output:ty;)*) => {$(
        fn $method(&self $(, $name: $Type)*) -> $Output {
            with!(self, |timing| Protocol::$method(timing $(, $name)*))
        }
    )*};
}

/// It gives its steps one by one, which keeps each driver's code out of each of the engine's loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AnyTiming {
    driver: Driver,
    /// As in [`Signals::inverted`].
    inverted: u16,
    has_proof: bool,
}

impl AnyTiming {
    pub(crate) fn new(driver: Driver, wiring: &Wiring) -> Self {
        let bits = wiring.inverted_outputs.iter().rev();
        let inverted = bits.fold(0, |mask, &bit| (mask << 1) | u16::from(bit));
        Self { driver, inverted, has_proof: wiring.proof.is_some() }
    }

    /// The driver's timing, if it is one of Fowler sampling.
    pub(crate) fn fowler(&self) -> Option<cmos1421::Timing<'static>> {
        match self.driver {
            Driver::Cmos(timing) if timing.fowler_plan().is_some() => Some(timing),
            _ => None,
        }
    }
}

/// Hides the type of whatever takes the steps.
struct OneByOne<'a, 'o>(&'o mut dyn FnMut(Step<'a>) -> Flow);

impl<'a> Steps<'a> for OneByOne<'a, '_> {
    fn play(&mut self, step: Step<'a>) -> Flow {
        self.0(step)
    }
}

impl Protocol for AnyTiming {
    const USES_SPARE: bool = true;

    delegate! {
        fn pixels(&self) -> usize;
        fn exposure_ns(&self) -> u64;
        fn line_period_ns(&self) -> Option<u64>;
        fn keeps_line_period(&self) -> bool;
        fn reads(&self) -> Option<(u32, u64)>;
        fn wait_for_read(&self, read: u32) -> Option<Step<'_>>;
        fn rounding(&self) -> Nanos;
        fn shutter(&self) -> Shutter;
        fn schedule(&self) -> Schedule;
        fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>>;
        fn finish(&self, line: &mut [u16], spare: &[u16], record: &Record) -> Flags;
    }

    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        let play = &mut |step| out.play(step);
        let out = &mut OneByOne(play);
        with!(self, |timing| Protocol::idle(timing, until, out))
    }

    fn play_triggered_open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let play = &mut |step| out.play(step);
        let out = &mut OneByOne(play);
        with!(self, |timing| timing.play_triggered_open(out))
    }

    fn signals(&self) -> Signals {
        let mut signals = with!(self, |timing| Protocol::signals(timing));
        signals.inverted ^= self.inverted;
        signals
    }

    /// An engine whose pins are chosen while it runs may read an input that is not wired.
    fn is_proven(&self, record: &Record) -> bool {
        !self.has_proof || with!(self, |timing| timing.is_proven(record))
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        let driver = with!(self, |timing, variant| variant(timing.with_exposure(exposure)?));
        Ok(Self { driver, ..*self })
    }

    fn continues(&self, earlier: &Self) -> bool {
        match (&self.driver, &earlier.driver) {
            (Driver::Tsl(timing), Driver::Tsl(earlier)) => timing.continues(earlier),
            (Driver::Cmos(timing), Driver::Cmos(earlier)) => timing.continues(earlier),
            (Driver::Ccd(timing), Driver::Ccd(earlier)) => timing.continues(earlier),
            (Driver::Hamamatsu(timing), Driver::Hamamatsu(earlier)) => timing.continues(earlier),
            (Driver::Toshiba(timing), Driver::Toshiba(earlier)) => timing.continues(earlier),
            (Driver::Spectrometer(timing), Driver::Spectrometer(earlier)) => {
                timing.continues(earlier)
            }
            _ => false,
        }
    }
}
