//! Per-pixel sums of reads that remember saturation, in four bytes a pixel.

use super::error::same_length;
use super::factor::Factor;
use super::signal::code;
use super::sweep::{rarely, sweep, with_widest_vectors};
use super::{Error, Signal};

/// The most lines that an [`Average`](super::Average), a [`Ramp`](super::Ramp) or either half of a
/// [`Fowler`](super::Fowler) can take.
pub const MAX_READS: usize = 4096;

/// No true sum gets this far from zero.
const REACH: i32 = (MAX_READS as i32) << 16;
/// A saturated pixel's sum is put here. Later reads cannot bring it back within reach, so the hot
/// loop need not look at it.
const POISON: i32 = 4 * REACH;

/// Sums that live in the buffer which will hold their result.
#[derive(Debug)]
pub(super) struct Sums<'a> {
    cells: &'a mut [Signal],
    saturation: i32,
    divided: bool,
}

impl<'a> Sums<'a> {
    pub(super) fn new(cells: &'a mut [Signal], saturation: u16) -> Self {
        cells.fill(Signal::ZERO);
        Self { cells, saturation: saturation.into(), divided: false }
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
        let saturation = self.saturation;
        sweep(read, read, self.cells, move |&read, _, cell| {
            let sum = cell.0 + SIGN * code(read);
            cell.0 = if code(read) < saturation { sum } else { rarely(POISON) };
        });
        Ok(())
    }

    /// Turns the sums into signals, the first time that it is called.
    pub(super) fn divide(&mut self, count: usize) -> &mut [Signal] {
        if !self.divided {
            self.divided = true;
            let (mean, cells) = (Factor::new(1, count as u32), &mut *self.cells);
            with_widest_vectors(
                #[inline(always)]
                move || {
                    for cell in cells {
                        *cell = if cell.0 < REACH { mean.times(cell.0) } else { Signal::SATURATED };
                    }
                },
            );
        }
        self.cells
    }
}
