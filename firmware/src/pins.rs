//! The GPIOs on the board's edge, by their numbers.

use core::fmt;

use embassy_rp::gpio::{Drive, Pull, SlewRate};
use embassy_rp::peripherals::PIO0;
use linescan_core::gpio::PinNumbers;
use linescan_instrument::{Settings, Wiring};
use linescan_pio::Via;

pub type Pin = embassy_rp::pio::Pin<'static, PIO0>;

/// GPIO 0 to 22. The board itself uses 23, 24, 25 and 29, and 26 to 28 are the ADC's.
pub const DIGITAL: usize = 23;
/// The ADC's inputs 0 to 2. Its fourth measures the board's supply.
pub const ANALOG: usize = 3;
pub const ADC_BITS: u8 = 12;

/// Wiring that a Pico does not have.
#[derive(Clone, Copy, Debug)]
pub enum Unwirable {
    Gpio(u8),
    Input(u8),
    Bits(u8),
    Twice,
}

impl fmt::Display for Unwirable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gpio(gpio) => write!(f, "GPIO {gpio} cannot be used; choose from 0 to 22"),
            Self::Input(input) => {
                write!(f, "a Pico has no ADC input {input}; 0 to 2 are on GPIO 26 to 28")
            }
            Self::Bits(bits) => write!(f, "the on-chip ADC has {ADC_BITS} bits, not {bits}"),
            Self::Twice => f.write_str("a GPIO or an ADC input is used twice"),
        }
    }
}

/// The pins that the SPI converter does not hold. One that no engine drives is an input with a
/// pull-down, as after a reset, unless that would light a lamp.
pub struct Header([Option<Pin>; DIGITAL]);

impl Header {
    pub fn new(pins: [Pin; DIGITAL]) -> Self {
        Self(pins.map(|mut pin| {
            pin.set_pull(Pull::Down);
            // embassy leaves it at 2 mA, and a CCD's gate is a load of hundreds of picofarads.
            pin.set_drive_strength(Drive::_12mA);
            Some(pin)
        }))
    }

    /// Pulls this GPIO up, and all others down.
    pub fn pull_up(&mut self, gpio: Option<u8>) {
        for pin in self.0.iter_mut().flatten() {
            pin.set_pull(if Some(pin.pin()) == gpio { Pull::Up } else { Pull::Down });
        }
    }

    pub fn get(&self, gpio: u8) -> Option<&Pin> {
        self.0.get(usize::from(gpio))?.as_ref()
    }

    /// Takes all of the pins, or none.
    pub fn take(&mut self, gpios: [u8; 3]) -> Result<[Pin; 3], Unwirable> {
        gpios.into_iter().try_for_each(check)?;
        match gpios.map(|gpio| self.0[usize::from(gpio)].take()) {
            [Some(first), Some(second), Some(third)] => Ok([first, second, third]),
            some => {
                some.into_iter().flatten().for_each(|pin| self.put_back(pin));
                Err(Unwirable::Twice)
            }
        }
    }

    pub fn put_back(&mut self, mut pin: Pin) {
        pin.set_slew_rate(SlewRate::Slow);
        let gpio = usize::from(pin.pin());
        self.0[gpio] = Some(pin);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Pin> {
        self.0.iter().flatten()
    }
}

fn check(gpio: u8) -> Result<(), Unwirable> {
    if usize::from(gpio) < DIGITAL { Ok(()) } else { Err(Unwirable::Gpio(gpio)) }
}

/// The pins of the sensor, its trigger and its lamp. All of a [`Header`]'s belong to the PIO
/// already, so their numbers will do.
#[derive(Clone, Copy)]
pub struct SensorPins {
    outputs: [Option<u8>; 8],
    proof: Option<u8>,
    pub trigger: Option<u8>,
    pub strobe: Option<u8>,
}

impl SensorPins {
    pub fn new(settings: &Settings) -> Result<Self, Unwirable> {
        let Wiring { outputs, proof, trigger, strobe, .. } = settings.wiring;
        let trigger = settings.uses_trigger().then_some(trigger);
        let strobe = settings.uses_strobe().then_some(strobe);
        outputs.into_iter().chain([proof, trigger, strobe]).flatten().try_for_each(check)?;
        Ok(Self { outputs, proof, trigger, strobe })
    }
}

impl PinNumbers<Via<PIO0>> for SensorPins {
    fn output(&self, pin: u8) -> Option<u8> {
        *self.outputs.get(usize::from(pin))?
    }

    fn input(&self) -> Option<u8> {
        self.proof
    }
}
