//! How a board can fail.

use core::fmt;

use crate::Error;

/// A failure of the board's pins, whose error is `P`, or of its ADC, whose error is `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum GpioError<P, A> {
    /// A pin could not be written or read.
    Pin(P),
    /// A conversion failed.
    Adc(A),
}

impl<P, A> From<GpioError<P, A>> for Error<GpioError<P, A>> {
    fn from(error: GpioError<P, A>) -> Self {
        Self::Engine(error)
    }
}

impl<P: fmt::Debug, A: fmt::Debug> fmt::Display for GpioError<P, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pin(source) => write!(f, "a pin failed: {source:?}"),
            Self::Adc(source) => write!(f, "the ADC failed: {source:?}"),
        }
    }
}

impl<P: fmt::Debug, A: fmt::Debug> core::error::Error for GpioError<P, A> {}
