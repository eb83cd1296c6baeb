//! The blocking and the `nb` engine.

use embedded_hal::delay::DelayNs;

use super::board::Board;
use super::pacer::{Latency, Pacer};
use super::player::{Player, Progress};
use super::stopwatch::Stopwatch;
use super::timeline::{LONG_PAUSE_NS, Timeline};
use super::{GpioError, PinSet};
use crate::Error;
use crate::adc::Channels;
use crate::clock::{Clock, NoClock, OptionalClock};
use crate::engine::{Cursor, Engine, NbEngine, Pass, Record, Samples, Waveform};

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
    pub(crate) fn set_latency(&mut self, latency: Latency) {
        self.timeline.pacer.latency = latency;
    }

    /// Gives back the pins, the ADC, the delay and the clock.
    pub fn release(self) -> (P, A, D, C) {
        let Board { pins, delay, stopwatch, .. } = self.timeline.board;
        (pins, self.adc, delay, stopwatch.clock)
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
        let Self { timeline, adc, .. } = self;
        timeline.begin(waveform.signals(), adc.count(), pass)?;
        Player::new(timeline, adc, samples, None).advance(waveform, &mut pass.cursor())?;
        Ok(timeline.record())
    }
}

impl<P: PinSet, A: Channels, D: DelayNs, C: Clock> NbEngine for Gpio<P, A, D, C> {
    fn start(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), Error<Self::Error>> {
        self.cursor = pass.cursor();
        Ok(self.timeline.begin(waveform.signals(), self.adc.count(), pass)?)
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
        match player.advance(waveform, cursor)? {
            Progress::Paused => Err(nb::Error::WouldBlock),
            Progress::Done => Ok(timeline.record()),
        }
    }
}
