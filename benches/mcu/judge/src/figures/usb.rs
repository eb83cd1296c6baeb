//! How fast the instrument's lines reach a host over USB.

use std::path::Path;

use super::table::{Table, Target::AtLeast};
use crate::Result;
use crate::instrument::rate::lines_per_second;

pub fn measure(folder: &Path, table: &mut Table) -> Result<()> {
    table.row("usb/tsl1410r:lines/s", lines_per_second(folder)?, AtLeast(350.0));
    Ok(())
}
