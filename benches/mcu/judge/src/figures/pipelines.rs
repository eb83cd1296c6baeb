//! What the pipelines cost for each pixel.

use std::path::Path;

use linescan_sim::tsl14xx::{Part, Tsl14xx};

use super::table::{Table, Target::AtMost, per_pixel};
use crate::emulator::{self, Wiring};
use crate::{Result, ensure};

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    let wiring = Wiring::new(Tsl14xx::new(Part::Tsl1410r));
    let run = emulator::run(&folder.join("pipelines"), "", wiring, 1)?;
    ensure!(run.printed.is_empty(), "the firmware says: {}", run.printed[0]);
    for (name, most) in [("cds", 14.0), ("correction", 22.0), ("fowler", 12.0)] {
        let cycles = per_pixel(run.spans(name).max(), 2048);
        table.row(&format!("pipeline/{name}:cycles/pixel"), cycles, AtMost(most));
    }
    Ok(())
}
