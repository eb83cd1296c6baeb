//! What the driver knows of the chip between lines. It is the same for every engine.

use core::marker::PhantomData;

use super::script::{LineScript, RoundScript};
use crate::engine::{Pass, Record, Waveform};
use crate::rule::{ConfigError, Rule, Unit};
use crate::waveform::{Operation, Protocol};
use crate::{Error, Flags, LineInfo, Nanos};

const LINE_LENGTH: Rule =
    Rule::exactly("the length of the line buffer", Unit::Count, "one element for each pixel");

pub(crate) fn check_length(pixels: usize, line: &[u16]) -> Result<(), ConfigError> {
    LINE_LENGTH.check(pixels as u64, line.len() as u64)
}

/// Which kind of line to [`start`](crate::Sensor::start).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Request {
    /// That of [`Sensor::capture`](crate::Sensor::capture).
    Capture,
    /// That of [`Sensor::next_line`](crate::Sensor::next_line).
    NextLine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Chip {
    /// Whatever plays first sets this, so an error or a dropped future leaves it so.
    Unknown,
    AtRest,
    Streaming,
    /// Streaming, and the exposure has been set since the last line.
    Retimed,
}

/// A line that is under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub(super) pass: Pass,
    reset: bool,
}

/// What `poll` is to carry on with.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pending {
    Nothing,
    Line(Job),
    Round { reset: bool },
}

#[derive(Debug)]
pub(super) struct Driver<P> {
    pub(super) timing: P,
    pub(super) chip: Chip,
    pub(super) pending: Pending,
    sequence: u32,
    /// How often the present exposure has been read.
    reads: u32,
}

impl<P> Driver<P> {
    pub(super) const fn new(timing: P) -> Self {
        Self { timing, chip: Chip::Unknown, pending: Pending::Nothing, sequence: 0, reads: 0 }
    }

    /// Takes the chip's state, which is unknown until something has been played to its end.
    fn take_chip(&mut self) -> Chip {
        self.pending = Pending::Nothing;
        core::mem::replace(&mut self.chip, Chip::Unknown)
    }
}

impl<P: Protocol> Driver<P> {
    pub(super) fn check(&self, line: &[u16]) -> Result<(), ConfigError> {
        check_length(self.timing.pixels(), line)
    }

    pub(super) fn begin_line(&mut self, request: Request) -> Job {
        let chip = self.take_chip();
        let pass = match (request, chip) {
            (Request::Capture, _) => Pass::Once,
            (Request::NextLine, Chip::Streaming) => Pass::Next,
            (Request::NextLine, Chip::Retimed) => Pass::Changed,
            (Request::NextLine, _) => Pass::First,
        };
        if pass != Pass::Next {
            self.reads = 0;
        }
        Job { pass, reset: chip != Chip::AtRest }
    }

    pub(super) fn line_script(&self, job: Job) -> LineScript<'_, P> {
        let stream = job.pass != Pass::Once;
        LineScript { timing: &self.timing, reset: job.reset, stream, read: self.reads }
    }

    pub(super) fn finish_line<E>(
        &mut self,
        job: Job,
        record: &Record,
        line: &mut [u16],
        spare: &[u16],
    ) -> Result<LineInfo, Error<E>> {
        let mut flags = record.flags | self.timing.finish(line, spare, record);
        if !self.timing.is_proven(record) {
            return Err(Error::Unproven);
        }
        let due_ns = self.line_script(job).due_ns();
        let (mut read, mut asked_ns) = (0, self.timing.exposure_ns());
        let mut reads_spanned = self.timing.reads().map_or(1, |(reads, _)| reads);
        self.chip = if job.pass == Pass::Once { Chip::AtRest } else { Chip::Streaming };
        if let (Chip::Streaming, Some((reads, apart_ns))) = (self.chip, self.timing.reads()) {
            read = self.reads.saturating_add(record.missed);
            self.reads = read.saturating_add(1);
            asked_ns = due_ns.unwrap_or(apart_ns.saturating_mul(self.reads.into())).max(apart_ns);
            reads_spanned = self.reads;
            if self.reads >= reads {
                self.chip = Chip::AtRest;
            }
        }
        if self.chip == Chip::Streaming && flags.contains(Flags::TIME_LOST) && due_ns.is_none() {
            // The next exposure may have begun before the jump as well. Reads with times of their
            // own are of use only as a whole set, so they go on, flagged.
            self.chip = Chip::Unknown;
        }
        let rounding = Nanos::ns(self.timing.rounding().as_ns().saturating_mul(reads_spanned));
        flags |= record.overrun(asked_ns, rounding);
        flags.set(Flags::GAP, record.missed > 0);
        let sequence = self.sequence.wrapping_add(record.missed);
        self.sequence = sequence.wrapping_add(1);
        let Record { opened_ns: timestamp_ns, exposure_ns, missed, lit, .. } = *record;
        Ok(LineInfo { timestamp_ns, exposure_ns, sequence, missed, read, flags, lit })
    }

    /// Checks `operation`, and says whether the chip must be reset before its first round.
    pub(super) fn begin_operation<O: Operation<P>>(
        &mut self,
        operation: &mut O,
    ) -> Result<bool, ConfigError> {
        operation.begin(&self.timing)?;
        Ok(match self.take_chip() {
            Chip::Unknown => true,
            Chip::AtRest => false,
            Chip::Streaming | Chip::Retimed => !O::FOLLOWS_A_STREAM,
        })
    }

    pub(super) fn round_script<O: Operation<P>>(
        &self,
        operation: &O,
        reset: bool,
    ) -> RoundScript<'_, P, O> {
        let round = operation.round();
        RoundScript { timing: &self.timing, reset, round, operation: PhantomData }
    }

    pub(super) fn finish_round<O: Operation<P>, E>(
        &mut self,
        operation: &mut O,
        record: &Record,
    ) -> Result<Option<O::Output>, Error<E>> {
        if O::PROVEN && !self.timing.is_proven(record) {
            return Err(Error::Unproven);
        }
        let output = operation.finish(&self.timing, record);
        if output.is_some() {
            operation.retime(&mut self.timing);
            if O::LEAVES_AT_REST {
                self.chip = Chip::AtRest;
            }
        }
        Ok(output)
    }
}
