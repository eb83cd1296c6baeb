//! Which pixels a scan of a variable integration passes over.

use linescan_core::waveform::Bits;

use crate::chip::MOST_PIXELS;

/// A bit for each pixel that keeps its charge. They are worked out ahead of the scan, where a division
/// in each clock would upset the duty.
#[derive(Clone, Copy, Debug)]
pub struct Kept([u8; MOST_PIXELS / 8]);

impl Kept {
    pub(crate) const NONE: Self = Self([0; MOST_PIXELS / 8]);

    /// Those whose multiple does not divide the number of the scan.
    pub(crate) fn in_scan(scan: u8, multiples: &[u8]) -> Self {
        let mut is_read = [false; 1 << u8::BITS];
        for multiple in 1..=scan {
            is_read[usize::from(multiple)] = scan % multiple == 0;
        }
        let mut kept = Self::NONE;
        for (byte, multiples) in kept.0.iter_mut().rev().zip(multiples.chunks(8)) {
            for (bit, &multiple) in (0..8).rev().zip(multiples) {
                *byte |= u8::from(!is_read[usize::from(multiple)]) << bit;
            }
        }
        kept
    }

    pub(crate) const fn bits(&self) -> Bits<'_> {
        Bits::reversed(&self.0)
    }
}
