//! The traits against which an application can be written for any sensor.

use core::fmt::{Debug, Display};
use core::time::Duration;

use super::Sensor;
use crate::engine::Engine;
use crate::rule::ConfigError;
use crate::waveform::Protocol;
use crate::{Error, LineInfo, Schedule};

/// What [`LineSensor`] and its async twin share: all that moves no pin.
pub trait SensorSettings {
    /// How many pixels a line has.
    fn pixels(&self) -> usize;

    /// The exposure that is set, its limits, and the line rate on ideal hardware.
    fn schedule(&self) -> Schedule;

    /// Sets the exposure, as [`Sensor::set_exposure`] does.
    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError>;
}

/// Any linear image sensor. Lines come in pixel order, and more light reads higher.
pub trait LineSensor: SensorSettings {
    /// Why a line could not be taken, or a setting not be made.
    type Error: Debug + Display + From<ConfigError>;

    /// Takes one line, as [`Sensor::capture`] does.
    fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error>;

    /// Takes the next line of a stream, as [`Sensor::next_line`] does.
    fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error>;
}

/// The async twin of [`LineSensor`].
#[cfg(feature = "async")]
#[allow(async_fn_in_trait)] // Embedded executors need no `Send` bound.
pub trait AsyncLineSensor: SensorSettings {
    /// Why a line could not be taken, or a setting not be made.
    type Error: Debug + Display + From<ConfigError>;

    /// Takes one line, as [`Sensor::capture_async`] does.
    async fn capture_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error>;

    /// Takes the next line of a stream, as [`Sensor::next_line_async`] does.
    async fn next_line_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error>;
}

impl<P: Protocol, E> SensorSettings for Sensor<P, E> {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn schedule(&self) -> Schedule {
        self.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        self.set_exposure(exposure)
    }
}

impl<P: Protocol, E: Engine> LineSensor for Sensor<P, E> {
    type Error = Error<E::Error>;

    fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error> {
        self.capture(line)
    }

    fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error> {
        self.next_line(line)
    }
}

#[cfg(feature = "async")]
impl<P: Protocol, E: crate::engine::AsyncEngine> AsyncLineSensor for Sensor<P, E> {
    type Error = Error<E::Error>;

    async fn capture_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error> {
        self.capture_async(line).await
    }

    async fn next_line_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Self::Error> {
        self.next_line_async(line).await
    }
}

impl<S: SensorSettings + ?Sized> SensorSettings for &mut S {
    fn pixels(&self) -> usize {
        S::pixels(self)
    }

    fn schedule(&self) -> Schedule {
        S::schedule(self)
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        S::set_exposure(self, exposure)
    }
}

impl<S: LineSensor + ?Sized> LineSensor for &mut S {
    type Error = S::Error;

    fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        S::capture(self, line)
    }

    fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        S::next_line(self, line)
    }
}

#[cfg(feature = "async")]
impl<S: AsyncLineSensor + ?Sized> AsyncLineSensor for &mut S {
    type Error = S::Error;

    async fn capture_async(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        S::capture_async(self, line).await
    }

    async fn next_line_async(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        S::next_line_async(self, line).await
    }
}
