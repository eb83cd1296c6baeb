//! The settings that name pins.

use core::fmt::{self, Write};

use super::part::is_same_name;
use super::values::Settings;
use crate::error::{Code, Error};
use crate::scpi::header::is;
use crate::scpi::value::{Commas, Value, list, unquoted};

const VIDEO: &str = "VIDEO";
const STROBE: &str = "STROBE";

/// A pin, with its GPIO if it is wired.
#[derive(Clone, Copy)]
struct Wire {
    name: &'static str,
    gpio: Option<u8>,
    is_used: bool,
}

/// Where a pin's GPIO is kept.
enum Place<'a> {
    Optional(&'a mut Option<u8>),
    Always(&'a mut u8),
}

impl Place<'_> {
    fn gpio(&self) -> Option<u8> {
        match self {
            Self::Optional(gpio) => **gpio,
            Self::Always(gpio) => Some(**gpio),
        }
    }

    /// A pin that is always wired stays where it is for `None`.
    fn put(&mut self, gpio: Option<u8>) {
        match self {
            Self::Optional(place) => **place = gpio,
            Self::Always(place) => **place = gpio.unwrap_or(**place),
        }
    }
}

fn outputs(settings: &Settings) -> impl Iterator<Item = &'static str> + Clone + use<> {
    settings.part.map_or(&[][..], |part| part.outputs()).iter().copied()
}

/// Every pin, and whether these settings need it.
fn places(settings: &mut Settings) -> impl Iterator<Item = (&'static str, Place<'_>, bool)> {
    let (names, proof) = (outputs(settings), settings.part.and_then(|part| part.proof()));
    let (has_trigger, has_strobe) = (settings.uses_trigger(), settings.uses_strobe());
    let wiring = &mut settings.wiring;
    let chip = names.zip(&mut wiring.outputs).chain(proof.zip(Some(&mut wiring.proof)));
    let board = [
        ("TRIGGER", &mut wiring.trigger, has_trigger),
        (STROBE, &mut wiring.strobe, has_strobe),
        ("CS", &mut wiring.adc.select, wiring.adc.spi),
        ("SCLK", &mut wiring.adc.clock, wiring.adc.spi),
        ("SDATA", &mut wiring.adc.data, wiring.adc.spi),
    ];
    chip.map(|(name, gpio)| (name, Place::Optional(gpio), true))
        .chain(board.map(|(name, gpio, is_used)| (name, Place::Always(gpio), is_used)))
}

fn wires(settings: &Settings) -> heapless::Vec<Wire, 16> {
    let mut wires = heapless::Vec::new();
    for (name, place, is_used) in places(&mut settings.clone()) {
        let _ = wires.push(Wire { name, gpio: place.gpio(), is_used });
    }
    wires
}

fn no_pin<'a>(name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Error {
    Code::IllegalValue.because(format_args!("{name:.40} is none of {}", Commas(names)))
}

/// `WIRing:PIN`.
pub(super) fn set_pins(settings: &mut Settings, parameters: &str) -> Result<(), Error> {
    if is("DEFault", parameters) {
        let mut usual = Settings::defaults(settings.part);
        places(settings).zip(places(&mut usual)).for_each(|((_, mut place, _), (_, usual, _))| {
            place.put(usual.gpio());
        });
        return Ok(());
    }
    let (mut items, known) = (list(parameters)?, wires(settings));
    while let Some(name) = items.next().map(unquoted) {
        let gpio = items.next().ok_or_else(|| {
            Code::MissingParameter.because(format_args!("{name:.40} needs a GPIO's number"))
        })?;
        match places(settings).find(|(pin, ..)| is_same_name(pin, name)) {
            Some((_, Place::Optional(place), _)) if is("NONE", gpio) => *place = None,
            Some((_, mut place, _)) => place.put(Value::parse(gpio)?),
            None => return Err(no_pin(name, known.iter().map(|wire| wire.name))),
        }
    }
    Ok(())
}

pub(super) fn show_pins(settings: &Settings, out: &mut dyn Write) -> fmt::Result {
    write!(out, "{}", Commas(wires(settings).iter()))
}

impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.gpio {
            Some(gpio) => write!(f, "{},{gpio}", self.name),
            None => write!(f, "{},NONE", self.name),
        }
    }
}

/// `WIRing:INVert`.
pub(super) fn set_inverted(settings: &mut Settings, parameters: &str) -> Result<(), Error> {
    let (names, wiring) = (outputs(settings), &mut settings.wiring);
    (wiring.inverted_outputs, wiring.inverted_video, wiring.inverted_strobe) = Default::default();
    let is_pin = |name: &&str| !is("NONE", name) && !is("DEFault", name);
    for name in list(parameters)?.filter(is_pin).map(unquoted) {
        let others = [(VIDEO, &mut wiring.inverted_video), (STROBE, &mut wiring.inverted_strobe)];
        let mut all = names.clone().zip(&mut wiring.inverted_outputs).chain(others);
        let found = all.find(|(pin, _)| is_same_name(pin, name));
        *found.ok_or_else(|| no_pin(name, names.clone().chain([VIDEO, STROBE])))?.1 = true;
    }
    Ok(())
}

pub(super) fn show_inverted(settings: &Settings, out: &mut dyn Write) -> fmt::Result {
    let wiring = &settings.wiring;
    let others = [(VIDEO, wiring.inverted_video), (STROBE, wiring.inverted_strobe)];
    let all = outputs(settings).zip(wiring.inverted_outputs).chain(others);
    let names = all.filter_map(|(name, is_inverted)| is_inverted.then_some(name));
    match names.clone().next() {
        Some(_) => write!(out, "{}", Commas(names)),
        None => out.write_str("NONE"),
    }
}

/// `WIRing:ADC:INPuts`.
pub(super) fn set_inputs(settings: &mut Settings, parameters: &str) -> Result<(), Error> {
    if is("DEFault", parameters) {
        settings.wiring.adc.inputs = Settings::default().wiring.adc.inputs;
        return Ok(());
    }
    let mut places = settings.wiring.adc.inputs.iter_mut();
    list(parameters)?.try_for_each(|input| {
        let too_many = || Code::ExtraParameter.because("no sensor has more than 4 channels");
        *places.next().ok_or_else(too_many)? = Value::parse(input)?;
        Ok(())
    })
}

pub(super) fn show_inputs(settings: &Settings, out: &mut dyn Write) -> fmt::Result {
    write!(out, "{}", Commas(settings.wiring.adc.inputs.iter()))
}

/// Checks that the pins which the chip needs are wired, and that no two share a GPIO.
pub(super) fn check(settings: &Settings) -> Result<(), Error> {
    let (wires, required) = (wires(settings), settings.part.map_or(0, |it| it.pinout().required));
    if let Some(wire) = wires.iter().take(required).find(|wire| wire.gpio.is_none()) {
        return Err(Code::Conflict.because(format_args!("{} must be wired", wire.name)));
    }
    let used = wires.iter().filter(|wire| wire.is_used);
    let mut wired = used.filter_map(|wire| Some((wire.name, wire.gpio?)));
    while let Some((name, gpio)) = wired.next() {
        if let Some((other, _)) = wired.clone().find(|&(_, other)| other == gpio) {
            return Err(
                Code::Conflict.because(format_args!("{name} and {other} are both on GPIO {gpio}"))
            );
        }
    }
    Ok(())
}
