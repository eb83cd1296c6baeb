//! The lines that an instrument sends.

use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use linescan_core::{Flags, Schedule};
use linescan_instrument::stream::{LineFacts, Reader, block_bytes};

use super::loan::Loan;
use crate::interrupt;
use crate::port::State;
use crate::quantity::seconds;
use crate::source::contract::{Feed, Missed, Taken};

/// The instrument's number for a scan that the sensor did not confirm.
const UNPROVEN: i16 = 101;

pub(super) struct Remote {
    loan: Loan,
    state: State,
    reader: Reader<Vec<u8>>,
    /// How many lines of a stream are still wanted, or None if they are taken one by one.
    wanted: Option<u64>,
    is_streaming: bool,
    /// Whether a block was damaged on its way since the last line.
    is_after_damage: bool,
    /// Whether one was since the stream began, which will thus end early.
    is_short: bool,
    /// The instrument's time at the first line.
    start: Option<Duration>,
}

impl Remote {
    pub(super) fn new(loan: Loan, state: State, wanted: Option<u64>) -> Self {
        let reader = Reader::new(vec![0; block_bytes(state.pixels)]);
        let (is_streaming, is_after_damage, is_short, start) = Default::default();
        Self { loan, state, reader, wanted, is_streaming, is_after_damage, is_short, start }
    }

    fn ask_for_line(&mut self) -> Result<()> {
        match self.wanted.map(u32::try_from) {
            None => self.loan.link.send(":READ:LINE?"),
            Some(_) if std::mem::replace(&mut self.is_streaming, true) => Ok(()),
            Some(Ok(count)) => self.loan.link.send(&format!(":STR? {count}")),
            Some(Err(_)) => self.loan.link.send(":STR?"),
        }
    }

    /// How long a line may take, unless that is up to a trigger or to auto-exposure.
    fn patience(&self) -> Option<Duration> {
        let State { settings, schedule, .. } = &self.state;
        // A first line also takes a reset and the flushes, on hardware that is not ideal.
        let scans = 4 + u32::from(settings.flushes.unwrap_or(0)) + 2 * u32::from(settings.fowler);
        let scan = schedule.line_period().max(schedule.exposure());
        let line = scan.saturating_mul(scans).saturating_add(self.loan.link.patience);
        let is_bounded = !settings.uses_trigger() && !settings.auto_exposure;
        is_bounded.then(|| line.saturating_mul(settings.average.into()))
    }

    /// The next block's facts, or None if it has no line.
    fn block(&mut self, line: &mut [u16]) -> Result<Option<LineFacts>> {
        let (patience, skipped) = (self.patience(), self.reader.skipped());
        let (link, mut heard) = (&mut self.loan.link, Instant::now());
        let facts = loop {
            ensure!(!interrupt::requested(), "interrupted");
            let mut rest = link.received.as_slice();
            let block = self.reader.push(&mut rest);
            link.received.drain(..link.received.len() - rest.len());
            match (block, patience) {
                (Some(block), _) if block.is_end() => break None,
                (Some(block), _) => {
                    let (found, expected) = (block.pixels().len(), line.len());
                    ensure!(found == expected, "it has {found} pixels, and not {expected}");
                    line.iter_mut().zip(block.pixels()).for_each(|(place, code)| *place = code);
                    break Some(block.facts());
                }
                (None, _) if link.receive()? => heard = Instant::now(),
                (None, Some(most)) if heard.elapsed() > most => return Err(link.silence(most)),
                (None, _) => {}
            }
        };
        // The end of the line of a text answer may come before a block.
        self.is_after_damage |= self.reader.skipped() - skipped > 2;
        self.is_short |= self.is_after_damage;
        Ok(facts)
    }

    fn next(&mut self, line: &mut [u16]) -> Result<Result<Taken, Missed>> {
        loop {
            self.ask_for_line()?;
            if let Some(facts) = self.block(line)? {
                return Ok(Ok(self.taken(facts)));
            }
            self.is_streaming = false;
            match self.loan.link.complaints()?.into_iter().next() {
                Some(complaint) => {
                    let was_read = complaint.number == UNPROVEN && self.fetch(line).is_ok();
                    return Ok(Err(Missed { cause: complaint.text, was_read }));
                }
                None if std::mem::take(&mut self.is_short) && self.wanted.is_some() => {}
                None => bail!("the instrument sent no line, and gives no reason"),
            }
        }
    }

    fn taken(&mut self, mut facts: LineFacts) -> Taken {
        if std::mem::take(&mut self.is_after_damage) {
            facts.flags |= Flags::GAP;
            facts.missed = facts.missed.saturating_add(1);
        }
        self.wanted = self.wanted.map(|wanted| wanted.saturating_sub(1));
        facts.timestamp =
            facts.timestamp.saturating_sub(*self.start.get_or_insert(facts.timestamp));
        Taken { info: facts.info(), missed: facts.missed, is_lit: facts.is_lit }
    }

    /// The pixels of a line that failed.
    fn fetch(&mut self, line: &mut [u16]) -> Result<()> {
        let bytes = self.loan.link.ask_block(":FETC?")?;
        ensure!(bytes.len() == 2 * line.len(), "the instrument holds no line");
        for (place, code) in line.iter_mut().zip(bytes.chunks_exact(2)) {
            *place = u16::from_le_bytes([code[0], code[1]]);
        }
        Ok(())
    }
}

impl Feed for Remote {
    fn take(&mut self, line: &mut [u16]) -> Result<Taken, Missed> {
        self.next(line).map_err(|error| Missed { cause: format!("{error:#}"), was_read: false })?
    }

    fn schedule(&self) -> Schedule {
        self.state.schedule
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<()> {
        if exposure != self.state.schedule.exposure() {
            self.loan.link.command(&format!(":EXP {}", seconds(exposure)))?;
            self.state.schedule = self.loan.link.schedule()?;
        }
        Ok(())
    }

    fn close(mut self: Box<Self>) -> Vec<anyhow::Error> {
        Vec::from_iter(self.loan.give_back().err())
    }
}
