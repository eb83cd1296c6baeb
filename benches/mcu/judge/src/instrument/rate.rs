//! How many lines a second reach a host that always has room for them.

use std::path::Path;

use super::pico::Board;
use super::socket::Socket;
use crate::Result;
use crate::scenarios::plain;
use crate::wiring::Chip;

/// A line is seen to arrive up to 3 ms late, which is under 1 % of the time for so many.
const LINES: usize = 120;

/// On the RP2040 with its own ADC, which then sets the clock. Every line is checked.
pub fn lines_per_second(images: &Path) -> Result<f64> {
    let board = Board::new(images, Chip::Rp2040)?;
    let mut pico = board.start(Socket::tsl1410r())?;
    pico.order("SENS:TYPE TSL1410R;CLOCK 8MHz;EXP MIN")?;
    let lines = pico.stream(1 + LINES, plain)?;
    let time = (lines[LINES].arrived - lines[0].arrived).as_duration();
    Ok(LINES as f64 / time.as_secs_f64())
}
