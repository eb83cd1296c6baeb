//! Streams the pins to a Value Change Dump.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};

use vcd::{IdCode, SimulationCommand, TimescaleUnit, Writer};

use super::timeline::Timeline;
use crate::Time;

/// A dump in nanoseconds. A write error ends it, and waits for [`finish`](Self::finish).
pub(super) struct Trace {
    writer: Writer<BufWriter<Box<dyn Write>>>,
    pins: Vec<IdCode>,
    sample: IdCode,
    sampling: bool,
    /// The trigger's wire, and its edges that are yet to be written.
    trigger: Option<(IdCode, VecDeque<(Time, bool)>)>,
    /// The last timestamp written.
    ns: u64,
    result: io::Result<()>,
}

impl Trace {
    pub(super) fn new<'a>(
        sink: Box<dyn Write>,
        part: &str,
        now: Time,
        levels: impl Iterator<Item = (&'a str, bool)> + Clone,
        trigger: Option<(&'a str, &Timeline)>,
    ) -> io::Result<Self> {
        let levels = levels.chain(trigger.map(|(name, timeline)| (name, timeline.is_high(now))));
        let mut writer = Writer::new(BufWriter::new(sink));
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(&part.replace(' ', "_"))?;
        let pins = levels.clone().map(|(name, _)| writer.add_wire(1, name));
        let mut pins = pins.collect::<io::Result<Vec<_>>>()?;
        let sample = writer.add_wire(1, "SAMPLE")?;
        writer.upscope()?;
        writer.enddefinitions()?;

        writer.timestamp(now.as_ns())?;
        writer.begin(SimulationCommand::Dumpvars)?;
        for (&id, (_, high)) in pins.iter().zip(levels) {
            writer.change_scalar(id, high)?;
        }
        writer.change_scalar(sample, false)?;
        writer.end()?;
        let trigger = trigger.and_then(|(_, timeline)| {
            Some((pins.pop()?, timeline.after(timeline.edges_by(now)).collect()))
        });
        Ok(Self { writer, pins, sample, sampling: false, trigger, ns: now.as_ns(), result: Ok(()) })
    }

    /// Writes an edge of one of the pins that the dump began with.
    pub(super) fn edge(&mut self, time: Time, pin: usize, high: bool) {
        if let Some(&id) = self.pins.get(pin) {
            self.catch_up(time);
            self.change(time, id, high);
        }
    }

    /// Notes an edge of the trigger, to be written when its time comes.
    pub(super) fn trigger(&mut self, time: Time, high: bool) {
        if let Some((_, edges)) = &mut self.trigger {
            edges.push_back((time, high));
        }
    }

    /// Writes the trigger's edges up to `now`.
    fn catch_up(&mut self, now: Time) {
        while let Some((id, edges)) = &mut self.trigger {
            let Some(&(time, high)) = edges.front().filter(|(time, _)| *time <= now) else { break };
            edges.pop_front();
            let id = *id;
            self.change(time, id, high);
        }
    }

    /// Raises SAMPLE for a nanosecond. Samples of one instant share a pulse.
    pub(super) fn sample(&mut self, time: Time) {
        self.catch_up(time);
        if !self.sampling || time.as_ns() > self.ns {
            self.change(time, self.sample, true);
            self.sampling = true;
        }
    }

    pub(super) fn finish(mut self, time: Time) -> io::Result<()> {
        self.catch_up(time);
        std::mem::replace(&mut self.result, Ok(()))?;
        // Viewers drop the changes of the last timestamp, so one more follows them.
        self.seek(time.as_ns().max(self.ns + 2))?;
        self.writer.flush()
    }

    fn change(&mut self, time: Time, id: IdCode, high: bool) {
        if self.result.is_ok() {
            self.result =
                self.seek(time.as_ns()).and_then(|()| self.writer.change_scalar(id, high));
        }
    }

    fn seek(&mut self, ns: u64) -> io::Result<()> {
        if ns > self.ns && std::mem::take(&mut self.sampling) {
            self.seek(self.ns + 1)?;
            self.writer.change_scalar(self.sample, false)?;
        }
        if ns > self.ns {
            self.ns = ns;
            self.writer.timestamp(ns)?;
        }
        Ok(())
    }
}
