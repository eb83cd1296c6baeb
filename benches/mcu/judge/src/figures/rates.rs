//! How fast the PIO engine delivers lines, on the RP2040. Each figure is the worst of the sweep.

use std::path::Path;

use super::table::{Table, Target::AtLeast};
use crate::Result;
use crate::pio::{Bench, EMBASSY, SENSORS};
use crate::proof::lines;
use crate::wiring::{Chip, SWEEP};

/// Whole lines delivered a second, and the percentage of the time in which the core slept.
#[derive(Clone, Copy)]
struct Pace {
    lines: f64,
    asleep: f64,
}

/// The first line is left out, because it has the lead-in before it.
fn race(folder: &Path, program: &str, name: &str, mhz: u32) -> Result<Pace> {
    let mut worst = Pace { lines: f64::INFINITY, asleep: 100.0 };
    for silicon in SWEEP {
        let bench = Bench { folder, chip: Chip::Rp2040, silicon };
        let run = bench.judged(program, &format!("{name}/race/{mhz}"))?;
        let lines = lines(&run);
        let (first, last) = (lines[1], lines[lines.len() - 1]);
        let ns = (last.ns - first.ns) as f64;
        worst.lines = worst.lines.min((lines.len() - 2) as f64 * 1e9 / ns);
        worst.asleep = worst.asleep.min(100.0 * (last.idle_ns - first.idle_ns) as f64 / ns);
    }
    Ok(worst)
}

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    let pace = race(folder, SENSORS, "tsl1410r/fastest/on-chip", 125)?;
    table.row("pio/tsl1410r/on-chip:lines/s", pace.lines, AtLeast(383.0));
    table.row("pio/tsl1410r/on-chip:cpu-free-%", pace.asleep, AtLeast(95.0));
    let pace = race(folder, EMBASSY, "tsl1410r/fastest/on-chip", 125)?;
    table.row("pio/embassy/tsl1410r:asleep-%", pace.asleep, AtLeast(95.0));
    for (row, name, mhz, least) in [
        ("tsl1410r/on-chip-fast", "tsl1410r/fastest/on-chip-fast", 125, 497.0),
        ("tsl1410r/spi", "tsl1410r/fastest/spi", 200, 730.0),
        ("tsl1410r/parallel", "tsl1410r/fastest/parallel", 200, 5500.0),
        ("tsl1410r/two-sections", "tsl1410r/sections/pair", 200, 9700.0),
        ("s10124-1024/parallel", "s1012x/fastest/parallel", 125, 236.389),
        ("tcd1304/on-chip", "tcd1304/fastest/on-chip", 125, 133.0),
        ("c12880ma/on-chip", "c12880ma/fastest/on-chip-known", 125, 1280.0),
    ] {
        let pace = race(folder, SENSORS, name, mhz)?;
        table.row(&format!("pio/{row}:lines/s"), pace.lines, AtLeast(least));
    }
    for (row, name, mhz, least) in [
        ("ccd143a/parallel/raw", "ccd143a/raw/pair", 125, 10.8),
        ("ccd143a/parallel/restored", "ccd143a/fastest/pair", 125, 10.8),
        ("ccd143a/typical", "ccd143a/typical/pair", 200, 18.0),
        ("cmos1421/roi/parallel", "cmos1421/fastest/parallel-fast", 200, 36.0),
    ] {
        let pixels = race(folder, SENSORS, name, mhz)?.lines * 2048.0;
        table.row(&format!("pio/{row}:Mpixel/s"), pixels / 1e6, AtLeast(least));
    }
    Ok(())
}
