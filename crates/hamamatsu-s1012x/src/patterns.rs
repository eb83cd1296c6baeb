//! What the pins do within one clock.
//!
//! | Op | Does |
//! |---|---|
//! | `Wait(t)` | lets the time `t` pass |
//! | `Follow(pin)` | drives the pin to this clock's bit of the step's `Bits` |
//! | `Add(channel)`, `Subtract(channel)` | samples into an accumulator |
//! | `Store` | empties that into the next element of the line |
//! | `Pace(channel)` | converts only to spend the time |
//!
//! [`Op`](linescan_core::waveform::Op) has them all.

use linescan_core::waveform::CLOCK;
use linescan_core::waveform::Op::{
    self, Add, ExpectBit, Follow, High, Low, Pace, Store, Subtract, Wait,
};

use crate::chip::{CLAMP, INT, RESET, ST};

/// The ADC channel behind the integrator.
const VIDEO: u8 = 0;

// The waits.
pub(crate) const RESET_WIDTH: u8 = 0;
pub(crate) const CLAMP_WIDTH: u8 = 1;
pub(crate) const SETTLING: u8 = 2;
/// From an edge of INT or ST to the next edge of the clock.
pub(crate) const GUARD: u8 = 3;
/// Half of the clock's period.
pub(crate) const HALF: u8 = 4;
/// What the other waits leave of a half.
pub(crate) const SLACK: u8 = 5;

/// One clock, from its falling edge on.
///
/// Its halves have the same writes, waits and conversions, some of them to no other end, so that the
/// duty is 50 % however slow the pins, the delay and the ADC are. A set bit keeps INT high, and so
/// the pixel's charge. The pixel is sampled after INT has risen: the light that came between an
/// earlier sample and that edge would be in no line.
macro_rules! clock {
    ($(#[$doc:meta])* $Name:ident: $first_sample:expr, $lower_int:expr $(, $check_eos:expr)?) => {
        linescan_core::pattern! {
            $(#[$doc])*
            pub(crate) $Name = [
                // The register shifts. The integrator is reset and clamped; then INT falls.
                Low(CLOCK),
                High(RESET), Wait(RESET_WIDTH), Low(RESET),
                High(CLAMP), Wait(CLAMP_WIDTH), Low(CLAMP),
                Wait(SLACK), Low(ST),
                Wait(SETTLING), $first_sample, $($check_eos,)? $lower_int, Wait(GUARD),
                // The diode gives up its charge until INT rises; then the pixel is sampled.
                High(CLOCK),
                Low(RESET), Wait(RESET_WIDTH), Low(RESET),
                Low(CLAMP), Wait(CLAMP_WIDTH), Low(CLAMP),
                Wait(SLACK), High(INT),
                Wait(SETTLING), Add(VIDEO), $($check_eos,)? Low(ST), Wait(GUARD),
                Store,
            ];
        }
    };
}

clock! {
    /// A pixel behind a clamp circuit.
    Clamped: Pace(VIDEO), Follow(INT)
}
clock! {
    /// A pixel less the integrator's level after its reset.
    DigitalCds: Subtract(VIDEO), Follow(INT)
}
clock! {
    /// A clock after the last pixel, in which EOS should have the level of its bit.
    EndOfScan: Pace(VIDEO), High(INT), ExpectBit
}

/// ST rises ahead of the first falling edge. The first clock lowers it.
pub(crate) const RAISE_ST: &[Op] = &[High(ST), Wait(GUARD)];

/// Brings every pin to rest from any state, so that ST spans one falling edge even if it was left
/// high.
#[rustfmt::skip]
pub(crate) const REST_ALL: &[Op] = &[
    Wait(HALF), High(INT), Wait(GUARD), Low(CLOCK),
    Wait(HALF), Low(ST), Low(RESET), Low(CLAMP), High(CLOCK), Wait(HALF),
];
