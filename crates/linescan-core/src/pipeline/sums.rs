//! Per-pixel sums of reads that remember saturation, in four bytes a pixel.

use super::error::same_length;
use super::signal::{code, shift_rounded};
use super::sweep::{rare, sweep};
use super::{Error, MAX_READS, Signal};

/// No true sum gets this far from zero.
const REACH: i32 = (MAX_READS as i32) << 16;
/// A saturated pixel's sum is put here. Later reads cannot bring it back within reach, so the hot
/// loop need not look at it.
const POISON: i32 = 4 * REACH;

/// Sums that live in the buffer which will hold their result.
#[derive(Debug)]
pub(super) struct Sums<'a> {
    cells: &'a mut [Signal],
    saturation: u16,
    divided: bool,
}

impl<'a> Sums<'a> {
    pub(super) fn new(cells: &'a mut [Signal], saturation: u16) -> Self {
        cells.fill(Signal::ZERO);
        Self { cells, saturation, divided: false }
    }

    pub(super) fn is_divided(&self) -> bool {
        self.divided
    }

    /// Adds `SIGN` times the read.
    pub(super) fn add<const SIGN: i32, T>(&mut self, read: &[T]) -> Result<(), Error>
    where
        T: Copy + Into<u16>,
    {
        same_length(self.cells.len(), read.len())?;
        let saturation = i32::from(self.saturation);
        let add = move |&read: &T, _: &T, cell: &mut Signal| {
            let sum = cell.0 + SIGN * code(read);
            cell.0 = if code(read) < saturation {
                sum
            } else {
                rare();
                POISON
            };
        };
        let quick = move |read: &T, _: &T, cell: &mut Signal| {
            add(read, read, cell);
            true
        };
        sweep((read, read, self.cells), quick, add);
        Ok(())
    }

    /// Turns the sums into signals, the first time that it is called.
    pub(super) fn divide(&mut self, count: usize) -> &mut [Signal] {
        if !self.divided {
            self.divided = true;
            let reciprocal = (1 << 40) / count.max(1) as i64;
            for cell in &mut *self.cells {
                let mean = shift_rounded(i64::from(cell.0).wrapping_mul(reciprocal), 32);
                *cell = if cell.0 < REACH { Signal(mean as i32) } else { Signal::SATURATED };
            }
        }
        self.cells
    }
}
