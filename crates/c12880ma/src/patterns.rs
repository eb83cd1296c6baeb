//! What the pins do within one clock.
//!
//! | Op | Does |
//! |---|---|
//! | `Wait(t)` | lets the time `t` pass |
//! | `Follow(pin)` | drives the pin to the step's `Bits` |
//! | `Add(channel)` | samples into an accumulator |
//! | `Store` | empties that into the next element of the line |
//! | `Pace(channel)` | converts only to spend the time |
//!
//! [`Op`](linescan_core::waveform::Op) has them all.

use linescan_core::waveform::CLOCK;
use linescan_core::waveform::Op::{self, Add, ExpectBit, Follow, High, Low, Pace, Store, Wait};

use crate::chip::ST;

/// The ADC channel.
const VIDEO: u8 = 0;

/// The one wait: half of the clock's period.
const HALF: u8 = 0;

// ST changes as CLK falls. Every half of every clock has the same writes and a conversion, most of
// them to no other end, so that the duty is 50 % however slow the pins, the delay and the ADC are.
linescan_core::pattern! {
    /// A clock in which ST keeps the level of the bit.
    pub(crate) Steady = [
        High(CLOCK), Follow(ST), Wait(HALF), Pace(VIDEO),
        Low(CLOCK), Follow(ST), Wait(HALF), Pace(VIDEO),
    ];
    pub(crate) RaiseSt = [
        High(CLOCK), Low(ST), Wait(HALF), Pace(VIDEO),
        Low(CLOCK), High(ST), Wait(HALF), Pace(VIDEO),
    ];
    pub(crate) LowerSt = [
        High(CLOCK), High(ST), Wait(HALF), Pace(VIDEO),
        Low(CLOCK), Low(ST), Wait(HALF), Pace(VIDEO),
    ];
    /// Video is a pulse in the low half, and is sampled at its end.
    pub(crate) Pixel = [
        High(CLOCK), Low(ST), Wait(HALF), Pace(VIDEO),
        Low(CLOCK), Low(ST), Wait(HALF), Add(VIDEO), Store,
    ];
    /// A clock after the last pixel, in which EOS should have the level of its bit.
    pub(crate) EndOfScan = [
        High(CLOCK), Low(ST), Wait(HALF), Pace(VIDEO), ExpectBit,
        Low(CLOCK), Low(ST), Wait(HALF), Pace(VIDEO), ExpectBit,
    ];
}

// A reset does not know the levels. It completes the half clock, and ST's pulse, that it may find.
pub(crate) const FINISH_HALF: &[Op] = &[Wait(HALF)];
pub(crate) const KEEP_ST: &[Op] = &[High(CLOCK), Wait(HALF), Low(CLOCK), Wait(HALF)];
/// ST is written in both halves, to keep them even.
pub(crate) const END_ST: &[Op] =
    &[High(CLOCK), Wait(HALF), Low(ST), Low(CLOCK), Low(ST), Wait(HALF)];
