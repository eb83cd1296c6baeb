//! Why a capture failed.

use core::fmt;

use crate::rule::ConfigError;

/// Why a capture failed. The next one starts afresh and is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The request does not fit the timing or the board. No pin has moved.
    Config(ConfigError),
    /// The chip's SO, TDO or EOS output did not answer as it should. The buffer holds what was
    /// read all the same.
    Unproven,
    /// `poll` was called with nothing started.
    NotStarted,
    /// The engine's own failure, such as that of a pin or the ADC.
    Engine(E),
    /// The trigger did not move within its [timeout](crate::sync::Trigger::timeout).
    NoTrigger,
}

impl<E> From<ConfigError> for Error<E> {
    fn from(error: ConfigError) -> Self {
        Self::Config(error)
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Config(error) => error.fmt(f),
            Self::Unproven => f.write_str(
                "the sensor's SO, TDO or EOS output did not confirm the scan: \
                 check the wiring, the supply and the part number",
            ),
            Self::NotStarted => f.write_str("no capture is under way: call `start` before `poll`"),
            Self::Engine(error) => error.fmt(f),
            Self::NoTrigger => f.write_str("the trigger did not come within its timeout"),
        }
    }
}

impl<E: core::error::Error> core::error::Error for Error<E> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Self::Engine(error) => error.source(),
            _ => None,
        }
    }
}
