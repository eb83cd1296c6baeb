//! Things that go wrong on purpose.

use std::fmt;
use std::time::Duration;

use embedded_hal::digital;

/// A fault to [inject](crate::Bench::inject). Each strikes once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A pin write or read fails. The pin does not move.
    PinError,
    /// A conversion fails. Nothing is sampled.
    AdcError,
    /// An operation of either kind fails.
    AnyError,
    /// Time passes before an operation, as in an interrupt.
    Stall(Duration),
    /// The [clock](crate::Bench::clock) is set back before an operation, to zero at the most, and
    /// runs on from there.
    ClockBack(Duration),
}

/// The error of every simulated pin and converter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An injected fault struck the pin of this name.
    Pin(&'static str),
    /// An injected fault struck a conversion.
    Adc,
    /// The model has no such analog channel.
    NoChannel(u8),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pin(name) => write!(f, "injected fault on pin {name}"),
            Self::Adc => write!(f, "injected fault in the ADC"),
            Self::NoChannel(channel) => write!(f, "the model has no analog channel {channel}"),
        }
    }
}

impl std::error::Error for Error {}

impl digital::Error for Error {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}
