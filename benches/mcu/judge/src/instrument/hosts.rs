//! The firmware on USB, under hosts that stop, leave and come back.

use super::pico::{Board, Host, Pico};
use super::socket::Socket;
use crate::scenarios::plain;
use crate::wiring::Chip;
use crate::{Result, ensure};

/// Its lines come so quickly that the instrument's queue is soon full.
fn start(board: &Board) -> Result<Pico> {
    let mut pico = board.start(Socket::tsl1410r())?;
    pico.order("SENS:TYPE TSL1410R;CLOCK 500kHz;EXP MIN")?;
    Ok(pico)
}

pub fn identity(board: &Board) -> Result<()> {
    let mut pico = board.start(Socket::tsl1410r())?;
    let (usb, serial) = (&pico.usb_identity, "0123456789ABCDEF");
    ensure!(*usb == format!("1209:0001:linescan:linescan instrument:{serial}"), "USB has {usb}");
    let model = if board.chip == Chip::Rp2040 { "Pico" } else { "Pico 2" };
    let answer = pico.ask("*IDN?")?;
    ensure!(answer.starts_with(&format!("linescan,{model},{serial},")), "it is {answer}");

    // An answer that fills its last packet reaches a program only if an empty packet follows.
    for length in [62, 63, 64, 127] {
        let word = format!("\"{}\"", "x".repeat(length - 2));
        let echo = pico.ask(&format!("SYST:ECHO? {word}"))?;
        ensure!(echo == word, "the echo of {word} is {echo}");
    }
    Ok(())
}

/// The gap is counted, and DTR changes nothing.
pub fn stops_reading(board: &Board) -> Result<()> {
    let mut pico = start(board)?;
    pico.host.dtr = true;
    pico.send("STR? 16");
    pico.until("a line", |pico| !pico.received.is_empty())?;
    (pico.host.room, pico.host.dtr) = (0, false);
    pico.wait_ms(40)?;
    pico.host.room = Host::ALL;
    let lines = pico.read_stream()?;
    ensure!(lines.len() == 16, "{} lines came", lines.len());
    ensure!(lines.iter().any(|line| line.facts.missed > 0), "no line was missed");
    pico.check_stream(&lines, plain)
}

/// One host leaves a stream running, and the next ends it with its first command.
pub fn closes(board: &Board) -> Result<()> {
    let mut pico = start(board)?;
    pico.send("STR?");
    pico.until("a line", |pico| !pico.received.is_empty())?;
    pico.host.room = 0;
    pico.wait_ms(30)?;
    pico.send("SYST:ECHO? \"next\"");
    pico.host.room = Host::ALL;
    pico.until("the echo", |pico| pico.received.ends_with(b"\n\"next\"\n"))?;
    pico.received.clear();
    pico.stream(2, plain).map(drop)
}

/// Nothing of the last host's stream or half command reaches the next, and the settings stay.
pub fn reconnects(board: &Board) -> Result<()> {
    let mut pico = start(board)?;
    for left_behind in ["STR?\n", "SENS:TYPE CCD1"] {
        pico.host.write.extend(left_behind.bytes());
        pico.wait_ms(12)?;
        pico.host.reconnect = true;
        pico.frame()?;
        pico.received.clear();
        pico.until("the device on the bus", |pico| !pico.usb_identity.is_empty())?;
        let pixels = pico.ask("SENS:PIX?")?;
        ensure!(pixels == "1280", "after {left_behind:?} the answer is {pixels:.40}");
        pico.stream(2, plain)?;
    }
    Ok(())
}
