//! The settings in the board's flash.

use super::pico::Board;
use super::socket::Socket;
use crate::{Result, ensure};

/// The power fails in each erase and each write of a store in turn, until one store is whole.
pub fn power_cuts(board: &Board) -> Result<()> {
    let start = || board.start(Socket::tsl1410r());
    let mut pico = start()?;
    // Two, so that the next overwrites a slot that was whole.
    pico.order("SENS:TYPE TSL1410R;EXP 30ms;*SAV 0;:SENS:EXP 20ms;*SAV 0")?;
    for changes in 0.. {
        pico.power_left = Some(changes);
        let stored = pico.order("SENS:EXP 40ms;*SAV 0");
        if stored.is_err() && !pico.has_lost_power()? {
            return stored;
        }
        pico = start()?;
        pico.order("*WAI")?;
        let exposure: f64 = pico.ask("SENS:EXP?")?.parse()?;
        let wanted = if stored.is_ok() { 0.04 } else { 0.02 };
        ensure!(exposure == wanted, "after {changes} changes the exposure is {exposure} s");
        if stored.is_ok() {
            ensure!(changes >= 3, "a store has only {changes} changes");
            break;
        }
    }
    Ok(())
}
