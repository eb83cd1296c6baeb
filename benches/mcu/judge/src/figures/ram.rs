//! The size of each driver in RAM.

use std::path::Path;

use linescan_sim::tsl14xx::{Part, Tsl14xx};

use super::table::{Table, Target::AtMost};
use crate::Result;
use crate::emulator::{self, Wiring};

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    let wiring = Wiring::new(Tsl14xx::new(Part::Tsl1410r));
    let run = emulator::run(&folder.join("sizes"), "", wiring, 1)?;
    for report in run.reports.iter().filter(|report| report.name != "done") {
        table.row(&format!("ram/{}:bytes", report.name), report.numbers[0] as f64, AtMost(384.0));
    }
    Ok(())
}
