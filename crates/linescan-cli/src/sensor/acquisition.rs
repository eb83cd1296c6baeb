//! The options that say when a line is exposed, how it is lit, and of how many reads it is made.

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{ValueEnum, value_parser};
use linescan_core::sync::{self, Edge, Strobe, Trigger};

use super::chip::{Chip, Settings};
use crate::quantity::{parse_time, seconds};

#[derive(clap::Args)]
#[command(next_help_heading = "Trigger and strobe")]
pub(crate) struct Acquisition {
    /// Make each line of N reads at the start of the exposure and N at its end. It needs
    /// --mode mrdi, and --exposure is then the time from a read to its partner
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    #[arg(help_heading = "Sensor")]
    fowler: Option<u16>,

    /// Expose at this edge of the TRIGGER pin
    #[arg(long, value_name = "EDGE", ignore_case = true)]
    trigger: Option<Slope>,
    /// What the trigger does [default: edge]
    #[arg(long, value_name = "MODE", ignore_case = true, requires = "trigger")]
    trigger_mode: Option<TriggerMode>,
    /// How many edges of an encoder make a line [default: 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    #[arg(requires = "trigger")]
    trigger_every: Option<u16>,
    /// Answer each edge so much later
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    #[arg(requires = "trigger")]
    trigger_delay: Option<Duration>,
    /// Fail if the trigger does not come within this time [default: wait until Ctrl-C]
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    #[arg(requires = "trigger")]
    trigger_timeout: Option<Duration>,

    /// Switch a lamp with the STROBE pin, while all pixels integrate
    #[arg(long, value_name = "LINES", ignore_case = true)]
    #[arg(num_args = 0..=1, default_missing_value = "on")]
    strobe: Option<Lit>,
    /// Make that a pulse of this length
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    #[arg(requires = "strobe")]
    strobe_width: Option<Duration>,
    /// Begin the pulse so long after the exposure
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    #[arg(requires = "strobe_width")]
    strobe_delay: Option<Duration>,
    /// The level at which the lamp is on [default: high]
    #[arg(long, value_name = "LEVEL", ignore_case = true, requires = "strobe")]
    strobe_polarity: Option<Level>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Slope {
    Rising,
    Falling,
    Off,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum TriggerMode {
    /// Each edge starts one exposure
    Edge,
    /// The exposure lasts as long as the level
    Gate,
    /// Every nth edge ends a line and begins the next
    Encoder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Lit {
    /// Every line
    On,
    /// Every second line, beginning with the first
    Alternate,
    /// None
    Off,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Level {
    High,
    Low,
}

impl Acquisition {
    /// The usual settings of `chip`, with these options. The driver has yet to judge them.
    pub(crate) fn settings(&self, chip: &dyn Chip) -> Result<Settings> {
        ensure!(
            self.fowler.is_none() || chip.reads_repeatedly(),
            "--fowler needs reads that leave the charge: --sensor cmos1421 with --mode mrdi"
        );
        let (trigger, strobe) = (self.trigger()?, self.strobe());
        Ok(Settings { trigger, strobe, fowler: self.fowler, ..Settings::usual(chip) })
    }

    /// Whether the lamp is on while its pin is low, if the options say.
    pub(crate) fn is_strobe_inverted(&self) -> Option<bool> {
        self.strobe_polarity.map(|level| level == Level::Low)
    }

    /// The rest, as an instrument's commands. A trigger or a strobe replaces all of the one it has.
    pub(crate) fn commands(&self) -> Result<Vec<String>> {
        let or_default = |time: Option<Duration>| time.map_or("DEF".into(), seconds);
        let mut commands = Vec::from_iter(self.fowler.map(|pairs| format!(":FOWL {pairs}")));
        if let Some(trigger) = self.trigger()? {
            let (mode, every) = match trigger.mode() {
                sync::Mode::Encoder { every } => ("ENC", every),
                sync::Mode::Gate => ("GATE", 1),
                _ => ("EDGE", 1),
            };
            let slope = if trigger.active_edge() == Edge::Rising { "POS" } else { "NEG" };
            let [delay, timeout] = [self.trigger_delay, self.trigger_timeout].map(or_default);
            commands.push(format!(":TRIG:MODE {mode};SLOP {slope};EVER {every}"));
            commands.push(format!(":TRIG:DEL {delay};TIM {timeout}"));
        } else if self.trigger.is_some() {
            commands.push(":TRIG:MODE OFF".into());
        }
        let [delay, width] = [self.strobe_delay, self.strobe_width].map(or_default);
        commands
            .extend(self.strobe.map(|lit| format!(":STROB:MODE {lit:?};DEL {delay};WIDT {width}")));
        Ok(commands)
    }

    fn trigger(&self) -> Result<Option<Trigger>> {
        let edge = match self.trigger {
            Some(Slope::Rising) => Edge::Rising,
            Some(Slope::Falling) => Edge::Falling,
            Some(Slope::Off) | None => return Ok(None),
        };
        let mode = self.trigger_mode.unwrap_or(TriggerMode::Edge);
        ensure!(
            self.trigger_every.is_none() || mode == TriggerMode::Encoder,
            "--trigger-every needs --trigger-mode encoder"
        );
        let trigger = match mode {
            TriggerMode::Edge => Trigger::edge(edge),
            TriggerMode::Gate => Trigger::gate(edge),
            TriggerMode::Encoder => Trigger::encoder(edge, self.trigger_every.unwrap_or(1)),
        };
        let trigger = trigger.delay(self.trigger_delay.unwrap_or_default());
        Ok(Some(self.trigger_timeout.map_or(trigger, |timeout| trigger.timeout(timeout))))
    }

    fn strobe(&self) -> Option<Strobe> {
        let lit = self.strobe.filter(|&lit| lit != Lit::Off)?;
        let pulse = |width| Strobe::pulse(self.strobe_delay.unwrap_or_default(), width);
        let strobe = self.strobe_width.map_or(Strobe::whole_exposure(), pulse);
        let strobe = if lit == Lit::Alternate { strobe.alternate() } else { strobe };
        Some(if self.is_strobe_inverted() == Some(true) { strobe.active_low() } else { strobe })
    }
}
