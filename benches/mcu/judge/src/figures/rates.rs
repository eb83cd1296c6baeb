//! How fast the PIO engine delivers lines.

use std::path::Path;

use super::table::{Table, Target::AtLeast};
use crate::Result;
use crate::emulator::Run;
use crate::proof::{judged, lines};

/// Whole lines delivered a second, and the share of the time in which the core slept. The first
/// line is left out, because it has the lead-in before it.
fn pace(run: &Run) -> (f64, f64) {
    let lines = lines(run);
    let (first, last) = (lines[1], lines[lines.len() - 1]);
    let ns = (last.ns - first.ns) as f64;
    ((lines.len() - 2) as f64 * 1e9 / ns, (last.idle_ns - first.idle_ns) as f64 / ns)
}

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    let race = |name: &str| judged(folder, &format!("{name}/race")).map(|run| pace(&run));
    let (rate, idle) = race("tsl1410r/fastest/on-chip")?;
    table.row("pio/tsl1410r/on-chip:lines/s", rate, AtLeast(375.972));
    table.row("pio/tsl1410r/on-chip:cpu-free-%", 100.0 * idle, AtLeast(95.0));
    let rate = race("tsl1410r/fastest/parallel")?.0;
    table.row("pio/tsl1410r/parallel:lines/s", rate, AtLeast(5277.25));
    let rate = race("s1012x/fastest/parallel")?.0;
    table.row("pio/s10124-1024/parallel:lines/s", rate, AtLeast(236.389));
    for (name, scenario, least) in [
        ("pio/ccd143a/parallel/raw:Mpixel/s", "ccd143a/raw/pair", 10.8),
        ("pio/ccd143a/parallel/restored:Mpixel/s", "ccd143a/fastest/pair", 10.8),
        ("pio/cmos1421/roi/parallel:Mpixel/s", "cmos1421/roi/parallel", 15.0),
    ] {
        table.row(name, race(scenario)?.0 * 2048.0 / 1e6, AtLeast(least));
    }
    Ok(())
}
