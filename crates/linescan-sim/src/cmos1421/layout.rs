//! The numbers of the pins, and the slots of a line.

pub(super) const INPUTS: [&str; 8] = ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"];
pub(super) const TCK: usize = 0;
pub(super) const TX: usize = 1;
pub(super) const TDI: usize = 2;
pub(super) const PD: usize = 3;
pub(super) const TRSTN: usize = 4;
pub(super) const IMODE0: usize = 5;
pub(super) const IMODE1: usize = 6;
pub(super) const TMS: usize = 7;

pub(super) const PIXELS: usize = 2048;
/// The dummy pixels at each end of the line.
pub(super) const DUMMIES: usize = 2;
pub(super) const SLOTS: usize = PIXELS + 2 * DUMMIES;
