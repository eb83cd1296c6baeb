//! The driver that every chip shares.

use core::time::Duration;

use crate::clock::Clock;
use crate::engine::Engine;
use crate::gpio::{Gpio, Latency, PinSet, PinsFor};
use crate::rule::ConfigError;
use crate::waveform::{Operation, Protocol, SPARE};
use crate::{Error, LineInfo, Schedule};

mod poll;
mod script;
mod state;
mod traits;

#[path = "."]
mod blocking {
    use bisync2::synchronous::bisync;

    use crate::engine::Engine;

    pub(super) mod front;
}

#[cfg(feature = "async")]
#[path = "."]
#[allow(clippy::duplicate_mod)]
mod awaiting {
    use bisync2::asynchronous::bisync;

    use crate::engine::AsyncEngine as Engine;

    pub(super) mod front;
}

pub(crate) use state::check_length;
use state::{Chip, Driver, Pending};
#[cfg(feature = "async")]
pub use traits::AsyncLineSensor;
pub use traits::{LineSensor, SensorSettings};

/// A chip with the timing `P`, driven by the engine `E`. Each driver crate names its own.
///
/// To keep one in a struct, make that generic over [`LineSensor`], or name the type in full:
/// `Tsl1410r<Gpio<Pins<Clk, Si>, MyAdc, MyDelay, MyClock>>`. A closure's type has no name, so
/// implement [`Adc`](crate::adc::Adc) and [`Clock`] for types of your own there.
///
/// After an error, or a future that was dropped, the next line starts with a reset and is right.
#[derive(Debug)]
pub struct Sensor<P, E> {
    driver: Driver<P>,
    engine: E,
}

/// Which kind of line to [`start`](Sensor::start).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Request {
    /// That of [`Sensor::capture`].
    Capture,
    /// That of [`Sensor::next_line`].
    NextLine,
}

impl<P, Pins: PinsFor<P> + PinSet, A, D> Sensor<P, Gpio<Pins, A, D>> {
    /// A sensor on GPIO pins. No pin moves until the first line.
    ///
    /// All pins share one error type. `adc` is one of the [adapters](crate::adc): a bare closure
    /// needs [`from_fn`](crate::adc::from_fn) around it, or the sensor will have no `capture`.
    pub fn new(pins: Pins, adc: A, delay: D, timing: P) -> Self {
        Self::with_engine(Gpio::new(pins, adc, delay), timing)
    }

    /// Adds a monotonic clock, so that exposures are timed and measured, not bounded from below.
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

impl<P: Protocol, E: Engine> Sensor<P, E> {
    /// Discards old charge, exposes one line and reads it. The exposure does not depend on when
    /// the sensor was last read.
    pub fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>> {
        blocking::front::acquire(self, Request::Capture, line)
    }

    /// Reads the next line of a stream, starting one if need be. Where the chip can, it exposes
    /// the following line meanwhile; a caller that is late for that one sees
    /// [`OVERRUN`](crate::Flags::OVERRUN) or [`GAP`](crate::Flags::GAP).
    pub fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>> {
        blocking::front::acquire(self, Request::NextLine, line)
    }

    /// Carries out one of the operations that the chip's crate offers. It ends any stream.
    pub fn run<O: Operation<P>>(
        &mut self,
        operation: &mut O,
    ) -> Result<O::Output, Error<E::Error>> {
        blocking::front::run(self, operation)
    }
}

/// Async. Each future may be dropped at any await.
#[cfg(feature = "async")]
impl<P: Protocol, E: crate::engine::AsyncEngine> Sensor<P, E> {
    /// The async twin of [`capture`](Self::capture).
    pub async fn capture_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>> {
        awaiting::front::acquire(self, Request::Capture, line).await
    }

    /// The async twin of [`next_line`](Self::next_line).
    pub async fn next_line_async(&mut self, line: &mut [u16]) -> Result<LineInfo, Error<E::Error>> {
        awaiting::front::acquire(self, Request::NextLine, line).await
    }

    /// The async twin of [`run`](Self::run).
    pub async fn run_async<O: Operation<P>>(
        &mut self,
        operation: &mut O,
    ) -> Result<O::Output, Error<E::Error>> {
        awaiting::front::run(self, operation).await
    }
}

/// Room for the spare values, which costs nothing for a chip that has none.
struct Spare(Option<[u16; SPARE]>);

impl Spare {
    #[inline(always)]
    fn of<P: Protocol>() -> Self {
        Self(P::USES_SPARE.then_some([0; SPARE]))
    }

    #[inline(always)]
    fn values(&mut self) -> &mut [u16] {
        self.0.as_mut().map_or(&mut [], |values| values)
    }
}
