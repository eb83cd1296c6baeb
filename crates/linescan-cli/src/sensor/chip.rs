//! What the tool needs to know of a sensor.

use std::time::Duration;

use anyhow::{Context, Result};
use linescan_core::sync::{Mode, Strobe, Synced, Trigger};
use linescan_core::waveform::Protocol;
use linescan_core::{ConfigError, Hertz, Nanos, Schedule};
use linescan_instrument::Settings as InstrumentSettings;
use linescan_sim::Model;

use crate::board::{Board, Driver, Levels};
use crate::input::text::quoted;

/// The code that stands for zero where a driver subtracts samples.
pub(super) const PEDESTAL: u16 = 1024;

/// Sensors that share a driver, as the options that only they take.
pub(super) trait Family {
    fn name(&self) -> &'static str;

    /// What `--sensor` calls each of them.
    fn parts(&self) -> Vec<String>;

    /// The sensor with this [`folded`] name, if it is one of them.
    fn chip(&self, name: &str) -> Result<Option<Box<dyn Chip>>>;

    /// One of the family's options that is on the command line.
    fn given(&self) -> Option<&'static str> {
        None
    }

    /// Those options, as an instrument's commands.
    fn commands(&self) -> Vec<String> {
        Vec::new()
    }

    /// [`chip`](Self::chip), with an instrument's settings in place of the options.
    fn chip_as_set(&self, name: &str, _: &InstrumentSettings) -> Result<Option<Box<dyn Chip>>> {
        self.chip(name)
    }
}

/// A sensor with its wiring and mode.
pub(crate) trait Chip {
    fn name(&self) -> &'static str;

    /// The name, with the wiring or the mode where there is a choice.
    fn describe(&self) -> String {
        self.name().into()
    }

    fn pixels(&self) -> usize;

    /// The digital pins by their datasheet names, the clock first.
    fn pins(&self) -> Vec<(&'static str, Role)>;

    fn clocking(&self) -> Clocking {
        Clocking::AtRise
    }

    /// The numbers of ADC channels that it can be read with, the usual one first.
    fn channels(&self) -> &'static [u8];

    /// The code that the driver adds to each pixel.
    fn pedestal(&self, _channels: u8) -> u16 {
        0
    }

    /// Whether the driver can wait for a slow amplifier.
    fn settles(&self) -> bool {
        true
    }

    /// Whether old charge is emptied by scans or pulses, whose number can be set.
    fn flushes(&self) -> bool {
        true
    }

    /// Whether a read leaves the charge, as Fowler sampling needs.
    fn reads_repeatedly(&self) -> bool {
        false
    }

    fn usual_clock(&self) -> Hertz {
        Hertz::mhz(1)
    }

    fn weaknesses(&self) -> Weaknesses {
        Weaknesses::default()
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError>;

    fn driver(&self, settings: &Settings, board: Board) -> Result<Driver, ConfigError>;

    /// The chip on the simulator's bench.
    fn model(&self) -> Box<dyn Model>;

    /// The chip as the judge of a trace that has these pins.
    fn judge(&self, _pins: &[&str]) -> Box<dyn Model> {
        self.model()
    }

    /// What the options make [`judge`](Self::judge) assume, if a trace may fail only for that.
    fn assumption(&self) -> Option<String> {
        None
    }

    /// The pin that `name` stands for.
    fn pin(&self, name: &str) -> Result<(&'static str, Role)> {
        let pins = self.pins();
        pins.iter().copied().find(|pin| folded(pin.0) == folded(name)).with_context(|| {
            let names = Vec::from_iter(pins.iter().map(|pin| pin.0)).join(", ");
            format!("{} is no pin of the {}, which has {names}", quoted(name), self.name())
        })
    }
}

/// How a sensor's other inputs go with its clock.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clocking {
    /// It takes them in as the clock rises.
    AtRise,
    /// It takes them in as the clock falls.
    AtFall,
    /// Their pulses lie between the clock's edges.
    BetweenEdges,
    /// They change while the clock is high, and one falls before another rises.
    WhileHigh,
}

impl Clocking {
    /// Whether the inputs are taken in as the clock goes to this level.
    pub(crate) fn takes_inputs(self, high: bool) -> bool {
        self == if high { Self::AtRise } else { Self::AtFall }
    }
}

/// What is known of a sensor, to tell its faults apart.
#[derive(Clone, Copy, Default)]
pub(crate) struct Weaknesses {
    /// What to check if the first or the second half of the line is dead.
    pub(crate) halves: Option<&'static str>,
    /// What to check if every other pixel is dead.
    pub(crate) alternate: Option<&'static str>,
    /// Whether undershoot on the inputs floods the first pixels.
    pub(crate) undershoot: bool,
    /// Whether the output falls to zero far above saturation.
    pub(crate) blinded: bool,
}

/// What a pin is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// An input that every board and every trace needs.
    Timed,
    /// An input that rests while lines are read, so a trace may lack it.
    Steady,
    /// An input that a board may strap or leave out.
    Optional,
    /// The output that proves a scan.
    Proof,
}

/// How a sensor is timed and read.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) clock: Hertz,
    pub(crate) exposure: Duration,
    pub(crate) settling: Option<Nanos>,
    pub(crate) channels: u8,
    /// None leaves it to the driver.
    pub(crate) flushes: Option<u8>,
    pub(crate) trigger: Option<Trigger>,
    pub(crate) strobe: Option<Strobe>,
    /// How many pairs of reads make a line.
    pub(crate) fowler: Option<u16>,
}

impl Settings {
    pub(crate) fn usual(chip: &dyn Chip) -> Self {
        Self {
            clock: chip.usual_clock(),
            exposure: Duration::from_millis(10),
            settling: None,
            channels: chip.channels()[0],
            flushes: None,
            trigger: None,
            strobe: None,
            fowler: None,
        }
    }

    pub(super) fn sync(&self) -> (Option<Trigger>, Option<Strobe>) {
        (self.trigger, self.strobe)
    }

    /// A driver's `timing`, with the trigger and the strobe.
    pub(crate) fn synced<T: Protocol + Clone>(&self, timing: T) -> Result<Synced<T>, ConfigError> {
        Synced::new(timing).with_trigger(self.trigger)?.with_strobe(self.strobe)
    }

    pub(super) fn schedule(&self, timing: impl Protocol + Clone) -> Result<Schedule, ConfigError> {
        Ok(self.synced(timing)?.schedule())
    }

    /// Whether a gate or an encoder sets the exposure.
    pub(crate) fn is_timed_by_trigger(&self) -> bool {
        self.trigger.is_some_and(|trigger| trigger.mode() != Mode::Edge)
    }

    pub(crate) fn alternates(&self) -> bool {
        self.strobe.is_some_and(|strobe| strobe.alternates())
    }

    /// The levels of a line, given those of one read.
    pub(crate) fn levels(&self, read: Levels) -> Levels {
        self.fowler.map_or(read, |_| read.moved_to(PEDESTAL))
    }
}

/// A name without its case and punctuation, and with φ spelt out.
pub(crate) fn folded(name: &str) -> String {
    name.to_lowercase().replace(['φ', 'ϕ'], "phi").replace(|c: char| !c.is_alphanumeric(), "")
}
