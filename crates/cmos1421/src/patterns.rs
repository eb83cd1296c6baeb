//! What one cycle of TCK looks like.
//!
//! Every sample is taken just before the edge that ends its value, so the outputs have all the time
//! to settle that the clock leaves them.

use linescan_core::waveform::CLOCK;
use linescan_core::waveform::Op::{self, Add, ExpectBit, Follow, High, Low, Store, Subtract, Wait};

use crate::Config;
use crate::chip::Mode;
use crate::pins::TDI;

// What a pattern's waits stand for. The first two are those of `SKIP`. `READ` has its own first
// three, so the prelude of a step may use only `SETUP`.
pub(crate) const HIGH: u8 = 0;
pub(crate) const LOW: u8 = 1;
pub(crate) const RESET_PULSE: u8 = 2;
pub(crate) const SETUP: u8 = 3;

/// A cycle, with the ops that go before it, at the end of its high half and at its end.
macro_rules! cycle {
    ([$($before:expr),*] [$($high:expr),*] [$($low:expr),*]) => {
        &[$($before,)* High(CLOCK), Wait(HIGH), $($high,)* Low(CLOCK), Wait(LOW), $($low,)*]
    };
}
pub(crate) use cycle;

pub(crate) const SHIFT: &[Op] = cycle!([Follow(TDI), Wait(SETUP)] [] []);
/// Shifts a bit in, and expects the same one to come out.
pub(crate) const EXCHANGE: &[Op] = cycle!([Follow(TDI), Wait(SETUP), ExpectBit] [] []);

/// The patterns of the even and the odd clocks that sample, unless each is a plain `READ`.
pub(crate) const fn sampling(config: &Config<'_>) -> Option<[&'static [Op]; 2]> {
    let (rai, apart) = (matches!(config.mode, Mode::Rai), config.channels_per_port() == 2);
    Some(match (config.dual, rai, apart) {
        // With one port, clock c shows slot c. RAI shows its calibration level in the low half.
        (false, false, false) => return None,
        (false, false, true) => [cycle!([] [] [Add(0), Subtract(1), Store]); 2],
        (false, true, false) => [cycle!([] [Add(0)] [Subtract(0), Store]); 2],
        (false, true, true) => [cycle!([] [Add(0), Subtract(1)] [Subtract(0), Add(1), Store]); 2],
        // With two, a slot stays for two clocks, and the falling edge of clock c ends slot c − 2.
        (true, false, false) => [cycle!([] [Add(0), Store] []), cycle!([] [Add(1), Store] [])],
        (true, false, true) => {
            [cycle!([] [Add(0), Subtract(1), Store] []), cycle!([] [Add(2), Subtract(3), Store] [])]
        }
        // In RAI that is its calibration level, while the other port shows the pixel of slot c − 1.
        (true, true, false) => {
            [cycle!([] [Subtract(0), Store, Add(1)] []), cycle!([] [Subtract(1), Store, Add(0)] [])]
        }
        (true, true, true) => [
            cycle!([] [Subtract(0), Add(1), Store, Add(2), Subtract(3)] []),
            cycle!([] [Subtract(2), Add(3), Store, Add(0), Subtract(1)] []),
        ],
    })
}
