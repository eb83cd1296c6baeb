//! The commands that wait for lines, while the host may end them.

use core::future::pending;

use embassy_futures::select::{Either, Either3, select, select3};
use embedded_io_async::{ErrorKind, Read, Write};
use embedded_storage::nor_flash::NorFlash;
use linescan_core::Request;

use super::commands::Fetch;
use super::meter::Meter;
use super::outbox::Outbox;
use super::state::Instrument;
use crate::device::contract::Device;
use crate::error::{Code, Error};
use crate::scpi::inbox::{Inbox, Interrupt};
use crate::scpi::value::only;
use crate::store::slots::Item;
use crate::stream::block;
use crate::stream::facts::LineFacts;
use crate::stream::queue::Queue;

/// The two ways between the instrument and its host.
pub(super) struct Link<'a, R, W> {
    pub(super) inbox: Inbox<'a, R>,
    pub(super) outbox: Outbox<'a, W>,
}

/// Halts the sensor when a wait is left in any way, and so puts the lamp out.
struct Running<'m, 'a, D: Device>(&'m mut Meter<'a, D>);

impl<D: Device> Drop for Running<'_, '_, D> {
    fn drop(&mut self) {
        self.0.halt();
    }
}

/// What is due to the host of a stream.
#[derive(Default)]
struct Tally {
    /// How many more lines it wants, if it has said.
    wanted: Option<u32>,
    /// What was lost since the last line that it got.
    lost: LineFacts,
}

impl<D: Device, F: NorFlash> Instrument<'_, D, F> {
    /// Answers with blocks. A failure is queued, and gives an empty block, so that no host is left
    /// waiting.
    pub(super) async fn fetch(
        &mut self,
        fetch: Fetch,
        parameters: &str,
        link: &mut Link<'_, impl Read, impl Write>,
    ) -> Result<(), ErrorKind> {
        match fetch {
            Fetch::Pixels | Fetch::Line => {
                let taken = self.single(&mut link.inbox).await?;
                let is_awaited = !taken.as_ref().is_err_and(|it| it.code == Code::Interrupted);
                let facts = self.reported(taken);
                let line = if facts.is_some() { self.meter.line() } else { &[] };
                match fetch {
                    _ if !is_awaited => Ok(()),
                    Fetch::Pixels => link.outbox.pixels(line, self.bytes).await,
                    _ => framed(&facts.unwrap_or_default(), line, self.bytes, link).await,
                }
            }
            Fetch::Stream => {
                let mut tally = Tally::default();
                let streamed = self.stream(parameters, &mut tally, link).await?;
                self.reported(streamed);
                framed(&tally.lost, &[], self.bytes, link).await
            }
            Fetch::LastPixels => {
                self.reported(Code::Stale.unless(!self.meter.line().is_empty(), "no line is held"));
                link.outbox.pixels(self.meter.line(), self.bytes).await
            }
            Fetch::Calibration => {
                let record = self.store.load(Item::Calibration, self.bytes);
                let record = record.map_err(|error| self.status.report(error));
                link.outbox.block(record.unwrap_or_default()).await
            }
        }
    }

    /// The value, if there is one. An error is queued.
    pub(super) fn reported<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| self.status.report(error)).ok()
    }

    pub(super) async fn single(
        &mut self,
        inbox: &mut Inbox<'_, impl Read>,
    ) -> Result<Result<LineFacts, Error>, ErrorKind> {
        let pixels = match self.meter.description() {
            Ok(sensor) => sensor.pixels,
            Err(error) => return Ok(Err(error)),
        };
        let is_triggered = self.settings().uses_trigger();
        let by = if is_triggered { Interrupt::CommandOrLeaving } else { Interrupt::Abort };
        let running = Running(&mut self.meter);
        match select(running.0.single(pixels), inbox.interruption(by)).await {
            Either::First(taken) => Ok(taken),
            Either::Second(read) => {
                read.map(|()| Err(Code::Interrupted.because("the host ended the wait for a line")))
            }
        }
    }

    /// Sends lines until the host has enough, ends the stream, or a line fails.
    async fn stream(
        &mut self,
        parameters: &str,
        tally: &mut Tally,
        Link { inbox, outbox }: &mut Link<'_, impl Read, impl Write>,
    ) -> Result<Result<(), Error>, ErrorKind> {
        let wanted = (!parameters.is_empty()).then(|| only(parameters)).transpose();
        let pixels;
        (tally.wanted, pixels) = match (wanted, self.meter.description()) {
            (Ok(wanted), Ok(sensor)) => (wanted, sensor.pixels),
            (Err(error), _) | (_, Err(error)) => return Ok(Err(error)),
        };
        let has_an_end = tally.wanted.is_some() && !self.settings().uses_trigger();
        let by = if has_an_end { Interrupt::Command } else { Interrupt::CommandOrLeaving };
        outbox.close().await?;
        let (mut queue, running) = (Queue::new(self.bytes, pixels), Running(&mut self.meter));
        let streamed = loop {
            if tally.wanted == Some(0) {
                break Ok(());
            }
            let send = async {
                match queue.send(outbox.output).await {
                    Ok(()) => pending().await,
                    Err(error) => error,
                }
            };
            let take = running.0.take(Request::NextLine, pixels);
            match select3(send, inbox.interruption(by), take).await {
                Either3::First(error) | Either3::Second(Err(error)) => return Err(error),
                Either3::Second(Ok(())) => break Ok(()),
                Either3::Third(Err(error)) => break Err(error),
                Either3::Third(Ok(facts)) => tally.offer(facts, running.0, &mut queue),
            }
        };
        drop(running);
        queue.send(outbox.output).await?;
        Ok(streamed)
    }
}

impl Tally {
    /// Queues the line that `meter` has just taken, or counts it as lost.
    fn offer(
        &mut self,
        mut facts: LineFacts,
        meter: &Meter<'_, impl Device>,
        queue: &mut Queue<'_>,
    ) {
        facts.miss(core::mem::take(&mut self.lost).missed);
        match queue.push(&facts, meter.line()) {
            Some(()) => self.wanted = self.wanted.map(|wanted| wanted.saturating_sub(1)),
            None => self.lost.miss(facts.missed.saturating_add(meter.settings().average.into())),
        }
    }
}

/// Answers with a block that has the line's facts and a checksum.
async fn framed(
    facts: &LineFacts,
    line: &[u16],
    room: &mut [u8],
    link: &mut Link<'_, impl Read, impl Write>,
) -> Result<(), ErrorKind> {
    link.outbox.answer(block::write(facts, line, room).unwrap_or_default()).await
}
