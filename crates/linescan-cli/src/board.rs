//! What a driver runs on: the simulator's bench or a Linux board, behind one set of types.

use std::fmt;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, ErrorType, InputPin, OutputPin};
use linescan_core::adc::{self, Channels};
use linescan_core::gpio::{GpioError, PinSet, PinsFor};
use linescan_core::sync::{Strobe, Trigger};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::Protocol;
use linescan_core::{ConfigError, Error, LineInfo, LineSensor, Schedule, Sensor, SensorSettings};

use crate::interrupt;

/// The names of the board's two pins that do not lead to the chip.
pub(crate) const TRIGGER: &str = "TRIGGER";
pub(crate) const STROBE: &str = "STROBE";

/// No driver waits for so long.
const BEYOND_ANY_WAIT: Duration = Duration::from_secs(24 * 3600);

/// Any driver, on any board.
pub(crate) struct Driver(Box<dyn LineSensor<Error = LineError>>);

impl Driver {
    pub(crate) fn new(sensor: impl LineSensor<Error = LineError> + 'static) -> Self {
        Self(Box::new(sensor))
    }
}

impl SensorSettings for Driver {
    fn pixels(&self) -> usize {
        self.0.pixels()
    }

    fn schedule(&self) -> Schedule {
        self.0.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        self.0.set_exposure(exposure)
    }
}

impl LineSensor for Driver {
    type Error = LineError;

    fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, LineError> {
        self.0.capture(line)
    }

    fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, LineError> {
        self.0.next_line(line)
    }
}

pub(crate) type LineError = Error<GpioError<Fault, Fault>>;

/// Samples a channel.
pub(crate) type Convert = Box<dyn FnMut(u8) -> Result<u16, Fault>>;
/// Gives the time in nanoseconds.
pub(crate) type Now = Box<dyn FnMut() -> u64>;

/// The codes between which a line lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Levels {
    pub(crate) dark: u16,
    /// The lowest code that cannot be trusted.
    pub(crate) saturation: u16,
}

impl Levels {
    pub(crate) fn span(self) -> f32 {
        f32::from(self.saturation.saturating_sub(self.dark))
    }

    /// The same span, above another dark level.
    pub(crate) fn moved_to(self, dark: u16) -> Self {
        Self { dark, saturation: dark.saturating_add(self.saturation.saturating_sub(self.dark)) }
    }
}

/// The peripherals, with the pins under their datasheet names.
pub(crate) struct Board {
    pub(crate) outputs: Vec<(&'static str, Output)>,
    /// The chip's SO, TDO or EOS.
    pub(crate) proof: Option<Input>,
    pub(crate) trigger: Input,
    pub(crate) strobe: Output,
    /// The lowest code of one read that cannot be trusted.
    pub(crate) saturation: u16,
    pub(crate) channels: u8,
    pub(crate) convert: Convert,
    pub(crate) delay: Box<dyn DelayNs>,
    pub(crate) clock: Now,
}

impl Board {
    /// Takes the pin that drives the chip's input `name`. One that is not wired does nothing.
    pub(crate) fn output(&mut self, name: &str) -> Output {
        match self.outputs.iter().position(|output| output.0 == name) {
            Some(at) => self.outputs.swap_remove(at).1,
            None => Output::unwired(),
        }
    }

    pub(crate) fn drive<T, P>(
        self,
        pins: P,
        timing: T,
        (trigger, strobe): (Option<Trigger>, Option<Strobe>),
    ) -> Result<Driver, ConfigError>
    where
        T: Protocol + Clone + 'static,
        P: PinSet<Error = Fault> + PinsFor<T> + 'static,
    {
        let adc = adc::channels_from_fn(self.channels, self.convert);
        let sensor = Sensor::new(pins, adc, Delay(self.delay), timing);
        let mut sensor =
            sensor.with_clock(leaping(self.clock)).with_sync_pins(self.trigger, self.strobe);
        sensor.set_trigger(trigger)?;
        sensor.set_strobe(strobe)?;
        Ok(Driver::new(sensor))
    }
}

/// What a pin or a converter said when it failed.
pub(crate) struct Fault(String);

impl Fault {
    pub(crate) fn of(error: impl fmt::Debug) -> Self {
        Self(format!("{error:?}"))
    }
}

/// The drivers show a peripheral's error through `Debug`.
impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl digital::Error for Fault {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

/// An output pin. It fails after Ctrl-C, which ends even a line that would take an hour.
pub(crate) struct Output(Box<dyn FnMut(bool) -> Result<(), Fault>>);

impl Output {
    pub(crate) fn new(mut pin: impl OutputPin + 'static, inverted: bool) -> Self {
        Self(Box::new(move |high| {
            uninterrupted()?;
            pin.set_state((high != inverted).into()).map_err(Fault::of)
        }))
    }

    /// One that still works after Ctrl-C, since a lamp must go off.
    pub(crate) fn for_lamp(mut pin: impl OutputPin + 'static, inverted: bool) -> Self {
        Self(Box::new(move |high| pin.set_state((high != inverted).into()).map_err(Fault::of)))
    }

    pub(crate) fn unwired() -> Self {
        Self(Box::new(|_| Ok(())))
    }
}

impl ErrorType for Output {
    type Error = Fault;
}

impl OutputPin for Output {
    fn set_low(&mut self) -> Result<(), Fault> {
        self.0(false)
    }

    fn set_high(&mut self) -> Result<(), Fault> {
        self.0(true)
    }
}

/// An input pin. It fails after Ctrl-C, which ends a wait for the trigger.
pub(crate) struct Input(Box<dyn FnMut() -> Result<bool, Fault>>);

impl Input {
    pub(crate) fn new(mut pin: impl InputPin + 'static, inverted: bool) -> Self {
        Self(Box::new(move || {
            uninterrupted()?;
            pin.is_high().map(|high| high != inverted).map_err(Fault::of)
        }))
    }

    pub(crate) fn unwired() -> Self {
        Self(Box::new(|| Ok(false)))
    }
}

impl ErrorType for Input {
    type Error = Fault;
}

impl InputPin for Input {
    fn is_high(&mut self) -> Result<bool, Fault> {
        self.0()
    }

    fn is_low(&mut self) -> Result<bool, Fault> {
        self.0().map(|high| !high)
    }
}

fn uninterrupted() -> Result<(), Fault> {
    if interrupt::requested() { Err(Fault("interrupted".into())) } else { Ok(()) }
}

/// A clock that leaps ahead at Ctrl-C, which ends a pause in which the driver watches the trigger.
fn leaping(mut clock: Now) -> Now {
    Box::new(move || {
        clock() + if interrupt::requested() { nanoseconds(BEYOND_ANY_WAIT) } else { 0 }
    })
}

/// A delay that Ctrl-C cuts short. No pin moves after that, so no minimum time is broken.
struct Delay(Box<dyn DelayNs>);

impl DelayNs for Delay {
    fn delay_ns(&mut self, mut ns: u32) {
        while ns > 0 && !interrupt::requested() {
            let part = ns.min(200_000_000);
            self.0.delay_ns(part);
            ns -= part;
        }
    }
}

pub(crate) fn converter(mut adc: impl Channels + 'static) -> impl FnMut(u8) -> Result<u16, Fault> {
    move |channel| adc.sample_channel(channel).map_err(Fault::of)
}
