//! The three GPIO engines behind one `LineSensor`.

use std::cell::Cell;
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use linescan_core::engine::{AsyncEngine, NbEngine};
use linescan_core::gpio::{GpioError, PinSet, PinsFor};
use linescan_core::waveform::Protocol;
use linescan_core::{
    AsyncLineSensor, ConfigError, Error, LineInfo, LineSensor, Request, Schedule, Sensor,
    SensorSettings,
};
use linescan_sim::Bench;

use crate::board::Board;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    Blocking,
    Polled,
    Async,
}

pub(crate) const ENGINES: [Engine; 3] = [Engine::Blocking, Engine::Polled, Engine::Async];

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
    T: Protocol + 'static,
    P: PinSet<Error = linescan_sim::Error> + PinsFor<T> + 'static,
{
    let sensor = Sensor::new(pins, bench.adc(), bench.delay(), timing);
    let sensor = sensor.with_latency(board.latency());
    match (board.engine, board.clock) {
        (Engine::Blocking, false) => Box::new(sensor),
        (Engine::Blocking, true) => Box::new(sensor.with_clock(bench.clock())),
        (Engine::Polled, _) => Driven::new(sensor.with_clock(bench.clock()), bench, polled),
        (Engine::Async, false) => Driven::new(sensor, bench, awaited),
        (Engine::Async, true) => Driven::new(sensor.with_clock(bench.clock()), bench, awaited),
    }
}

type Take<S> = fn(&mut S, &Bench, Request, &mut [u16]) -> Outcome;

/// A superloop that does 40 µs of other work between polls.
fn polled<T: Protocol, E: NbEngine<Error = Fault>>(
    sensor: &mut Sensor<T, E>,
    bench: &Bench,
    request: Request,
    line: &mut [u16],
) -> Outcome {
    sensor.start(request)?;
    nb::block!(sensor.poll(line).inspect_err(|_| bench.advance(Duration::from_micros(40))))
}

fn awaited<T: Protocol, E: AsyncEngine<Error = Fault>>(
    sensor: &mut Sensor<T, E>,
    _bench: &Bench,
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
struct Driven<S> {
    sensor: S,
    bench: Bench,
    take: Take<S>,
}

impl<S> Driven<S> {
    fn new(sensor: S, bench: &Bench, take: Take<S>) -> Box<Self> {
        Box::new(Self { sensor, bench: bench.clone(), take })
    }
}

impl<S: SensorSettings> SensorSettings for Driven<S> {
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

impl<S: SensorSettings> LineSensor for Driven<S> {
    type Error = Error<Fault>;

    fn capture(&mut self, line: &mut [u16]) -> Outcome {
        (self.take)(&mut self.sensor, &self.bench, Request::Capture, line)
    }

    fn next_line(&mut self, line: &mut [u16]) -> Outcome {
        (self.take)(&mut self.sensor, &self.bench, Request::NextLine, line)
    }
}
