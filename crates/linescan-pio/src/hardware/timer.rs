//! The chip's own timer, which counts microseconds. The DMA copies it to time a trigger.

use rp_pac::RESETS;
#[cfg(not(all(target_os = "none", target_has_atomic = "32")))]
use rp_pac::TIMER;
#[cfg(all(target_os = "none", target_has_atomic = "32"))]
use rp_pac::TIMER0 as TIMER;

use super::dma::address;

/// More readings than fit into a microsecond.
const READINGS: u32 = 1_000;

/// Where a [`Stamp`](crate::tally::Stamp) is copied from.
pub(super) fn stamp_address() -> u32 {
    address(TIMER.timerawh())
}

pub(crate) fn is_running() -> bool {
    let awake = RESETS.reset_done().read();
    #[cfg(not(all(target_os = "none", target_has_atomic = "32")))]
    let is_awake = awake.timer();
    #[cfg(all(target_os = "none", target_has_atomic = "32"))]
    let is_awake = awake.timer0();
    is_awake && {
        let first = TIMER.timerawl().read();
        (0..READINGS).any(|_| TIMER.timerawl().read() != first)
    }
}

pub(crate) fn now_us() -> u64 {
    loop {
        let (high, low) = (TIMER.timerawh().read(), TIMER.timerawl().read());
        if high == TIMER.timerawh().read() {
            return (u64::from(high) << u32::BITS) | u64::from(low);
        }
    }
}
