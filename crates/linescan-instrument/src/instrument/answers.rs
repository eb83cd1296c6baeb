//! The commands that need no wait.

use core::fmt::{self, Write};
use core::time::Duration;

use embedded_storage::nor_flash::NorFlash;
use linescan_core::Schedule;
use linescan_core::pipeline::Verdict;
use linescan_core::time::nanoseconds;

use super::commands::{Action, Question};
use super::state::{Instrument, MANUFACTURER};
use crate::device::contract::Device;
use crate::error::{Code, Error};
use crate::scpi::number::NANOSECONDS;
use crate::scpi::value::{Choice, Commas, Value, only};
use crate::settings::part::Part;
use crate::store::slots::Item;
use crate::stream::facts::LineFacts;

/// An end of the range of exposures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Limit {
    Least,
    Most,
}

impl Choice for Limit {
    const CHOICES: &[(&str, Self)] = &[("MINimum", Self::Least), ("MAXimum", Self::Most)];
}

impl Limit {
    pub(super) fn of(self, schedule: &Schedule) -> Duration {
        match self {
            Self::Least => schedule.min_exposure(),
            Self::Most => schedule.max_exposure(),
        }
    }
}

impl<D: Device, F: NorFlash> Instrument<'_, D, F> {
    pub(super) fn act(&mut self, action: Action, parameters: &str) -> Result<(), Error> {
        match action {
            Action::Nothing => {}
            Action::ClearStatus => self.status.clear(),
            Action::CompleteOperation => self.status.complete_operation(),
            Action::EnableEvents => self.status.event_enable = only(parameters)?,
            Action::EnableService => self.status.set_service_enable(only(parameters)?),
            Action::Reset => self.configure(&self.settings().reset())?,
            Action::Save => check_register(parameters).and_then(|()| self.save_settings())?,
            Action::Recall => {
                check_register(parameters)?;
                Code::Conflict.unless(self.load_settings()?, "no settings are stored")?;
            }
            Action::DeleteCalibration => self.store.save(Item::Calibration, &[])?,
            Action::PutCalibration => {
                return Err(
                    Code::InvalidBlock.because("the record must be a definite-length block")
                );
            }
        }
        Ok(())
    }

    /// Writes the answer. `has_answer` says that an earlier query of the line has one.
    pub(super) fn answer(
        &mut self,
        question: Question,
        parameters: &str,
        has_answer: bool,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let (settings, sensor) = (self.meter.settings(), || self.meter.description());
        let written = match question {
            Question::Setting(key) => (key.show)(settings, out),
            Question::Identity => {
                let version = env!("CARGO_PKG_VERSION");
                write!(out, "{MANUFACTURER},{},{},{version}", self.model, self.serial)
            }
            Question::IsComplete => out.write_str("1"),
            Question::Events => self.status.take_events().show(out),
            Question::EventEnable => self.status.event_enable.show(out),
            Question::ServiceEnable => self.status.service_enable().show(out),
            Question::StatusByte => self.status.byte(has_answer).show(out),
            Question::SelfTest => self.has_fault().show(out),
            Question::Learn => write!(out, "{settings}"),
            Question::NextError => match self.status.next_error() {
                Some(error) => write!(out, "{},\"{};{error}\"", error.number(), error.code.name()),
                None => out.write_str("0,\"No error\""),
            },
            Question::ErrorCount => write!(out, "{}", self.status.errors()),
            Question::Version => out.write_str("1999.0"),
            Question::Echo => out.write_str(parameters),
            Question::Sensor => write!(out, "\"{}\"", sensor().map_or("NONE", |it| it.name)),
            Question::Catalogue => write!(out, "\"{}\"", Commas(Part::all().map(Part::name))),
            Question::Pixels => write!(out, "{}", sensor().map_or(0, |it| it.pixels)),
            Question::Exposure if parameters.is_empty() => sensor()?.schedule.exposure().show(out),
            Question::Exposure => only::<Limit>(parameters)?.of(&sensor()?.schedule).show(out),
            Question::Verdict => out.write_str(match self.meter.verdict {
                None => "NONE",
                Some(Verdict::Settled) => "SETTLED",
                Some(Verdict::TooBright) => "BRIGHT",
                Some(Verdict::TooDark) => "DARK",
                Some(_) => "ADJUSTING",
            }),
            Question::Clock => settings.clock.or(settings.part.map(Part::usual_clock)).show(out),
            Question::LinePeriod => sensor()?.schedule.line_period().show(out),
            Question::Dark => self.meter.levels().start.show(out),
            Question::Saturation => self.meter.levels().end.show(out),
            Question::Channels => settings.channels().show(out),
            Question::Latency => {
                let none = || Code::Conflict.because("no trigger is set");
                sensor()?.schedule.trigger_latency().ok_or_else(none)?.show(out)
            }
            Question::LastLine => {
                let none = || Code::Stale.because("no line has been taken");
                show_facts(&self.meter.last.ok_or_else(none)?, out)
            }
        };
        written.map_err(|_| Code::TooMuchData.because("the answer is too long"))
    }

    /// Reads all that is stored, and queues what is wrong with it.
    fn has_fault(&mut self) -> bool {
        let tested = [Item::Settings, Item::Calibration]
            .into_iter()
            .try_for_each(|item| self.store.load(item, self.bytes).map(drop));
        tested.map_err(|error| self.status.report(error)).is_err()
    }
}

fn check_register(parameters: &str) -> Result<(), Error> {
    let register: u8 = if parameters.is_empty() { 0 } else { only(parameters)? };
    Code::OutOfRange.unless(register == 0, "the only place for settings is 0")
}

fn show_facts(facts: &LineFacts, out: &mut dyn Write) -> fmt::Result {
    let LineFacts { sequence, missed, read, flags, .. } = facts;
    let lit = u8::from(facts.is_lit);
    let [timestamp, exposure] =
        [facts.timestamp, facts.exposure].map(|time| NANOSECONDS.show(nanoseconds(time)));
    write!(out, "{sequence},{timestamp},{exposure},{missed},{read},{lit},\"{flags}\"")
}
