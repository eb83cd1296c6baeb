//! What the pins do within one slot, and during a transfer.
//!
//! | Op | Does |
//! |---|---|
//! | `Wait(t)` | lets the time `t` pass |
//! | `Add(channel)`, `Subtract(channel)` | samples into an accumulator |
//! | `Store` | empties that into the next element of the line |
//!
//! [`Op`](linescan_core::waveform::Op) has them all.

use linescan_core::waveform::CLOCK;
use linescan_core::waveform::Op::{self, Add, High, Low, Store, Subtract, Wait};
use linescan_core::waveform::wait::{HIGH, LOW};

use crate::chip::{PHI_RA, PHI_RB, PHI_SHGA, PHI_SHGB, PHI_X};

// The ADC channels.
const A: u8 = 0;
const B: u8 = 1;

// The waits, after the two halves of φT.
pub(crate) const TRANSFER_WIDTH: u8 = 2;
/// How long φT rests before and after φX.
pub(crate) const GUARD: u8 = 3;
pub(crate) const RESET_WIDTH: u8 = 4;
pub(crate) const SETTLING: u8 = 5;
/// What the pulse of a reset or a gate, and its sample, leave of a half.
pub(crate) const REST: u8 = 6;

// A slot is half a period of φT. Output A has the high halves, and B the low ones.
linescan_core::pattern! {
    pub(crate) SlotA = [High(CLOCK), Wait(HIGH), Add(A), Store];
    pub(crate) SlotB = [Low(CLOCK), Wait(LOW), Add(B), Store];
    /// Output B, behind a switch that puts it on A's channel.
    pub(crate) SwitchedB = [Low(CLOCK), Wait(LOW), Add(A), Store];
    /// Resets output A, and samples it before its slot and in it.
    pub(crate) ResetA = [
        High(PHI_RA), Wait(RESET_WIDTH), Low(PHI_RA), Wait(SETTLING), Subtract(A),
        High(CLOCK), Wait(REST), Add(A), Store,
    ];
    /// The same for output B.
    pub(crate) ResetB = [
        High(PHI_RB), Wait(RESET_WIDTH), Low(PHI_RB), Wait(SETTLING), Subtract(B),
        Low(CLOCK), Wait(REST), Add(B), Store,
    ];
    /// Opens the gate of output A on its cell, and samples what is held once it has closed.
    pub(crate) GatedA = [
        High(CLOCK), Wait(REST), High(PHI_SHGA), Wait(SETTLING), Low(PHI_SHGA),
        Wait(SETTLING), Add(A), Store,
    ];
    /// The same for output B.
    pub(crate) GatedB = [
        Low(CLOCK), Wait(REST), High(PHI_SHGB), Wait(SETTLING), Low(PHI_SHGB),
        Wait(SETTLING), Add(B), Store,
    ];
    /// The same behind the switch.
    pub(crate) GatedSwitchedB = [
        Low(CLOCK), Wait(REST), High(PHI_SHGB), Wait(SETTLING), Low(PHI_SHGB),
        Wait(SETTLING), Add(A), Store,
    ];
}

/// Closes both gates from any state.
pub(crate) const CLOSE_GATES: &[Op] = &[Wait(SETTLING), Low(PHI_SHGA), Low(PHI_SHGB)];
/// Lets each output follow its detector.
pub(crate) const OPEN_GATES: &[Op] = &[High(PHI_SHGA), High(PHI_SHGB)];

/// Completes the last slot, which no reset follows.
pub(crate) const NO_RESET: &[Op] = &[Wait(RESET_WIDTH), Wait(SETTLING)];

/// A pulse of φX, which moves the pixels' charge into the registers.
pub(crate) struct Transfer {
    /// Up to its falling edge.
    pub(crate) rise: &'static [Op],
    /// From that edge on.
    pub(crate) fall: &'static [Op],
}

pub(crate) const TRANSFER_WHILE_LOW: Transfer = Transfer {
    rise: &[Wait(GUARD), High(PHI_X), Wait(TRANSFER_WIDTH)],
    fall: &[Low(PHI_X), Wait(GUARD)],
};

pub(crate) const TRANSFER_WHILE_HIGH: Transfer = Transfer {
    rise: &[High(CLOCK), Wait(GUARD), High(PHI_X), Wait(TRANSFER_WIDTH)],
    fall: &[Low(PHI_X), Wait(GUARD), Wait(HIGH), Low(CLOCK), Wait(LOW)],
};

/// Lowers every pin from any state.
#[rustfmt::skip]
pub(crate) const LOWER_ALL: &[Op] = &[
    Wait(TRANSFER_WIDTH), Wait(RESET_WIDTH), Low(PHI_X), Low(PHI_RA), Low(PHI_RB),
    Wait(GUARD), Wait(HIGH), Low(CLOCK), Wait(LOW),
];
