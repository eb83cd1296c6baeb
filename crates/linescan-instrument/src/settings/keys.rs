//! The command of each setting.

use core::fmt::{self, Write};

use super::part::Part;
use super::pins;
use super::values::{Mode, Settings, StrobeMode, TriggerMode};
use crate::error::{Code, Error};
use crate::scpi::header::{is, spells};
use crate::scpi::value::{Choice, Millivolts, Value, only, unquoted};

pub(crate) const EXPOSURE: &str = "[SENSe]:EXPosure:[TIME]";
pub(crate) const AUTO_EXPOSURE: &str = "[SENSe]:EXPosure:AUTO";
pub(crate) const PINS: &str = "WIRing:PIN";

/// A setting's command, and its query.
#[derive(Debug)]
pub(crate) struct Key {
    pub(crate) header: &'static str,
    pub(crate) set: fn(&mut Settings, &str) -> Result<(), Error>,
    pub(crate) show: fn(&Settings, &mut dyn Write) -> fmt::Result,
}

/// The key of one field. A `bool` can be given words of its own, for `false` and for `true`.
macro_rules! key {
    ($header:expr, $($field:ident).+) => {
        Key {
            header: $header,
            set: |settings, parameters| {
                settings.$($field).+ = match parse(parameters)? {
                    Some(value) => value,
                    None => Settings::defaults(settings.part).$($field).+,
                };
                Ok(())
            },
            show: |settings, out| settings.$($field).+.show(out),
        }
    };
    ($header:expr, $($field:ident).+, $no:literal | $yes:literal) => {{
        #[derive(Clone, Copy, PartialEq)]
        struct Word(bool);

        impl Choice for Word {
            const CHOICES: &[(&str, Self)] = &[($no, Self(false)), ($yes, Self(true))];
        }

        Key {
            header: $header,
            set: |settings, parameters| {
                settings.$($field).+ = parse(parameters)? == Some(Word(true));
                Ok(())
            },
            show: |settings, out| Word(settings.$($field).+).show(out),
        }
    }};
}

/// The value, or `None` for `DEFault`.
fn parse<T: Value>(parameters: &str) -> Result<Option<T>, Error> {
    if is("DEFault", parameters) { Ok(None) } else { only(parameters).map(Some) }
}

/// In the order of `*LRN?`, in which no setting undoes an earlier one.
pub(crate) static KEYS: &[Key] = &[
    Key { header: "[SENSe]:TYPE", set: set_part, show: |settings, out| settings.part.show(out) },
    key!("[SENSe]:MODE", mode),
    key!("[SENSe]:CLOCk", clock),
    Key { header: EXPOSURE, set: set_exposure, show: |settings, out| settings.exposure.show(out) },
    key!(AUTO_EXPOSURE, auto_exposure),
    key!("[SENSe]:EXPosure:AUTO:TARGet", auto_target),
    key!("[SENSe]:EXPosure:AUTO:LIMit", auto_limit),
    key!("[SENSe]:PERiod", line_period),
    key!("[SENSe]:FLUShes", flushes),
    key!("[SENSe]:AVERage:[COUNt]", average),
    key!("[SENSe]:FOWLer", fowler),
    key!("[SENSe]:GAIN", low_gain, "HIGH" | "LOW"),
    key!("[SENSe]:RAW", raw),
    key!("[SENSe]:LEVel:DARK", dark),
    key!("[SENSe]:LEVel:SATuration", saturation),
    Key { header: PINS, set: pins::set_pins, show: pins::show_pins },
    Key { header: "WIRing:INVert", set: pins::set_inverted, show: pins::show_inverted },
    key!("WIRing:SECTions", wiring.parallel, "SERial" | "PARallel"),
    key!("WIRing:PORTs", wiring.dual_port, "SINGle" | "DUAL"),
    key!("WIRing:SETTling", wiring.settling),
    Key {
        header: "WIRing:SUPPly",
        set: set_supply,
        show: |settings, out| settings.wiring.supply_mv.map(Millivolts).show(out),
    },
    key!("WIRing:ADC:[TYPE]", wiring.adc.spi, "INTernal" | "SPI"),
    key!("WIRing:ADC:BITS", wiring.adc.bits),
    key!("WIRing:ADC:CHANnels", wiring.adc.channels),
    Key { header: "WIRing:ADC:INPuts", set: pins::set_inputs, show: pins::show_inputs },
    key!("WIRing:ADC:INSTant", wiring.adc.sampling_instant),
    key!("WIRing:ADC:LEADing", wiring.adc.leading),
    key!("WIRing:ADC:TRAiling", wiring.adc.trailing),
    key!("WIRing:ADC:CLOCk", wiring.adc.spi_clock),
    key!("WIRing:ADC:RATE", wiring.adc.rate),
    key!("TRIGger:MODE", trigger.mode),
    key!("TRIGger:SLOPe", trigger.falling, "POSitive" | "NEGative"),
    key!("TRIGger:DELay", trigger.delay),
    key!("TRIGger:EVERy", trigger.every),
    key!("TRIGger:TIMeout", trigger.timeout),
    key!("STROBe:MODE", strobe.mode),
    key!("STROBe:DELay", strobe.delay),
    key!("STROBe:WIDTh", strobe.width),
];

pub(crate) fn find(nodes: &[&str]) -> Option<&'static Key> {
    KEYS.iter().find(|key| spells(key.header, nodes))
}

/// One sensor's wiring and settings mean nothing for another.
fn set_part(settings: &mut Settings, parameters: &str) -> Result<(), Error> {
    let part = if is("NONE", unquoted(parameters)) { None } else { parse(parameters)? };
    if part != settings.part {
        *settings = Settings::defaults(part);
    }
    Ok(())
}

fn set_exposure(settings: &mut Settings, parameters: &str) -> Result<(), Error> {
    (settings.exposure, settings.auto_exposure) = (parse(parameters)?, false);
    Ok(())
}

fn set_supply(settings: &mut Settings, parameters: &str) -> Result<(), Error> {
    settings.wiring.supply_mv = parse(parameters)?.map(|Millivolts(count)| count);
    Ok(())
}

impl Value for Part {
    fn parse(text: &str) -> Result<Self, Error> {
        Self::find(text).ok_or_else(|| {
            Code::IllegalValue
                .because(format_args!("{text:.40} is no sensor that SENSe:TYPE:CATalog? lists"))
        })
    }

    fn show(&self, out: &mut dyn Write) -> fmt::Result {
        write!(out, "\"{}\"", self.name())
    }
}

impl Choice for Mode {
    const CHOICES: &[(&str, Self)] =
        &[("RAI", Self::Rai), ("BRAI", Self::Brai), ("ROI", Self::Roi), ("MRDI", Self::Mrdi)];
}

impl Choice for TriggerMode {
    const CHOICES: &[(&str, Self)] = &[
        ("OFF", Self::Off),
        ("EDGE", Self::Edge),
        ("GATE", Self::Gate),
        ("ENCoder", Self::Encoder),
    ];
}

impl Choice for StrobeMode {
    const CHOICES: &[(&str, Self)] =
        &[("OFF", Self::Off), ("ON", Self::On), ("ALTernate", Self::Alternate)];
}
