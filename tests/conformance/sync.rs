//! A board with a trigger and a lamp.

use std::marker::PhantomData;
use std::ops::Range;
use std::time::Duration;

use linescan_core::gpio::{PinSet, PinsFor};
use linescan_core::sync::{Strobe, Synced, Trigger};
use linescan_core::waveform::Protocol;
use linescan_sim::{Bench, Error, Scene, Time};

/// How a board uses the two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sync {
    pub(crate) trigger: Option<Trigger>,
    pub(crate) strobe: Option<Strobe>,
    pub(crate) exposure: Duration,
}

impl Sync {
    pub(crate) fn timing<T: Protocol + Clone>(&self, timing: T) -> Synced<T> {
        let plain = Synced::new(timing.with_exposure(self.exposure).unwrap());
        plain.with_trigger(self.trigger).unwrap().with_strobe(self.strobe).unwrap()
    }

    /// Wires a lamp that can fill a tenth of a well, and is unlike from pixel to pixel.
    pub(crate) fn lamp(&self, bench: &Bench) -> linescan_sim::Strobe {
        let width = self.strobe.and_then(|strobe| strobe.width_ns()).map(Duration::from_nanos);
        let lamp = Scene::from_fn(|at| 0.02 * (1 + at.pixel % 5) as f64);
        let lamp = lamp.per(width.unwrap_or(self.exposure));
        if self.is_active_low() { bench.active_low_strobe(lamp) } else { bench.strobe(lamp) }
    }

    fn is_active_low(&self) -> bool {
        self.strobe.is_some_and(|strobe| strobe.is_active_low())
    }

    /// The times for which the lamp was on since the last call. It must be off now.
    #[track_caller]
    pub(crate) fn take_flashes(&self, bench: &Bench) -> Vec<Range<Time>> {
        let mut edges = bench.take_edges();
        edges.retain(|edge| edge.pin == "STROBE");
        assert!(edges.len() % 2 == 0, "the lamp was left on");
        assert!(edges.first().is_none_or(|edge| edge.high != self.is_active_low()));
        edges.chunks(2).map(|pair| pair[0].time..pair[1].time).collect()
    }
}

trait AnyPins {
    fn write(&mut self, pin: u8, high: bool) -> Result<(), Error>;
    fn read(&mut self) -> Result<bool, Error>;
}

impl<P: PinSet<Error = Error>> AnyPins for P {
    fn write(&mut self, pin: u8, high: bool) -> Result<(), Error> {
        PinSet::write(self, pin, high)
    }

    fn read(&mut self) -> Result<bool, Error> {
        PinSet::read(self)
    }
}

/// One type for the pins of the chip `T`, so that each engine is compiled once for it. It is right
/// only if all the pins that the timing uses are wired.
pub(crate) struct AllPins<T>(Box<dyn AnyPins>, PhantomData<T>);

impl<T> AllPins<T> {
    pub(crate) fn new(pins: impl PinSet<Error = Error> + 'static) -> Self {
        Self(Box::new(pins), PhantomData)
    }
}

impl<T> PinsFor<T> for AllPins<T> {}

impl<T> PinSet for AllPins<T> {
    type Error = Error;

    const OUTPUTS: u16 = u16::MAX;
    const INPUT: bool = true;

    fn write(&mut self, pin: u8, high: bool) -> Result<(), Error> {
        self.0.write(pin, high)
    }

    fn read(&mut self) -> Result<bool, Error> {
        self.0.read()
    }
}
