//! Whether the CMOS 1421's clock stays above 100 kHz on GPIO pins.

use std::path::Path;

use super::table::{Table, Target::AtLeast};
use crate::proof::{check_lines, lines};
use crate::scenarios::set_up;
use crate::{Result, emulator, ensure};

/// The bit of `Flags::SLOW_CLOCK`.
const SLOW_CLOCK: u64 = 1 << 2;

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    let mut legal_modes = 0;
    for (mode, config) in
        [("rai", "calibrated"), ("brai", "brai"), ("roi", "roi"), ("mrdi", "single")]
    {
        let (wiring, value) = set_up(&format!("cmos1421/{config}/gpio"));
        let run = emulator::run(&folder.join("tck"), mode, wiring, 1)?;
        ensure!(lines(&run).len() == 2, "{mode} gave no two lines: {:?}", run.printed);
        check_lines(&run, value)?;
        let is_flagged = lines(&run).iter().any(|line| line.numbers[2] & SLOW_CLOCK != 0);
        legal_modes += u32::from(run.violations.is_empty() && !is_flagged);
    }
    table.row("gpio/cmos1421/clocked:legal-modes", legal_modes.into(), AtLeast(4.0));
    Ok(())
}
