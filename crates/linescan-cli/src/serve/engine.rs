//! The GPIO engine on a [`Board`], for whichever sensor the client chooses.

use std::convert::Infallible;

use embedded_hal::digital::{InputPin, OutputPin};
use linescan_core::adc::{Blocking, ChannelsFn, channels_from_fn};
use linescan_core::engine::{AsyncEngine, Cursor, Halt, Pass, Record, Samples, Waveform};
use linescan_core::gpio::{Gpio, GpioError, PinSet, PinsFor, SyncPins};
use linescan_core::sync::SyncSignals;
use linescan_core::waveform::{Flow, Signals, Step, Steps};
use linescan_core::{Error, Sensor};
use linescan_instrument::Part;

use super::trigger::{Replay, TriggerPin};
use super::waits::{Delay, paced};
use crate::board::{Board, Convert, Fault, Input, Now, Output};
use crate::output::remark;
use crate::tally::Tally;

/// A chip's pins, under its driver's numbers. The instrument ignores a proof that is not wired.
struct Pins {
    outputs: Vec<Output>,
    proof: Input,
}

impl<T> PinsFor<T> for Pins {}

impl PinSet for Pins {
    type Error = Fault;

    const OUTPUTS: u16 = u16::MAX;
    const INPUT: bool = true;

    fn write(&mut self, pin: u8, high: bool) -> Result<(), Fault> {
        self.outputs.get_mut(usize::from(pin)).map_or(Ok(()), |pin| pin.set_state(high.into()))
    }

    fn read(&mut self) -> Result<bool, Fault> {
        self.proof.is_high()
    }
}

type Wired = Gpio<SyncPins<Pins, TriggerPin, Output>, Blocking<ChannelsFn<Convert>>, Delay, Now>;

pub(super) struct Engine {
    gpio: Wired,
    /// What the board is a part of, if it is simulated.
    replay: Option<Replay>,
    broken: Tally,
}

impl Engine {
    pub(super) fn new(
        part: Part,
        mut board: Board,
        replay: Option<Replay>,
        is_triggered: bool,
    ) -> Self {
        let outputs = part.outputs().iter().map(|name| board.output(name)).collect();
        let pins = Pins { outputs, proof: board.proof.unwrap_or_else(Input::unwired) };
        let adc = Blocking(channels_from_fn(board.channels, board.convert));
        let bench = replay.as_ref().map(|replay| replay.bench.clone());
        let delay = Delay { own: board.delay, bench, is_watchful: is_triggered };
        let trigger =
            replay.clone().map_or(TriggerPin::Wired(board.trigger), TriggerPin::Simulated);
        // Only the engine is kept, so any timing will do.
        let sensor = Sensor::new(pins, adc, delay, tsl1410r::Config::serial().checked());
        let gpio =
            sensor.with_clock(board.clock).with_sync_pins(trigger, board.strobe).into_engine();
        Self { gpio, replay, broken: Tally::default() }
    }

    /// Tells of each broken rule once. The bench would otherwise keep them, and every scan.
    fn empty_bench(&mut self) {
        let Some(Replay { bench, .. }) = &self.replay else { return };
        bench.take_scans();
        for violation in bench.take_violations() {
            if !self.broken.has(violation.rule.name) {
                remark(
                    "warning",
                    format_args!("the simulated sensor saw a broken rule: {violation}"),
                );
                self.broken.add(violation);
            }
        }
    }
}

impl AsyncEngine for Engine {
    type Error = String;

    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<String>> {
        let mut waveform = Resynced { waveform, sync: waveform.sync() };
        if let (Some(sync), Some(replay)) = (&mut waveform.sync, &self.replay) {
            sync.trigger = sync.trigger.map(|trigger| replay.resume(trigger));
        }
        let play = self.gpio.play(&waveform, pass, samples);
        let played = match &self.replay {
            Some(replay) => paced(&replay.bench, play).await,
            None => play.await,
        };
        self.empty_bench();
        played.map_err(|error| match error {
            Error::Config(refusal) => Error::Config(refusal),
            Error::NoTrigger => self
                .replay
                .as_ref()
                .and_then(Replay::exhaustion)
                .map_or(Error::NoTrigger, Error::Engine),
            failure => Error::Engine(failure.to_string()),
        })
    }
}

impl Halt for Engine {
    type Error = GpioError<Fault, Infallible>;

    fn halt(&mut self) -> Result<(), Self::Error> {
        self.replay.iter().for_each(Replay::end_run);
        self.gpio.halt()
    }
}

/// A waveform whose trigger has another timeout.
struct Resynced<'w, W> {
    waveform: &'w W,
    sync: Option<SyncSignals>,
}

impl<W: Waveform> Waveform for Resynced<'_, W> {
    fn signals(&self) -> Signals {
        self.waveform.signals()
    }

    fn sync(&self) -> Option<SyncSignals> {
        self.sync
    }

    fn idle(&self) -> Option<Step<'_>> {
        self.waveform.idle()
    }

    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        self.waveform.step(cursor)
    }

    fn play<'a>(&'a self, cursor: &mut Cursor, out: &mut impl Steps<'a>) -> Flow {
        self.waveform.play(cursor, out)
    }

    fn resets(&self) -> bool {
        self.waveform.resets()
    }

    fn is_proven(&self, record: &Record) -> bool {
        self.waveform.is_proven(record)
    }

    fn due_ns(&self) -> Option<u64> {
        self.waveform.due_ns()
    }
}
