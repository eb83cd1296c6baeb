//! A running simulation: its lines, its trace, and the rules that the model saw broken.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use linescan_core::{Error, Schedule};
use linescan_sim::Bench;

use super::pulses::Train;
use crate::output::file::{Reserved, cannot_write};
use crate::source::contract::{Feed, Missed, Taken};
use crate::source::driven::Driven;
use crate::tally::Tally;

pub(super) struct Simulation {
    driven: Driven,
    bench: Bench,
    pulses: Option<Train>,
    trace: Option<Reserved>,
    broken: Tally,
}

impl Simulation {
    pub(super) fn start(
        driven: Driven,
        bench: Bench,
        pulses: Option<Train>,
        mut trace: Option<Reserved>,
    ) -> Result<Self> {
        if let Some(trace) = &mut trace {
            let started = trace.claim().and_then(|file| bench.start_vcd(file));
            started.with_context(|| cannot_write(trace.path()))?;
        }
        Ok(Self { driven, bench, pulses, trace, broken: Tally::default() })
    }
}

impl Feed for Simulation {
    fn take(&mut self, line: &mut [u16]) -> Result<Taken, Missed> {
        let taken = self.driven.read(line);
        // The bench would otherwise keep every scan.
        self.bench.take_scans();
        self.bench.take_violations().into_iter().for_each(|violation| self.broken.add(violation));
        taken.map_err(|error| {
            let awaited = self.pulses.as_ref().filter(|_| matches!(error, Error::NoTrigger));
            match awaited.and_then(|pulses| pulses.exhaustion(self.bench.now().as_duration())) {
                Some(cause) => Missed { cause, was_read: false },
                None => error.into(),
            }
        })
    }

    fn schedule(&self) -> Schedule {
        self.driven.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<()> {
        self.driven.set_exposure(exposure)
    }

    fn close(mut self: Box<Self>) -> Vec<anyhow::Error> {
        let finish = |trace: &mut Reserved| {
            self.bench
                .finish_vcd()
                .and_then(|()| trace.commit())
                .with_context(|| cannot_write(trace.path()))
                .err()
        };
        let broken = self.broken.to_string();
        let broken = (!broken.is_empty())
            .then(|| anyhow!("the simulated sensor saw broken rules:\n{}", broken.trim_end()));
        self.trace.iter_mut().filter_map(finish).chain(broken).collect()
    }
}
