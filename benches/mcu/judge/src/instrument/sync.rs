//! The trigger and the strobe, on their usual pins.

use super::pico::{Board, Pico};
use super::socket::Socket;
use crate::scenarios::plain;
use crate::{Result, ensure};

/// Longer than a line takes to reach the host.
const LINE_MS: usize = 16;

fn start(board: &Board, commands: &str) -> Result<Pico> {
    let mut pico = board.start(Socket::tsl1410r())?;
    pico.order(&format!("SENS:TYPE TSL1410R;EXP 3ms;:{commands}"))?;
    Ok(pico)
}

/// Each edge gives one line and one flash, and the next command ends a wait.
pub fn trigger(board: &Board) -> Result<()> {
    let mut pico = start(board, "TRIG:MODE EDGE;:STROBE:MODE ON")?;
    pico.send("STR? 2");
    for edges in 0..2 {
        pico.wait_ms(2 * LINE_MS)?;
        let flashes = pico.socket.strobe.rises;
        ensure!(flashes == edges, "{edges} edges gave {flashes} flashes");
        ensure!(pico.received.is_empty() == (edges == 0), "the lines do not follow the edges");
        pico.host.trigger = true;
        pico.frame()?;
        pico.host.trigger = false;
    }
    let lines = pico.read_stream()?;
    pico.check_stream(&lines, plain)?;
    let lit: Vec<bool> = lines.iter().map(|line| line.facts.is_lit).collect();
    ensure!(lit == [true; 2], "of the lines, {lit:?} were lit");

    pico.send("READ?");
    pico.wait_ms(LINE_MS)?;
    pico.send("ABOR;*CLS;SYST:ECHO? \"over\"");
    pico.until("the echo", |pico| pico.received.ends_with(b"\"over\"\n"))?;
    pico.received.clear();
    ensure!(pico.socket.strobe.rises == 2, "the lamp flashed without an edge");
    pico.order("TRIG:MODE OFF")?;
    pico.stream(1, plain).map(drop)
}

/// A lamp that is on while its pin is low stays off between lines, also while the pin is let go.
pub fn inverted_strobe(board: &Board) -> Result<()> {
    let mut pico = start(board, "WIR:INV STROBE")?;
    for (commands, flashes) in [("STROBE:MODE ON", 1), ("WIR:PIN SO,12", 2), ("STROBE:MODE OFF", 2)]
    {
        pico.order(commands)?;
        pico.read_line(plain)?;
        let strobe = &pico.socket.strobe;
        // The first rise is that of the pull-up.
        let is_right = strobe.is_high && strobe.rises == 1 + flashes;
        ensure!(is_right, "after {commands} the strobe is {strobe:?}");
    }
    Ok(())
}
