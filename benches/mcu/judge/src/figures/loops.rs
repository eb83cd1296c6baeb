//! The GPIO engine's loops beside those written by hand.

use std::path::Path;

use super::table::{Table, Target::AtMost, per_pixel};
use crate::proof::check_lines;
use crate::scenarios::set_up;
use crate::{Result, emulator, ensure};

/// The cycles a pixel of the driver, and of the hand-written loop.
fn cycles(elf: &Path, sensor: &str, pixels: u32) -> Result<[f64; 2]> {
    let (wiring, value) = set_up(&format!("{sensor}/plain/gpio"));
    let run = emulator::run(elf, sensor, wiring, 1)?.legal()?;
    check_lines(&run, value)?;
    let whole = run.scans.iter().filter(|scan| scan.samples >= pixels).count();
    ensure!(whole >= 4, "only {whole} scans had every pixel settled");
    Ok(["driver", "hand"].map(|name| per_pixel(run.spans(name).last(), pixels)))
}

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    for level in ["3", "s"] {
        let elf = |adc| folder.join(format!("loops-{adc}-{level}"));
        let [driver, hand] = cycles(&elf("on-chip"), "tsl1410r", 1280)?;
        table.row(&format!("gpio/on-chip/opt-{level}:ratio-to-hand"), driver / hand, AtMost(1.17));
        let [driver, hand] = cycles(&elf("on-chip"), "s1012x", 256)?;
        table.row(&format!("gpio/s1012x/opt-{level}:ratio-to-hand"), driver / hand, AtMost(1.22));
        let [driver, hand] = cycles(&elf("instant"), "tsl1410r", 1280)?;
        let name = format!("gpio/instant/opt-{level}:cycles-over-hand");
        table.row(&name, driver - hand, AtMost(55.0));
    }
    Ok(())
}
