//! The waveform of a line with a trigger and a strobe. A driver's own steps are in capitals.
//!
//! ```text
//! edge      edge, delay, OPEN, EXPOSE, CLOSE, READ
//! gate      edge, delay, OPEN, release, as long as OPEN took, CLOSE, READ
//! encoder   edge, delay, OPEN; and then for each line: nth edge, delay, CLOSE and OPEN, READ
//! ```

use core::time::Duration;

use super::weave::Weave;
use super::{SyncSignals, Synced};
use crate::engine::Record;
use crate::rule::ConfigError;
use crate::waveform::replay::{self, Resume};
use crate::waveform::{Deadline, Flow, Protocol, Section, Shutter, Signals, Step, Steps};
use crate::{Flags, Nanos, Schedule};

impl<P: Protocol + Clone> Synced<P> {
    fn section<'a, S: Steps<'a>>(
        &'a self,
        section: Section,
        out: &mut Weave<'a, '_, P, S>,
    ) -> Flow {
        use Section::{Next, Open, OpenStream, Read, Reset};
        // A capture is one section here, so that its edges can be counted from the first.
        let (outline, section) = match section {
            Reset => (None, Reset),
            Open => return Ok(()),
            OpenStream if self.streams_captures() => return Ok(()),
            OpenStream => (None, OpenStream),
            Next if !self.streams_captures() => (Some(&self.streamed), Next),
            Read | Next => (Some(&self.captured), Read),
        };
        out.expect(outline);
        if let OpenStream | Read = section {
            out.await_start()?;
        }
        if section == Read {
            self.open(out)?;
        }
        self.played.play(section, &mut 0, out)
    }
}

impl<P: Protocol + Clone> Protocol for Synced<P> {
    const USES_SPARE: bool = P::USES_SPARE;

    fn pixels(&self) -> usize {
        self.played.pixels()
    }

    /// No exposure is too long, if the trigger sets it.
    fn exposure_ns(&self) -> u64 {
        if self.trigger_closes() { u64::MAX } else { self.played.exposure_ns() }
    }

    fn line_period_ns(&self) -> Option<u64> {
        self.played.line_period_ns()
    }

    fn keeps_line_period(&self) -> bool {
        self.played.keeps_line_period()
    }

    fn reads(&self) -> Option<(u32, u64)> {
        self.played.reads()
    }

    fn wait_for_read(&self, read: u32) -> Option<Step<'_>> {
        self.played.wait_for_read(read)
    }

    fn rounding(&self) -> Nanos {
        self.played.rounding()
    }

    fn schedule(&self) -> Schedule {
        self.figures()
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        self.exposing_for(exposure)
    }

    fn continues(&self, earlier: &Self) -> bool {
        self.streams_captures() || self.played.continues(&earlier.played)
    }

    fn signals(&self) -> Signals {
        self.played.signals()
    }

    fn sync(&self) -> Option<SyncSignals> {
        Some(self.signals).filter(|&signals| signals != SyncSignals::default())
    }

    fn shutter(&self) -> Shutter {
        self.played.shutter()
    }

    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        self.played.idle(until, out)
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        replay::next(at, |out| self.section(section, &mut Weave::new(self, out)))
    }

    fn play<'a>(&'a self, section: Section, at: &mut u32, out: &mut impl Steps<'a>) -> Flow {
        let resume = &mut Resume::new(at, out);
        let weave = &mut Weave::new(self, resume);
        let flow = self.section(section, weave);
        if weave.stopped_at_trigger() {
            *at -= 1;
        }
        flow
    }

    fn is_proven(&self, record: &Record) -> bool {
        self.played.is_proven(record)
    }

    fn finish(&self, line: &mut [u16], spare: &[u16], record: &Record) -> Flags {
        self.played.finish(line, spare, record)
    }
}
