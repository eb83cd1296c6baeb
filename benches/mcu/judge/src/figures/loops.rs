//! The GPIO engine's loop beside one written by hand.

use std::path::Path;

use super::table::{Table, Target::AtMost, per_pixel};
use crate::proof::check_lines;
use crate::scenarios::set_up;
use crate::{Result, emulator, ensure};

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    for level in ["3", "s"] {
        let cycles = |adc| -> Result<[f64; 2]> {
            let (wiring, value) = set_up("tsl1410r/serial/gpio");
            let run = emulator::run(&folder.join(format!("loops-{adc}-{level}")), "", wiring, 1)?
                .legal()?;
            check_lines(&run, value)?;
            let whole = run.scans.iter().filter(|scan| scan.samples == 1280).count();
            ensure!(whole == 4, "{whole} of the 4 scans had every pixel settled");
            Ok(["driver", "hand"].map(|name| per_pixel(run.spans(name).last(), 1280)))
        };
        let [driver, hand] = cycles("on-chip")?;
        let name = format!("gpio/on-chip/opt-{level}:ratio-to-hand");
        table.row(&name, driver / hand, AtMost(1.05));
        let [driver, hand] = cycles("instant")?;
        let name = format!("gpio/instant/opt-{level}:cycles-over-hand");
        table.row(&name, driver - hand, AtMost(4.0));
    }
    Ok(())
}
