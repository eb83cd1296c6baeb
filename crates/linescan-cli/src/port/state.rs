//! What an instrument says of itself.

use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use linescan_analysis::record::Record;
use linescan_core::driver::Equations;
use linescan_core::rule::{Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::{Hertz, Schedule};
use linescan_instrument::Settings;

use super::link::Link;
use crate::board::{Levels, STROBE};
use crate::input::text::printable;

/// The most pixels that a line may have.
const MOST_PIXELS: usize = 1 << 20;
const LIMIT: Rule = Rule::at_least("the exposure", Unit::Nanoseconds, "the instrument's limit");

/// The answer to `*IDN?`, without the manufacturer.
pub(crate) struct Identity {
    pub(crate) model: String,
    pub(crate) serial: String,
    pub(crate) version: String,
}

impl Identity {
    /// The model of `linescan serve` without a board.
    pub(crate) const SIMULATOR: &str = "simulator";
}

impl FromStr for Identity {
    type Err = ();

    fn from_str(answer: &str) -> Result<Self, ()> {
        let fields = Vec::from_iter(answer.split(',').map(printable));
        let [_, model, serial, version] = fields.try_into().map_err(drop)?;
        Ok(Self { model, serial, version })
    }
}

/// An instrument that has a sensor, as it is set now.
pub(crate) struct State {
    pub(crate) sensor: String,
    pub(crate) pixels: usize,
    pub(crate) settings: Settings,
    /// Unknown for a sensor that was built into the firmware.
    pub(crate) clock: Option<Hertz>,
    pub(crate) levels: Levels,
    /// The exposure, its limits and the line period.
    pub(crate) schedule: Schedule,
}

impl Link {
    /// The name of the sensor, if one is chosen.
    pub(crate) fn sensor(&mut self) -> Result<Option<String>> {
        let name: String = self.ask(":TYPE?")?;
        Ok((name != "NONE").then(|| printable(&name)))
    }

    pub(crate) fn chosen_sensor(&mut self) -> Result<String> {
        self.sensor()?.with_context(|| {
            let port = &self.address;
            format!(
                "the instrument has no sensor yet: choose one with \
                 `linescan instrument setup --port {port} --sensor PART`"
            )
        })
    }

    pub(crate) fn state(&mut self) -> Result<State> {
        let (sensor, pixels) = (self.chosen_sensor()?, self.ask(":PIX?")?);
        ensure!((1..=MOST_PIXELS).contains(&pixels), "the instrument claims {pixels} pixels");
        let mut settings = Settings::default();
        for command in self.ask::<String>("*LRN?")?.split(';') {
            // Later firmware has settings and sensors that this program does not know.
            let _ = settings.apply(command);
        }
        let clock = self.ask::<String>(":CLOC?")?.parse().ok().map(Hertz::hz);
        let levels = Levels { dark: self.ask(":LEV:DARK?")?, saturation: self.ask(":LEV:SAT?")? };
        // A difference of reads lies on a pedestal, and the instrument's level is that of one read.
        let pedestal = if settings.fowler > 0 { levels.dark } else { 0 };
        let levels = Levels { saturation: levels.saturation.saturating_add(pedestal), ..levels };
        Ok(State { sensor, pixels, settings, clock, levels, schedule: self.schedule()? })
    }

    pub(crate) fn schedule(&mut self) -> Result<Schedule> {
        let mut ns = |query| self.ask_time(query).map(nanoseconds);
        let (least_ns, most_ns) = (ns(":EXP? MIN")?, ns(":EXP? MAX")?);
        let equations = Equations::new(&LIMIT, least_ns, 0, Hertz::hz(0)).at_most(&LIMIT, most_ns);
        Ok(equations.streaming(ns(":PER?")?).schedule(ns(":EXP?")?, None))
    }

    /// The stored calibration, if there is one. It borrows its bytes for the rest of the run.
    pub(crate) fn calibration(&mut self) -> Result<Option<Record<'static>>> {
        let bytes = self.ask_block(":CAL:DATA?")?;
        Ok((!bytes.is_empty()).then(|| Record::open(bytes.leak())).transpose()?)
    }
}

/// An instrument's list of what is inverted, with the strobe in it or not.
pub(crate) fn with_strobe(inverted: &str, is_inverted: bool) -> String {
    let others = inverted.split(',').filter(|pin| ![STROBE, "NONE"].contains(pin));
    let pins = Vec::from_iter(others.chain(is_inverted.then_some(STROBE)));
    if pins.is_empty() { "NONE".into() } else { printable(&pins.join(",")) }
}
