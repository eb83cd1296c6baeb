//! The talk with one host.

use embedded_hal_async::delay::DelayNs;
use embedded_io_async::{ErrorKind, Read, Write};
use embedded_storage::nor_flash::NorFlash;

use super::answers::Limit;
use super::commands::{self, Action, Command};
use super::lines::Link;
use super::outbox::Outbox;
use super::state::Instrument;
use crate::device::contract::Device;
use crate::error::{Code, Error};
use crate::scpi::header::{Path, is, units};
use crate::scpi::inbox::{End, Inbox, Text};
use crate::scpi::value::Value;
use crate::settings::keys::{AUTO_EXPOSURE, EXPOSURE, KEYS, Key, PINS};
use crate::settings::values::Settings;

/// Settings that follow each other on a line. They are made together, so their order is free.
struct Batch {
    settings: Settings,
    keys: heapless::Vec<&'static str, { KEYS.len() }>,
    /// Whether the value of one could not be read.
    is_spoilt: bool,
}

impl<D: Device, F: NorFlash> Instrument<'_, D, F> {
    /// Carries out the commands of `input` until it ends, and writes their answers to `output`.
    ///
    /// The future may be dropped at any await. The next call begins with no half command and no
    /// stream, and with the settings and the error queue as they were.
    ///
    /// The futures of `read`, `write` and `flush` are dropped whenever a line is done first, so they
    /// must then have moved no bytes. `timer` runs in real time, to give up a block whose sender
    /// has gone.
    ///
    /// # Errors
    ///
    /// If `input` or `output` fails.
    pub async fn serve(
        &mut self,
        input: &mut impl Read,
        output: &mut impl Write,
        timer: &mut impl DelayNs,
    ) -> Result<(), ErrorKind> {
        let outbox = Outbox { output, is_open: false };
        let (mut link, mut text) = (Link { inbox: Inbox::new(input), outbox }, Text::new());
        while let Some(end) = link.inbox.next(&mut text).await? {
            match self.reported(end) {
                Some(End::Block { length }) => {
                    if self.execute(&text, true, &mut link).await? {
                        let received = link.inbox.block(length, self.bytes, timer).await?;
                        let is_whole = self.reported(received).is_some();
                        if is_whole {
                            let saved = self.save_calibration(length);
                            self.reported(saved);
                            continue;
                        }
                    } else {
                        link.inbox.skip_line();
                    }
                }
                Some(End::Line) => drop(self.execute(&text, false, &mut link).await?),
                None => {}
            }
            link.outbox.close().await?;
            // A host that never pauses must not starve the other tasks.
            embassy_futures::yield_now().await;
        }
        Ok(())
    }

    /// Carries out the commands of `text`. If it ends with the head of a block, this says whether
    /// that is a calibration, which is still to be taken.
    async fn execute(
        &mut self,
        text: &str,
        has_block: bool,
        link: &mut Link<'_, impl Read, impl Write>,
    ) -> Result<bool, ErrorKind> {
        let (mut path, mut batch, mut units) = (Path::default(), None, units(text).peekable());
        while let Some(unit) = units.next() {
            let parameters = unit.parameters;
            let command = path.find(&unit, |nodes| commands::find(nodes, unit.is_query));
            let command = command.and_then(|command| {
                let is_right = command.takes_parameters() || parameters.is_empty();
                Code::ExtraParameter.unless(is_right, "the command takes no value").and(Ok(command))
            });
            if !matches!(command, Ok(Command::Set(_))) {
                self.commit(&mut batch);
            }
            let done = match command {
                Ok(Command::Set(key)) if key.header == AUTO_EXPOSURE && is("ONCE", parameters) => {
                    self.commit(&mut batch);
                    self.expose_once(&mut link.inbox).await?
                }
                Ok(Command::Set(key)) => self.stage(key, parameters, &mut batch),
                Ok(Command::Do(Action::PutCalibration)) if has_block && units.peek().is_none() => {
                    return Ok(true);
                }
                Ok(Command::Do(action)) => self.act(action, parameters),
                Ok(Command::Ask(question)) => {
                    let mut answer = Text::new();
                    match self.answer(question, parameters, link.outbox.is_open, &mut answer) {
                        Ok(()) => Ok(link.outbox.answer(answer.as_bytes()).await?),
                        failed => failed,
                    }
                }
                Ok(Command::Fetch(fetch)) => Ok(self.fetch(fetch, parameters, link).await?),
                Err(error) => Err(error),
            };
            self.reported(done);
        }
        self.commit(&mut batch);
        Ok(false)
    }

    /// Adds a setting to the batch. One that is there already, or that asks for a limit under the
    /// settings before it, begins a new batch.
    fn stage(
        &mut self,
        key: &Key,
        parameters: &str,
        open: &mut Option<Batch>,
    ) -> Result<(), Error> {
        let limit = Limit::parse(parameters).ok().filter(|_| key.header == EXPOSURE);
        let is_there = open.as_ref().is_some_and(|batch| batch.keys.contains(&key.header));
        if limit.is_some() || (is_there && key.header != PINS) {
            self.commit(open);
        }
        let batch = open.get_or_insert_with(|| Batch {
            settings: self.settings().clone(),
            keys: heapless::Vec::new(),
            is_spoilt: false,
        });
        if !batch.keys.contains(&key.header) {
            let _ = batch.keys.push(key.header);
        }
        let staged = match limit {
            Some(limit) => self.meter.description().map(|sensor| {
                batch.settings.exposure = Some(limit.of(&sensor.schedule));
                batch.settings.auto_exposure = false;
            }),
            None => (key.set)(&mut batch.settings, parameters),
        };
        batch.is_spoilt |= staged.is_err();
        staged
    }

    fn commit(&mut self, batch: &mut Option<Batch>) {
        if let Some(Batch { settings, is_spoilt: false, .. }) = batch.take() {
            let made = self.configure(&settings);
            self.reported(made);
        }
    }

    /// Lets auto-exposure choose an exposure, and keeps that. If it fails, nothing is changed.
    async fn expose_once(
        &mut self,
        inbox: &mut Inbox<'_, impl Read>,
    ) -> Result<Result<(), Error>, ErrorKind> {
        let before = self.settings().clone();
        if let Err(error) = self.configure(&Settings { auto_exposure: true, ..before.clone() }) {
            return Ok(Err(error));
        }
        let mut trial = Trial { instrument: self, afterwards: before };
        let taken = trial.instrument.single(inbox).await?;
        let (verdict, chosen) = (trial.instrument.meter.verdict, trial.instrument.settings());
        if taken.is_ok() {
            trial.afterwards = Settings { auto_exposure: false, ..chosen.clone() };
        }
        drop(trial);
        Ok(taken.map(|_| self.meter.verdict = verdict))
    }
}

/// Ends a trial of other settings when its wait is left in any way.
struct Trial<'i, 'a, D: Device, F: NorFlash> {
    instrument: &'i mut Instrument<'a, D, F>,
    afterwards: Settings,
}

impl<D: Device, F: NorFlash> Drop for Trial<'_, '_, D, F> {
    fn drop(&mut self) {
        let made = self.instrument.configure(&self.afterwards);
        self.instrument.reported(made);
    }
}
