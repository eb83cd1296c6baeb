//! The figures, with a file for each group of rows.

use std::path::Path;

use crate::Result;
use table::Table;

mod flash;
mod loops;
mod pipelines;
mod ram;
mod rates;
mod table;
mod tck;
mod triggers;
mod usb;

type Measure = fn(&Path, &mut Table) -> Result<()>;

/// Prints the groups of figures whose name holds `filter`, and says whether all met their targets.
pub fn measure(folder: &Path, filter: &str) -> Result<bool> {
    let groups: [(&str, Measure); 8] = [
        ("loops", loops::measure),
        ("tck", tck::measure),
        ("rates", rates::measure),
        ("triggers", triggers::measure),
        ("usb", usb::measure),
        ("pipelines", pipelines::measure),
        ("flash", flash::measure),
        ("ram", ram::measure),
    ];
    let mut table = Table::default();
    for (_, group) in groups.iter().filter(|(name, _)| name.contains(filter)) {
        group(folder, &mut table)?;
    }
    Ok(!table.short)
}
