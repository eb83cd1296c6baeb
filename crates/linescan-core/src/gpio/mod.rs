//! The engines that toggle pins from the CPU: blocking, `nb` and async.
//!
//! They are one type, [`Gpio`], which a driver's `new` builds. What it can do follows from its
//! parts:
//!
//! | Engine | Needs | Gives way |
//! |---|---|---|
//! | Blocking | `DelayNs` and an [ADC](crate::adc) | never |
//! | `nb` | those and a [`Clock`] | in pauses of 100 µs or more |
//! | Async | a delay that is both blocking and async, and an async ADC | in those pauses, and in the ADC |
//!
//! Waits between edges always block, because an executor cannot time them.

use core::fmt;

use embedded_hal::delay::DelayNs;

use crate::Error;
use crate::adc::Channels;
use crate::clock::{Clock, NoClock, OptionalClock};
use crate::engine::{Engine, Log, NbEngine, Pass, Record, Samples, Waveform};

#[cfg(feature = "async")]
mod asynch;
mod board;
mod pacer;
mod pins;
mod train;
mod watch;

#[path = "."]
mod blocking {
    use bisync2::synchronous::bisync;

    use crate::adc::Channels;

    pub(super) mod player;
}

#[cfg(feature = "async")]
#[path = "."]
#[allow(clippy::duplicate_mod)]
mod awaiting {
    use bisync2::asynchronous::bisync;

    use crate::adc::AsyncChannels as Channels;

    pub(super) mod player;
}

#[cfg(feature = "async")]
pub use asynch::Delays;
use blocking::player::advance;
use board::{Board, LONG_PAUSE_NS, State};
pub use pacer::Latency;
pub use pins::{NoPin, Numbered, OptionalInput, OptionalOutput, PinNumbers, PinSet, PinsFor};

/// Plays waveforms on embedded-hal pins.
#[derive(Debug)]
#[repr(C)] // As for `Board`.
pub struct Gpio<P, A, D, C = NoClock> {
    board: Board<P, D, C>,
    adc: A,
}

enum Progress {
    Paused,
    Done,
}

impl<P, A, D> Gpio<P, A, D> {
    pub(crate) fn new(pins: P, adc: A, delay: D) -> Self {
        Self { board: Board { pins, delay, clock: NoClock, state: State::new() }, adc }
    }

    pub(crate) fn with_clock<C>(self, clock: C) -> Gpio<P, A, D, C> {
        let Board { pins, delay, mut state, .. } = self.board;
        // Its times are on another scale.
        state.log = Log::default();
        Gpio { board: Board { pins, delay, clock, state }, adc: self.adc }
    }
}

impl<P, A, D, C> Gpio<P, A, D, C> {
    pub(crate) fn set_latency(&mut self, latency: Latency) {
        self.board.state.pacer.latency = latency;
    }

    /// Gives back the pins, the ADC, the delay and the clock.
    pub fn release(self) -> (P, A, D, C) {
        (self.board.pins, self.adc, self.board.delay, self.board.clock)
    }
}

impl<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock> Engine for Gpio<P, A, D, C> {
    type Error = GpioError<P::Error, A::Error>;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Self::Error>> {
        self.board.begin(waveform.signals(), self.adc.count(), pass)?;
        while let Progress::Paused = advance(self, waveform, samples)? {
            let left_ns = self.board.left_ns();
            self.board.sleep(left_ns);
        }
        Ok(self.board.record())
    }
}

impl<P: PinSet, A: Channels, D: DelayNs, C: Clock> NbEngine for Gpio<P, A, D, C> {
    fn start(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), Error<Self::Error>> {
        Ok(self.board.begin(waveform.signals(), self.adc.count(), pass)?)
    }

    fn poll(
        &mut self,
        waveform: &impl Waveform,
        samples: &mut Samples<'_>,
    ) -> nb::Result<Record, Error<Self::Error>> {
        loop {
            if self.board.state.deadline_ns != 0 {
                match self.board.left_ns() {
                    LONG_PAUSE_NS.. => return Err(nb::Error::WouldBlock),
                    left_ns => self.board.sleep(left_ns),
                }
            }
            if let Progress::Done = advance(self, waveform, samples).map_err(Error::Engine)? {
                return Ok(self.board.record());
            }
        }
    }
}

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
