//! The trigger of a served sensor, which can be awaited.

use std::cell::RefCell;
use std::future::pending;
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::digital::{ErrorType, InputPin};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use linescan_core::sync::Trigger;
use linescan_sim::Bench;

use crate::board::{Fault, Input};
use crate::source::simulator::pulses::{Pulses, Train};

/// A bench on which the pulses begin anew with each run, that is each single line or stream.
#[derive(Clone)]
pub(super) struct Replay {
    pub(super) bench: Bench,
    pulses: Rc<Pulses>,
    /// How long a gate is open, if its pulse has no end.
    gate: Duration,
    run: Rc<RefCell<Option<Run>>>,
}

struct Run {
    began: Duration,
    train: Train,
    /// The train's edges, in the bench's time.
    edges: Vec<Duration>,
}

impl Replay {
    pub(super) fn new(bench: Bench, pulses: Pulses, gate: Duration) -> Self {
        Self { bench, pulses: pulses.into(), gate, run: Rc::default() }
    }

    pub(super) fn now(&self) -> Duration {
        self.bench.now().as_duration()
    }

    /// Begins a run unless one is under way, and gives the trigger that is to be played in it.
    pub(super) fn resume(&self, trigger: Trigger) -> Trigger {
        let begin = || {
            let (began, train) = (self.now(), self.pulses.train(trigger, self.gate));
            Run { began, edges: train.edges().iter().map(|&edge| began + edge).collect(), train }
        };
        self.run.borrow_mut().get_or_insert_with(begin).train.bounded_trigger()
    }

    pub(super) fn end_run(&self) {
        self.run.take();
    }

    /// As [`Train::exhaustion`].
    pub(super) fn exhaustion(&self) -> Option<String> {
        self.run.borrow().as_ref().and_then(|run| run.train.exhaustion(self.now() - run.began))
    }

    /// The level, and the time until it changes if it ever does.
    fn present(&self) -> (bool, Option<Duration>) {
        let (run, now) = (self.run.borrow(), self.now());
        let Some(Run { train, edges, .. }) = &*run else { return (false, None) };
        let passed = edges.partition_point(|&edge| edge <= now);
        (train.rests_high() != (passed % 2 == 1), edges.get(passed).map(|&edge| edge - now))
    }
}

pub(super) enum TriggerPin {
    Wired(Input),
    Simulated(Replay),
}

impl TriggerPin {
    async fn reaches(&mut self, high: bool) -> Result<(), Fault> {
        while self.is_high()? != high {
            match self {
                Self::Wired(_) => embassy_futures::yield_now().await,
                Self::Simulated(replay) => {
                    let Some(left) = replay.present().1 else { return pending().await };
                    let ns = left.as_nanos().try_into().unwrap_or(u32::MAX);
                    replay.bench.delay().delay_ns(ns).await;
                }
            }
        }
        Ok(())
    }

    async fn edge(&mut self, to_high: bool) -> Result<(), Fault> {
        self.reaches(!to_high).await?;
        self.reaches(to_high).await
    }
}

impl ErrorType for TriggerPin {
    type Error = Fault;
}

impl InputPin for TriggerPin {
    fn is_high(&mut self) -> Result<bool, Fault> {
        match self {
            Self::Wired(pin) => pin.is_high(),
            Self::Simulated(replay) => Ok(replay.present().0),
        }
    }

    fn is_low(&mut self) -> Result<bool, Fault> {
        self.is_high().map(|high| !high)
    }
}

impl Wait for TriggerPin {
    async fn wait_for_high(&mut self) -> Result<(), Fault> {
        self.reaches(true).await
    }

    async fn wait_for_low(&mut self) -> Result<(), Fault> {
        self.reaches(false).await
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), Fault> {
        self.edge(true).await
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), Fault> {
        self.edge(false).await
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), Fault> {
        let was_high = self.is_high()?;
        self.reaches(!was_high).await
    }
}
