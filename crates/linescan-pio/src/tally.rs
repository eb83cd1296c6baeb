//! What the DMA notes down in a triggered line, whose times no tape can know beforehand.

use crate::program::watcher::Probe;

/// A copy of the chip's timer, whose two words the DMA reads in this order.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Stamp {
    pub(crate) high: u32,
    pub(crate) low: u32,
}

impl Stamp {
    /// In microseconds. The low word may have wrapped between the two readings, and the time
    /// `now_us` tells whether it did.
    pub(crate) fn us(self, now_us: u64) -> u64 {
        let us = (u64::from(self.high) << u32::BITS) | u64::from(self.low);
        let wrapped_us = us.wrapping_add(1 << u32::BITS);
        if self.low == 0 && wrapped_us <= now_us { wrapped_us } else { us }
    }
}

/// How things stood as a line began its waits.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Waits {
    /// Before the last wait for an edge, and before that for a release.
    pub(crate) edge: Probe,
    pub(crate) release: Probe,
    /// When the last wait of either kind began.
    pub(crate) began: Stamp,
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Tally {
    pub(crate) waits: Waits,
    /// When the line ended.
    pub(crate) ended: Stamp,
}

#[test]
fn a_stamp_that_was_read_across_a_wrap_is_mended() {
    let (torn, whole) = (Stamp { high: 4, low: 0 }, Stamp { high: 5, low: 0 });
    assert_eq!([torn, whole].map(|stamp| stamp.us((5 << 32) + 900)), [5 << 32; 2]);
    assert_eq!(Stamp { high: 4, low: 7 }.us(6 << 32), (4 << 32) + 7);
}
