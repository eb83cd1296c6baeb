//! The TOML file that describes a Linux board.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use linescan_core::time::nanoseconds;
use linescan_core::{Hertz, Nanos};
use serde::{Deserialize, Deserializer, de};

use crate::board::{Levels, STROBE, TRIGGER};
use crate::input::text::{self, Rows, quoted};
use crate::quantity::{counted, parse_rate, parse_time};
use crate::sensor::{Chip, Role, folded};

const MOST_MEBIBYTES: u64 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    gpio: Gpio,
    pins: BTreeMap<String, u32>,
    adc: Adc,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Gpio {
    chip: Option<String>,
    #[serde(default)]
    inverted: Vec<String>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Adc {
    pub(super) part: Converter,
    pub(super) device: PathBuf,
    #[serde(default, deserialize_with = "rate")]
    pub(super) clock: Option<Hertz>,
    #[serde(default)]
    pub(super) inputs: Vec<u8>,
    /// Whether the bits around each result must be zero. They must unless the file says so.
    pub(super) check_frames: Option<bool>,
    #[serde(default)]
    pub(super) inverted: bool,
    #[serde(default, deserialize_with = "time")]
    settling: Option<Duration>,
    dark: Option<u16>,
    saturation: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(super) enum Converter {
    Mcp3008,
    Mcp3208,
    Ad7476,
    Ads7883,
}

impl TryFrom<String> for Converter {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        Ok(match name.trim().to_lowercase().as_str() {
            "mcp3008" => Self::Mcp3008,
            "mcp3208" => Self::Mcp3208,
            "ad7476" => Self::Ad7476,
            "ads7883" => Self::Ads7883,
            _ => return Err("the part must be mcp3008, mcp3208, ad7476 or ads7883"),
        })
    }
}

impl Converter {
    fn inputs(self) -> u8 {
        if matches!(self, Self::Mcp3008 | Self::Mcp3208) { 8 } else { 1 }
    }
}

/// A pin of the sensor and the GPIO line that it is wired to.
#[derive(Debug, PartialEq)]
pub(super) struct Wire {
    pub(super) name: &'static str,
    pub(super) role: Role,
    pub(super) line: u32,
    pub(super) inverted: bool,
}

/// A board that suits a sensor.
#[derive(Debug)]
pub(super) struct Description {
    pub(super) chip: Option<String>,
    pub(super) wires: Vec<Wire>,
    pub(super) adc: Adc,
    pub(super) levels: Levels,
}

impl Description {
    pub(super) fn load(path: &Path, chip: &dyn Chip) -> Result<Self> {
        let board = text::open(path, MOST_MEBIBYTES).and_then(|rows| Self::read(rows, chip));
        board.with_context(|| format!("cannot use {}", path.display()))
    }

    /// The converter's top code.
    pub(super) fn top(&self) -> u16 {
        if self.adc.part == Converter::Mcp3008 { 1023 } else { 4095 }
    }

    /// Refuses a trigger or a strobe that is used, and has no pin.
    pub(super) fn check_pins(&self, uses_trigger: bool, uses_strobe: bool) -> Result<()> {
        for (name, is_used) in [(TRIGGER, uses_trigger), (STROBE, uses_strobe)] {
            ensure!(
                !is_used || self.wires.iter().any(|wire| wire.name == name),
                "the board file's [pins] lacks {name}"
            );
        }
        Ok(())
    }

    pub(super) fn channels(&self) -> u8 {
        self.adc.inputs.len() as u8
    }

    pub(super) fn settling(&self) -> Option<Nanos> {
        self.adc.settling.map(|time| Nanos::ns(nanoseconds(time).try_into().unwrap_or(u32::MAX)))
    }

    fn read(mut rows: Rows, chip: &dyn Chip) -> Result<Self> {
        let (mut text, mut row) = (String::new(), String::new());
        while rows.read(&mut row)? {
            text.extend([row.as_str(), "\n"]);
        }
        let File { gpio, pins, mut adc } = toml::from_str(&text).map_err(|error| {
            let span = error.span().filter(|span| span.end > 0);
            let Some(before) = span.and_then(|span| text.get(..span.start)) else {
                return anyhow!("{}", error.message());
            };
            let at = before.matches('\n').count();
            let row = quoted(text.lines().nth(at).unwrap_or(""));
            anyhow!("row {}, {row}: {}", at + 1, error.message())
        })?;

        let most = adc.part.inputs();
        if adc.inputs.is_empty() {
            let fitting = chip.channels().iter().find(|&&channels| channels <= most);
            adc.inputs
                .extend(0..*fitting.context("this wiring needs two inputs, but the ADC has one")?);
        }
        let choices = Vec::from_iter(chip.channels().iter().map(|count| counted(count, "input")));
        let channels =
            chip.channels().iter().find(|&&count| usize::from(count) == adc.inputs.len());
        let channels = channels.with_context(|| {
            format!("`inputs` must list {} for this wiring", choices.join(" or "))
        })?;
        let pedestal = chip.pedestal(*channels);
        ensure!(
            adc.settling.is_none() || chip.settles(),
            "the {} takes no `settling`: lower --clock instead",
            chip.name()
        );
        ensure!(
            adc.inputs.iter().all(|&input| input < most),
            "`inputs` must be at most {}",
            most - 1
        );

        let levels = Levels { dark: adc.dark.unwrap_or(pedestal), saturation: 0 };
        let mut board =
            Self { wires: wires(&pins, &gpio.inverted, chip)?, chip: gpio.chip, adc, levels };
        let nearly_full = pedestal + board.top() - board.top() / 20;
        board.levels.saturation = board.adc.saturation.unwrap_or(nearly_full);
        let least = u32::from(board.levels.dark) + 64;
        ensure!(
            u32::from(board.levels.saturation) >= least,
            "`saturation` must be at least {least}, 64 above `dark`"
        );
        Ok(board)
    }
}

fn wires(pins: &BTreeMap<String, u32>, inverted: &[String], chip: &dyn Chip) -> Result<Vec<Wire>> {
    let mut wires: Vec<Wire> = Vec::new();
    for (name, &line) in pins {
        let (name, role) = pin(chip, name)?;
        if let Some(other) = wires.iter().find(|other| other.line == line || other.name == name) {
            ensure!(other.name != name, "{name} is in [pins] twice");
            bail!("{} and {name} are both on line {line}", other.name);
        }
        wires.push(Wire { name, role, line, inverted: false });
    }
    for name in inverted {
        let (name, _) = pin(chip, name)?;
        let wire = wires.iter_mut().find(|wire| wire.name == name);
        wire.with_context(|| format!("{name} is inverted, but is not in [pins]"))?.inverted = true;
    }
    for (name, role) in chip.pins() {
        let needed = matches!(role, Role::Timed | Role::Steady);
        ensure!(!needed || wires.iter().any(|wire| wire.name == name), "[pins] lacks {name}");
    }
    Ok(wires)
}

/// The pin that `name` stands for, of the chip or of the board.
fn pin(chip: &dyn Chip, name: &str) -> Result<(&'static str, Role)> {
    match [TRIGGER, STROBE].into_iter().find(|own| folded(own) == folded(name)) {
        Some(own) => Ok((own, Role::Optional)),
        None => chip.pin(name).map_err(|error| anyhow!("{error}; nor is it {TRIGGER} or {STROBE}")),
    }
}

fn rate<'a, D: Deserializer<'a>>(text: D) -> Result<Option<Hertz>, D::Error> {
    match parse_rate(&String::deserialize(text)?).map_err(de::Error::custom)? {
        rate if rate < Hertz::khz(10) => Err(de::Error::custom("it must be at least 10kHz")),
        rate => Ok(Some(rate)),
    }
}

fn time<'a, D: Deserializer<'a>>(text: D) -> Result<Option<Duration>, D::Error> {
    parse_time(&String::deserialize(text)?).map(Some).map_err(de::Error::custom)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::sensor::Options;

    const BOARD: &str = "[gpio]\ninverted = ['si']\n[pins]\nclk = 17\nSI = 27\n\
        [adc]\npart = 'MCP3008'\ndevice = '/dev/spidev0.0'\nclock = '2MHz'\n";

    fn read(bytes: &[u8]) -> Result<Description> {
        Description::read(Rows::new(bytes)?, &*Options::of("tsl1410r").chip()?)
    }

    #[test]
    fn defaults_fill_what_is_left_out() {
        let board = read(BOARD.as_bytes()).unwrap();
        let wires: Vec<_> = board.wires.iter().map(|w| (w.name, w.line, w.inverted)).collect();
        assert_eq!(wires, [("SI", 27, true), ("CLK", 17, false)]);
        assert_eq!((board.adc.clock, board.adc.inputs), (Some(Hertz::mhz(2)), vec![0]));
        assert_eq!((board.levels.dark, board.levels.saturation), (0, 972));
    }

    #[test]
    fn a_mistake_is_named() {
        for (old, new, cause) in [
            ("clk = 17\n", "", "lacks CLK"),
            ("clk", "TCK", "`TCK` is no pin of the TSL1410R"),
            ("17", "27", "both on line 27"),
            ("17", "-1", "row 4"),
            ("clock", "speed", "unknown field `speed`"),
            ("2MHz", "2", "at least 10kHz"),
            ("MCP3008", "ADS1115", "must be mcp3008"),
            ("'si'", "'hold'", "HOLD is inverted"),
            ("clock", "inputs = [8]\nclock", "at most 7"),
            ("clock", "inputs = [0, 1]\nclock", "must list 1 input"),
            ("clock", "dark = 1000\nclock", "at least 1064"),
        ] {
            let message = read(BOARD.replace(old, new).as_bytes()).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    proptest! {
        #![proptest_config(crate::input::seeded())]

        #[test]
        fn no_bytes_cause_a_panic(
            bytes in prop::collection::vec(any::<u8>(), 0..6),
            at in 0..BOARD.len(),
        ) {
            let (head, tail) = BOARD.as_bytes().split_at(at);
            if let Ok(board) = read(&[head, &bytes, tail].concat()) {
                prop_assert_eq!(board.wires.len(), 2);
            }
        }
    }
}
