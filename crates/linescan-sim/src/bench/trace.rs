//! Streams the pins to a Value Change Dump.

use std::io::{self, BufWriter, Write};

use vcd::{IdCode, SimulationCommand, TimescaleUnit, Writer};

use crate::Time;

/// A dump in nanoseconds. A write error ends it, and waits for [`finish`](Self::finish).
pub(super) struct Trace {
    writer: Writer<BufWriter<Box<dyn Write>>>,
    pins: Vec<IdCode>,
    sample: IdCode,
    sampling: bool,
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
    ) -> io::Result<Self> {
        let mut writer = Writer::new(BufWriter::new(sink));
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(&part.replace(' ', "_"))?;
        let pins = levels.clone().map(|(name, _)| writer.add_wire(1, name));
        let pins = pins.collect::<io::Result<Vec<_>>>()?;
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
        Ok(Self { writer, pins, sample, sampling: false, ns: now.as_ns(), result: Ok(()) })
    }

    pub(super) fn edge(&mut self, time: Time, pin: usize, high: bool) {
        self.change(time, self.pins[pin], high);
    }

    /// Raises SAMPLE for a nanosecond. Samples of one instant share a pulse.
    pub(super) fn sample(&mut self, time: Time) {
        if !self.sampling || time.as_ns() > self.ns {
            self.change(time, self.sample, true);
            self.sampling = true;
        }
    }

    pub(super) fn finish(mut self, time: Time) -> io::Result<()> {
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
