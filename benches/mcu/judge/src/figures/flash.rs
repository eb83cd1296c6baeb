//! What a driver adds to a firmware's flash.

use std::path::Path;

use object::{Object, ObjectSegment, ObjectSymbol};

use super::table::{Table, Target::AtMost};
use crate::{Result, ensure};

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    let footprint = |name| -> Result<(u64, Vec<String>)> {
        let bytes = std::fs::read(folder.join(name))?;
        let elf = object::File::parse(&*bytes)?;
        let names = elf.symbols().filter_map(|symbol| symbol.name().ok().map(str::to_owned));
        Ok((elf.segments().map(|segment| segment.file_range().1).sum(), names.collect()))
    };
    let ((bare, _), (full, after)) = (footprint("footprint-bare")?, footprint("footprint")?);
    let (gauge, _) = footprint("footprint-gauge")?;
    table.row("flash/gauge:bytes", (gauge - bare) as f64, AtMost(21.0 * 1024.0));
    table.row("flash/tsl1410r:bytes", (full - bare) as f64, AtMost(7.75 * 1024.0));
    let marks = ["panic", "unwrap_failed", "_fail", "float", "aeabi_f", "aeabi_d"];
    let unwanted = |name: &&String| marks.iter().any(|mark| name.contains(mark));
    ensure!(after.iter().any(|name| name == "main"), "the symbols are missing");
    let count = after.iter().filter(unwanted).count();
    table.row("flash/tsl1410r:panic-or-float-symbols", count as f64, AtMost(0.0));
    Ok(())
}
