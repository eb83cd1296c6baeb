//! Every driver and both converters in the one firmware, and what it does with its pins.

use linescan_sim::Slot::Pixel;
use linescan_sim::c12880ma::C12880ma;
use linescan_sim::ccd143a::Ccd143a;
use linescan_sim::cmos1421::{self, Cmos1421};
use linescan_sim::s1012x::{self, S1012x};
use linescan_sim::tcd1304::{self, Tcd1304};
use linescan_sim::tsl14xx::{self, Tsl14xx};

use super::pico::Board;
use super::socket::{FIRST_GPIO, Socket};
use crate::scenarios::{PEDESTAL, Value, plain, set_up};
use crate::tags::{REFERENCE, tag};
use crate::wiring::Converter;
use crate::{Result, ensure};

/// A sensor, the commands that set the instrument up for it, and what its lines must hold.
pub struct Case {
    pub name: &'static str,
    socket: fn() -> Socket,
    commands: &'static str,
    value: Value,
}

/// What the same sensor gives in a scenario of the engine's own proof.
fn as_in(scenario: &str) -> Value {
    set_up(scenario).1
}

pub const CASES: &[Case] = &[
    Case {
        name: "tsl1410r on SPI",
        socket: || Socket { converter: Converter::named("spi"), ..Socket::tsl1410r() },
        commands: "SENS:TYPE TSL1410R;EXP 3ms;:WIR:ADC SPI;PIN SO,12",
        value: plain,
    },
    Case {
        name: "tsl1410r on two inputs",
        socket: || {
            let chip = Tsl14xx::new(tsl14xx::Part::Tsl1410r).parallel();
            Socket { channels: [2, 0, 1], ..Socket::new(chip) }
        },
        commands: "SENS:TYPE TSL1410R;EXP 3ms;:WIR:SECT PAR;ADC:INP 1,2",
        value: |pixel, readout| tag(Pixel(pixel), u8::from(pixel >= 640), readout),
    },
    Case {
        name: "tcd1304 behind inverters",
        socket: || {
            let chip = Tcd1304::new(tcd1304::Part::Tcd1304).supply(3.3);
            Socket { is_inverted: true, ..Socket::new(chip) }
        },
        commands: "SENS:TYPE TCD1304;EXP 1ms;:WIR:INV PHI_M,SH,ICG",
        value: |pixel, readout| PEDESTAL + REFERENCE - plain(pixel, readout),
    },
    Case {
        name: "c12880ma",
        socket: || Socket::new(C12880ma::new()),
        commands: "SENS:TYPE C12880MA;EXP 1ms;:WIR:PIN EOS,12",
        value: plain,
    },
    Case {
        name: "cmos1421",
        socket: || Socket::new(Cmos1421::new(cmos1421::FrontEnd::Differential)),
        commands: "SENS:TYPE CMOS1421;MODE BRAI;EXP 1ms",
        value: plain,
    },
    Case {
        name: "ccd143a",
        socket: || Socket::new(Ccd143a::new()),
        commands: "SENS:TYPE CCD143A",
        value: |pixel, readout| as_in("ccd143a/plain/on-chip")(pixel, readout),
    },
    Case {
        name: "s10123-256",
        socket: || {
            let chip = S1012x::new(s1012x::Part::S10123_256);
            Socket::new(chip.front_end(s1012x::FrontEnd::ResetAndClamp))
        },
        commands: "SENS:TYPE S10123-256;EXP MIN;:WIR:PIN EOS,12",
        value: plain,
    },
];

impl Case {
    pub fn check(&self, board: &Board) -> Result<()> {
        let mut pico = board.start((self.socket)())?;
        pico.order(self.commands)?;
        pico.read_line(self.value)?;
        pico.stream(2, self.value).map(drop)
    }
}

/// No pin is driven but those of the chosen sensor, and a wiring that is refused changes nothing.
pub fn pins(board: &Board) -> Result<()> {
    let mut pico = board.start(Socket::tsl1410r())?;
    pico.send("*RST;READ?");
    pico.wait_ms(50)?;
    pico.received.clear();
    pico.order("*CLS")?;
    ensure!(pico.ever_driven == 0, "with no sensor, {:#b} were driven", pico.ever_driven);

    pico.order("SENS:TYPE TSL1410R;EXP 3ms")?;
    for (commands, cause) in [
        ("WIR:PIN CLK,25", "GPIO 25"),
        ("WIR:PIN SI,20", "span"),
        ("WIR:ADC:INP 3", "input 3"),
        ("WIR:ADC:BITS 10", "12 bits"),
        ("STROBE:MODE ON;:WIR:PIN STROBE,22", "span"),
        ("WIR:ADC SPI;PIN CS,23", "GPIO 23"),
    ] {
        let error = pico.ask(&format!("{commands};:SYST:ERR?"))?;
        ensure!(error.contains(cause), "{commands} gives {error}");
    }
    pico.stream(1, plain)?;
    ensure!(pico.ever_driven == 0b11 << FIRST_GPIO, "{:#b} were driven", pico.ever_driven);

    pico.order("SENS:TYPE NONE")?;
    ensure!(pico.driven == 0, "{:#b} are still driven", pico.driven);
    Ok(())
}
