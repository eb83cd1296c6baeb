//! What the pins do within one clock, and within one element. Each begins with the fall of φM.
//!
//! | Op | Does |
//! |---|---|
//! | `Wait(t)` | lets the time `t` pass |
//! | `Follow(pin)` | drives the pin to the step's `Bits` |
//! | `Add(channel)` | samples into an accumulator |
//! | `Store` | empties that into the next element of the line |
//!
//! [`Op`](linescan_core::waveform::Op) has them all.

use linescan_core::waveform::CLOCK;
use linescan_core::waveform::Op::{self, Add, Follow, High, Low, Store, Wait};

use crate::chip::{ICG, SH};

/// The ADC channel.
const OS: u8 = 0;

// The waits.
/// Half of the period of φM.
pub(crate) const HALF: u8 = 0;
/// The two parts of a high half in which ICG falls. The second is t2.
pub(crate) const BEFORE_ICG_FALLS: u8 = 1;
pub(crate) const ICG_LEAD: u8 = 2;
/// The two parts of a high half in which ICG rises. The second is t4.
pub(crate) const BEFORE_ICG_RISES: u8 = 3;
pub(crate) const AFTER_ICG_RISES: u8 = 4;

/// A reset completes the high half that an error may have cut short.
pub(crate) const FINISH_HALF: &[Op] = &[Wait(HALF)];

linescan_core::pattern! {
    pub(crate) Plain = [Low(CLOCK), Wait(HALF), High(CLOCK), Wait(HALF)];
    /// A clock from whose start on SH has the level of the bit.
    pub(crate) Shift = [Follow(SH), Low(CLOCK), Wait(HALF), High(CLOCK), Wait(HALF)];
    pub(crate) LowerIcg = [
        Low(CLOCK), Wait(HALF), High(CLOCK), Wait(BEFORE_ICG_FALLS), Low(ICG), Wait(ICG_LEAD),
    ];
    /// Its high half is the first of element 0.
    pub(crate) RaiseIcg = [
        Low(CLOCK), Wait(HALF), High(CLOCK), Wait(BEFORE_ICG_RISES), High(ICG), Wait(AFTER_ICG_RISES),
    ];
    /// An element, from its second half clock to the first of the next. It is sampled at its end.
    pub(crate) FourClocks = [
        Low(CLOCK), Wait(HALF), High(CLOCK), Wait(HALF),
        Low(CLOCK), Wait(HALF), High(CLOCK), Wait(HALF),
        Low(CLOCK), Wait(HALF), High(CLOCK), Wait(HALF),
        Low(CLOCK), Wait(HALF), Add(OS), Store, High(CLOCK), Wait(HALF),
    ];
    /// The same, for a part with two clocks to an element.
    pub(crate) TwoClocks = [
        Low(CLOCK), Wait(HALF), High(CLOCK), Wait(HALF),
        Low(CLOCK), Wait(HALF), Add(OS), Store, High(CLOCK), Wait(HALF),
    ];
}
