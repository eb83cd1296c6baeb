//! How soon the PIO engine answers a trigger, and how much that varies, on the RP2040.

use std::path::Path;

use super::table::{Table, Target::AtMost};
use crate::Result;
use crate::pio::Bench;
use crate::triggers::{self, latencies};
use crate::wiring::{Chip, JITTERY};

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    let bench = Bench { folder, chip: Chip::Rp2040, silicon: JITTERY };
    for (sensor, case, longest_ns) in [
        ("tsl1410r", triggers::TSL1410R, 228_100.0),
        ("cmos1421", triggers::CMOS1421, 32_700.0),
        ("ccd143a", triggers::CCD143A, 450.0),
        ("s1012x", triggers::S1012X, 5_300.0),
        ("tcd1304", triggers::TCD1304, 54_500.0),
        ("c12880ma", triggers::C12880MA, 17_000.0),
    ] {
        let latencies = latencies(bench, case)?;
        let (least, most) = (latencies.iter().min(), latencies.iter().max());
        let (&least, &most) = least.zip(most).ok_or("no line")?;
        let row = |figure| format!("pio/{sensor}/trigger:{figure}-ns");
        table.row(&row("latency"), most as f64, AtMost(longest_ns));
        table.row(&row("jitter"), (most - least) as f64, AtMost(case.clock_ns as f64));
    }
    Ok(())
}
