//! The sensor, and all that can be done with it without moving a pin.

use core::time::Duration;

use super::state::{Chip, Driver, Pending};
use crate::Schedule;
use crate::clock::Clock;
use crate::gpio::{Gpio, Latency, PinSet, PinsFor};
use crate::rule::ConfigError;
use crate::waveform::Protocol;

/// A chip with the timing `P`, driven by the engine `E`. Each driver crate names its own.
///
/// To keep one in a struct, make that generic over [`LineSensor`](crate::LineSensor), or name the
/// type in full:
/// `Tsl1410r<Gpio<Pins<Clk, Si>, MyAdc, MyDelay, MyClock>>`. A closure's type has no name, so
/// use function pointers there, or implement [`Adc`](crate::adc::Adc) and [`Clock`] for types of
/// your own.
///
/// After an error, or a future that was dropped, the next line starts with a reset and is right.
#[derive(Debug)]
pub struct Sensor<P, E> {
    pub(super) driver: Driver<P>,
    pub(super) engine: E,
}

impl<P, Pins: PinsFor<P> + PinSet, A, D> Sensor<P, Gpio<Pins, A, D>> {
    /// A sensor on GPIO pins. No pin moves until the first line.
    ///
    /// All pins share one error type. `adc` is one of the [adapters](crate::adc): a bare closure
    /// needs [`from_fn`](crate::adc::from_fn) around it, or the sensor will have no `capture`.
    pub fn new(pins: Pins, adc: A, delay: D, timing: P) -> Self {
        Self::with_engine(Gpio::new(pins, adc, delay), timing)
    }

    /// Adds a clock, so that exposures are timed and measured, not bounded from below.
    /// [`Counter`](crate::clock::Counter) makes one of any hardware timer.
    pub fn with_clock<C: Clock>(self, clock: C) -> Sensor<P, Gpio<Pins, A, D, C>> {
        let mut sensor = Sensor { driver: self.driver, engine: self.engine.with_clock(clock) };
        sensor.stop();
        sensor
    }
}

impl<P, Pins, A, D, C> Sensor<P, Gpio<Pins, A, D, C>> {
    /// Declares how slow the board is, so that the waits which this covers are skipped.
    pub fn with_latency(mut self, latency: Latency) -> Self {
        self.engine.set_latency(latency);
        self
    }

    /// Gives back the pins, the ADC, the delay and the clock.
    pub fn release(self) -> (Pins, A, D, C) {
        self.engine.release()
    }
}

impl<P, E> Sensor<P, E> {
    /// A sensor on another engine.
    pub const fn with_engine(engine: E, timing: P) -> Self {
        Self { driver: Driver::new(timing), engine }
    }

    /// Gives back the engine.
    pub fn into_engine(self) -> E {
        self.engine
    }

    /// The timing in use.
    pub const fn timing(&self) -> &P {
        &self.driver.timing
    }

    /// Changes the timing. The next line starts with a reset.
    pub fn set_timing(&mut self, timing: P) {
        self.driver.timing = timing;
        self.stop();
    }

    /// Abandons a stream or a polled line. The next line starts with a reset.
    pub fn stop(&mut self) {
        (self.driver.chip, self.driver.pending) = (Chip::Unknown, Pending::Nothing);
    }
}

impl<P: Protocol, E> Sensor<P, E> {
    /// How many pixels a line has.
    pub fn pixels(&self) -> usize {
        self.driver.timing.pixels()
    }

    /// The exposure that is set, its limits, and the line rate on ideal hardware.
    pub fn schedule(&self) -> Schedule {
        self.driver.timing.schedule()
    }

    /// Sets the exposure. A stream goes on, so its next line may have been begun under the old
    /// one: each line reports its own. A line that is being polled is abandoned.
    pub fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        let Driver { timing, chip, pending, .. } = &mut self.driver;
        let changed = timing.with_exposure(exposure)?;
        if let Chip::Streaming | Chip::Retimed = chip {
            *chip = if changed.continues(timing) { Chip::Retimed } else { Chip::Unknown };
        }
        (*timing, *pending) = (changed, Pending::Nothing);
        Ok(())
    }
}
