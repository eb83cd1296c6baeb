//! The blocking and the `nb` engine.

use embedded_hal::delay::DelayNs;

use super::board::Board;
use super::pacer::{Latency, Pacer};
use super::pause::LONG_PAUSE_NS;
use super::player::{Player, Progress};
use super::stopwatch::Stopwatch;
use super::timeline::Timeline;
use super::wiring::{SyncPins, Wiring};
use super::{GpioError, PinSet};
use crate::Error;
use crate::adc::Channels;
use crate::clock::{Clock, NoClock, OptionalClock};
use crate::engine::{Cursor, Engine, Halt, NbEngine, Pass, Record, Samples, Waveform};

/// Plays waveforms on embedded-hal pins.
#[derive(Debug)]
#[repr(C)] // As it was released.
pub struct Gpio<P, A, D, C = NoClock> {
    pub(super) timeline: Timeline<P, D, C>,
    pub(super) adc: A,
    /// Where the next `poll` carries on.
    cursor: Cursor,
}

impl<P, A, D> Gpio<P, A, D> {
    pub(crate) fn new(pins: P, adc: A, delay: D) -> Self {
        let timeline = Timeline::new(pins, delay, Stopwatch::absent(), Pacer::default());
        Self { timeline, adc, cursor: Cursor::START }
    }

    pub(crate) fn with_clock<C: Clock>(self, clock: C) -> Gpio<P, A, D, C> {
        let Board { pins, delay, .. } = self.timeline.board;
        let timeline = Timeline::new(pins, delay, Stopwatch::new(clock), self.timeline.pacer);
        Gpio { timeline, adc: self.adc, cursor: Cursor::START }
    }
}

impl<P, A, D, C> Gpio<P, A, D, C> {
    pub(crate) fn with_sync_pins<T, S>(
        self,
        trigger: T,
        strobe: S,
    ) -> Gpio<SyncPins<P, T, S>, A, D, C>
    where
        P: PinSet,
    {
        let Board { pins, delay, stopwatch, .. } = self.timeline.board;
        let pins = SyncPins::new(pins, trigger, strobe);
        let timeline = Timeline::new(pins, delay, stopwatch, self.timeline.pacer);
        Gpio { timeline, adc: self.adc, cursor: Cursor::START }
    }

    pub(crate) fn set_latency(&mut self, latency: Latency) {
        self.timeline.pacer.latency = latency;
    }

    /// Gives back the pins, the ADC, the delay and the clock.
    pub fn release(self) -> (P, A, D, C) {
        let Board { pins, delay, stopwatch, .. } = self.timeline.board;
        (pins, self.adc, delay, stopwatch.clock)
    }
}

impl<P: Wiring, A: Channels, D: DelayNs, C: OptionalClock> Engine for Gpio<P, A, D, C> {
    type Error = GpioError<P::Error, A::Error>;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Self::Error>> {
        let Self { timeline, adc, .. } = self;
        timeline.begin(waveform, adc.count(), pass, false)?;
        let cursor = &mut pass.cursor();
        loop {
            let progress = Player::new(timeline, adc, samples, None).advance(waveform, cursor);
            // A jump of the clock can break off a wait for the trigger.
            if !P::TRIGGER || !matches!(progress, Ok(Progress::Paused)) {
                progress.inspect_err(|_| timeline.board.pins.darken())?;
                return Ok(timeline.record().map_err(GpioError::Pin)?);
            }
        }
    }
}

impl<P: Wiring, A: Channels, D: DelayNs, C: Clock> NbEngine for Gpio<P, A, D, C> {
    fn start(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), Error<Self::Error>> {
        self.cursor = pass.cursor();
        Ok(self.timeline.begin(waveform, self.adc.count(), pass, true)?)
    }

    fn poll(
        &mut self,
        waveform: &impl Waveform,
        samples: &mut Samples<'_>,
    ) -> nb::Result<Record, Error<Self::Error>> {
        let Self { timeline, adc, cursor } = self;
        // Between polls only the clock tells the time, and its next tick must not come too late.
        let long_pause_ns = LONG_PAUSE_NS + u64::from(timeline.resolution().as_ns());
        let player = Player::new(timeline, adc, samples, Some(long_pause_ns));
        match player.advance(waveform, cursor).inspect_err(|_| timeline.board.pins.darken())? {
            Progress::Paused => Err(nb::Error::WouldBlock),
            Progress::Done => {
                Ok(timeline.record().map_err(|error| Error::Engine(GpioError::Pin(error)))?)
            }
        }
    }
}

impl<P: Wiring, A, D, C> Halt for Gpio<P, A, D, C> {
    type Error = GpioError<P::Error, core::convert::Infallible>;

    fn halt(&mut self) -> Result<(), Self::Error> {
        let pins = &mut self.timeline.board.pins;
        pins.darken();
        pins.take_failure().map_err(GpioError::Pin)
    }
}
