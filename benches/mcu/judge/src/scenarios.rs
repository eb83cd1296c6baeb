//! The far side of `firmware/src/bin/sensors`: for each config its model, and how a line follows
//! from the samples.

use linescan_sim::Slot::{Calibration, Pixel};
use linescan_sim::c12880ma::C12880ma;
use linescan_sim::ccd143a::{Ccd143a, Layout};
use linescan_sim::cmos1421::{self, Cmos1421};
use linescan_sim::s1012x::{self, S1012x};
use linescan_sim::tcd1304::{self, Tcd1304};
use linescan_sim::tsl14xx::{self, Tsl14xx};

use crate::tags::{REFERENCE, tag};
use crate::wiring::{Converter, Wiring};

/// The drivers' default.
pub const PEDESTAL: u16 = 1024;

/// Element `index` of the line of a readout.
pub type Value = fn(index: usize, readout: usize) -> u16;

pub fn plain(pixel: usize, readout: usize) -> u16 {
    tag(Pixel(pixel), 0, readout)
}

/// The signal less the level before or after it, each on its own channel.
fn difference(pixel: usize, channel: u8, readout: usize) -> u16 {
    tag(Pixel(pixel), channel, readout) - tag(Calibration(pixel), channel, readout)
}

/// The CCD143A's outputs take turns.
fn output(pixel: usize) -> u8 {
    ((Layout::default().pixels().start + pixel) % 2) as u8
}

fn restored(pixel: usize, readout: usize) -> u16 {
    PEDESTAL + REFERENCE - tag(Pixel(pixel), output(pixel), readout)
}

fn raw(slot: usize, readout: usize) -> u16 {
    let pixels = Layout::default().pixels();
    match slot.checked_sub(pixels.start).filter(|_| pixels.contains(&slot)) {
        Some(pixel) => tag(Pixel(pixel), output(pixel), readout),
        None => REFERENCE,
    }
}

/// A TCD1304's output falls with light, from the level of its shielded elements.
fn below_shielded(pixel: usize, readout: usize) -> u16 {
    PEDESTAL + REFERENCE - plain(pixel, readout)
}

/// A TCD1304 has 32 elements before its 3648 pixels.
fn element(element: usize, readout: usize) -> u16 {
    let pixel = element.checked_sub(32).filter(|&pixel| pixel < 3648);
    pixel.map_or(REFERENCE, |pixel| plain(pixel, readout))
}

/// `scenario` is `sensor/config/engine/script`.
pub fn set_up(scenario: &str) -> (Wiring, Value) {
    let words: Vec<&str> = scenario.split('/').collect();
    let tsl = || Tsl14xx::new(tsl14xx::Part::Tsl1410r);
    let cmos = |front_end| Wiring::new(Cmos1421::new(front_end));
    let hamamatsu =
        |part| Wiring::new(S1012x::new(part).front_end(s1012x::FrontEnd::ResetAndClamp));
    let toshiba = |part, volts| Wiring::new(Tcd1304::new(part).supply(volts).clock_never_stops());
    let spectrometer = || Wiring::new(C12880ma::new().clock_never_stops());
    let (mut wiring, value): (Wiring, Value) = match (words[0], words[1]) {
        ("tsl1410r", "halves") => (Wiring::new(tsl().parallel()), |index, readout| {
            1023 - tag(Pixel(100 + index), u8::from(100 + index >= 640), readout)
        }),
        ("tsl1410r", "sections") => (Wiring::new(tsl().parallel()), |pixel, readout| {
            tag(Pixel(pixel), u8::from(pixel >= 640), readout)
        }),
        ("tsl1410r", "inverted") => {
            (Wiring::new(tsl()), |index, readout| 1023 - plain(3 + index, readout))
        }
        ("tsl1410r", "held") => (Wiring::new(tsl().hold_apart()), plain),
        ("tsl1410r", _) => (Wiring::new(tsl()), plain),
        ("cmos1421", "rai") => (cmos(cmos1421::FrontEnd::Apart), |pixel, readout| {
            let positive = 2 * (pixel % 2) as u8;
            PEDESTAL + difference(pixel, positive, readout)
                - difference(pixel, positive + 1, readout)
        }),
        ("cmos1421", "calibrated") => (cmos(cmos1421::FrontEnd::Differential), |pixel, readout| {
            PEDESTAL + difference(pixel, 0, readout)
        }),
        ("cmos1421", "dual") => (cmos(cmos1421::FrontEnd::Differential), |pixel, readout| {
            tag(Pixel(pixel), (pixel % 2) as u8, readout)
        }),
        ("cmos1421", _) => (cmos(cmos1421::FrontEnd::Differential), plain),
        ("ccd143a", "raw") => (Wiring::new(Ccd143a::new()), raw),
        ("ccd143a", "typical") => (Wiring::new(Ccd143a::new().typical_limit()), raw),
        ("ccd143a", "reset") => {
            let wiring = Wiring { inverted: 1, ..Wiring::new(Ccd143a::new().external_reset()) };
            (wiring, |pixel, readout| PEDESTAL - difference(pixel, output(pixel), readout))
        }
        ("ccd143a", "gated") => (Wiring::new(Ccd143a::new().external_gates()), restored),
        ("ccd143a", _) => (Wiring::new(Ccd143a::new()), restored),
        ("tcd1304", "shortest") => {
            (Wiring { inverted: 0b111, ..toshiba(tcd1304::Part::Tcd1304, 5.0) }, below_shielded)
        }
        ("tcd1304", "quick" | "exact") => (toshiba(tcd1304::Part::Tcd1304, 5.0), below_shielded),
        ("tcd1304", "raw") => (toshiba(tcd1304::Part::Tcd1304, 5.0), element),
        ("tcd1304", "tcd1254") => (toshiba(tcd1304::Part::Tcd1254, 5.0), below_shielded),
        ("tcd1304", _) => (toshiba(tcd1304::Part::Tcd1304, 3.3), below_shielded),
        ("c12880ma", "slowest") => (Wiring { inverted: 0b11, ..spectrometer() }, plain),
        ("c12880ma", _) => (spectrometer(), plain),
        (_, "fastest") => (hamamatsu(s1012x::Part::S10124_1024), plain),
        (_, "cds") => (hamamatsu(s1012x::Part::S10123_256), |pixel, readout| {
            PEDESTAL + difference(pixel, 0, readout)
        }),
        (_, "difference") => {
            (hamamatsu(s1012x::Part::S10123_256), |pixel, readout| difference(pixel, 0, readout))
        }
        _ => (hamamatsu(s1012x::Part::S10123_256), plain),
    };
    wiring.converter = Converter::named(words[2]);
    (wiring, value)
}
