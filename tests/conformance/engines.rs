//! The three GPIO engines behind one `LineSensor`.

use std::cell::Cell;
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use linescan_core::adc::{AsyncChannels, Blocking};
use linescan_core::engine::{AsyncEngine, NbEngine};
use linescan_core::gpio::{GpioError, PinSet, PinsFor};
use linescan_core::waveform::Protocol;
use linescan_core::{
    AsyncLineSensor, ConfigError, Error, LineInfo, LineSensor, Request, Schedule, Sensor,
    SensorSettings,
};
use linescan_sim::{Adc, Bench};

use crate::board::{Board, Engine};
use crate::sync::{AllPins, Sync};
use crate::timer::Timer;

type Fault = GpioError<linescan_sim::Error, linescan_sim::Error>;
pub(crate) type Outcome = Result<LineInfo, Error<Fault>>;
pub(crate) type AnySensor = Box<dyn LineSensor<Error = Error<Fault>>>;

/// What a line whose future was dropped returns.
pub(crate) const DROPPED: Outcome = Err(Error::NotStarted);

thread_local! {
    /// How many more awaits the async engine gets before its future is dropped.
    pub(crate) static AWAITS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

pub(crate) fn connect<T, P>(timing: T, pins: P, bench: &Bench, board: &Board) -> AnySensor
where
    T: Protocol + Clone + 'static,
    P: PinSet<Error = linescan_sim::Error> + PinsFor<T> + 'static,
{
    if let Some(sync) = board.sync {
        return connect_synced(timing, AllPins::new(pins), bench, board, sync);
    }
    let (delay, latency) = (board.delay(bench), board.latency());
    let clock = board.timer.map(|timer| timer.clock(bench));
    if board.engine == Engine::Async {
        let adc = EitherAdc { adc: bench.adc(), blocks: board.blocking_adc };
        let sensor = Sensor::new(pins, adc, delay, timing).with_latency(latency);
        return match clock {
            Some(clock) => Driven::new(sensor.with_clock(clock), awaited),
            None => Driven::new(sensor, awaited),
        };
    }
    let sensor = Sensor::new(pins, bench.adc(), delay, timing).with_latency(latency);
    match (board.engine, clock) {
        (_, None) => Box::new(sensor),
        (Engine::Blocking, Some(clock)) => Box::new(sensor.with_clock(clock)),
        (_, Some(clock)) => polled(sensor.with_clock(clock), bench, board),
    }
}

/// Only the blocking engine is built without a clock.
fn connect_synced<T: Protocol + Clone + 'static>(
    timing: T,
    pins: AllPins<T>,
    bench: &Bench,
    board: &Board,
    sync: Sync,
) -> AnySensor {
    macro_rules! synced {
        ($adc:expr $(, $clock:expr)?) => {{
            let sensor = Sensor::new(pins, $adc, board.delay(bench), timing.clone());
            let sensor = sensor.with_latency(board.latency()) $(.with_clock($clock))?;
            let mut sensor = sensor.with_sync_pins(bench.trigger(), sync.lamp(bench));
            sensor.set_timing(sync.timing(timing));
            sensor
        }};
    }
    match (board.engine, board.timer.map(|timer| timer.clock(bench))) {
        (_, None) => Box::new(synced!(bench.adc())),
        (Engine::Blocking, Some(clock)) => Box::new(synced!(bench.adc(), clock)),
        (Engine::Polled, Some(clock)) => polled(synced!(bench.adc(), clock), bench, board),
        (Engine::Async, Some(clock)) if board.blocking_adc => {
            Driven::new(synced!(Blocking(bench.adc()), clock), awaited)
        }
        (Engine::Async, Some(clock)) => Driven::new(synced!(bench.adc(), clock), awaited),
    }
}

fn polled<T: Protocol + 'static, E: NbEngine<Error = Fault> + 'static>(
    sensor: Sensor<T, E>,
    bench: &Bench,
    board: &Board,
) -> AnySensor {
    let longest_round = board.timer.map_or(Duration::MAX, Timer::span) / 4;
    let superloop = Superloop { bench: bench.clone(), round: board.round, longest_round };
    Driven::new(sensor, move |sensor, request, line| superloop.take(sensor, request, line))
}

/// The bench's async converter, or its blocking one behind `adc::Blocking`.
struct EitherAdc {
    adc: Adc,
    blocks: bool,
}

impl AsyncChannels for EitherAdc {
    type Error = linescan_sim::Error;

    fn count(&self) -> u8 {
        self.adc.count()
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, Self::Error> {
        if self.blocks {
            return Blocking(self.adc.clone()).sample_channel(channel).await;
        }
        self.adc.sample_channel(channel).await
    }
}

/// Polls once a round. To get through an hour, it slows down once no pin has moved for 2 s.
struct Superloop {
    bench: Bench,
    round: Duration,
    longest_round: Duration,
}

impl Superloop {
    fn take<T: Protocol, E: NbEngine<Error = Fault>>(
        &self,
        sensor: &mut Sensor<T, E>,
        request: Request,
        line: &mut [u16],
    ) -> Outcome {
        sensor.start(request)?;
        let (mut operations, mut idle) = (0, Duration::ZERO);
        nb::block!(sensor.poll(line).inspect_err(|_| {
            if std::mem::replace(&mut operations, self.bench.operations()) != operations {
                idle = Duration::ZERO;
            }
            let round = if idle.as_secs() < 2 { self.round } else { idle / 1_000 };
            let round = round.min(self.longest_round);
            idle += round;
            self.bench.advance(round);
        }))
    }
}

fn awaited<T: Protocol, E: AsyncEngine<Error = Fault>>(
    sensor: &mut Sensor<T, E>,
    request: Request,
    line: &mut [u16],
) -> Outcome {
    let mut future = pin!(async {
        match request {
            Request::Capture => AsyncLineSensor::capture_async(sensor, line).await,
            _ => AsyncLineSensor::next_line_async(sensor, line).await,
        }
    });
    loop {
        match future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(outcome) => return outcome,
            Poll::Pending if AWAITS_LEFT.replace(AWAITS_LEFT.get().wrapping_sub(1)) == 0 => {
                return DROPPED;
            }
            Poll::Pending => {}
        }
    }
}

/// A sensor whose lines are taken by `take`.
struct Driven<S, F> {
    sensor: S,
    take: F,
}

impl<S, F: Fn(&mut S, Request, &mut [u16]) -> Outcome> Driven<S, F> {
    fn new(sensor: S, take: F) -> Box<Self> {
        Box::new(Self { sensor, take })
    }
}

impl<S: SensorSettings, F> SensorSettings for Driven<S, F> {
    fn pixels(&self) -> usize {
        self.sensor.pixels()
    }

    fn schedule(&self) -> Schedule {
        self.sensor.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        self.sensor.set_exposure(exposure)
    }
}

impl<S: SensorSettings, F: Fn(&mut S, Request, &mut [u16]) -> Outcome> LineSensor for Driven<S, F> {
    type Error = Error<Fault>;

    fn capture(&mut self, line: &mut [u16]) -> Outcome {
        (self.take)(&mut self.sensor, Request::Capture, line)
    }

    fn next_line(&mut self, line: &mut [u16]) -> Outcome {
        (self.take)(&mut self.sensor, Request::NextLine, line)
    }
}
