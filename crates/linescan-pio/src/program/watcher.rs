//! The program that watches the trigger all through a pass.
//!
//! It *fires* at the first active edge, and then at every so many. That lets the sequencer go on, if
//! it is waiting. Y counts the firings downwards from 0, X the edges to the next, and OSR holds what
//! X begins with.

use pio::JmpCondition::{XDecNonZero, YDecNonZero};
use pio::{InSource, MovDestination as To, MovSource as From};

use super::assembly::{
    Flag, Line, NO_SIDE_SET, Program, await_gpio, jmp, lower, mov, raise, request, shift_in, wait,
};

/// What the watcher is held by until the first wait of a pass, and what the sequencer frees it with.
pub(crate) const HELD: Line = wait(Flag::Watch);
pub(crate) const FREE: Line = raise(Flag::Watch);
/// What the sequencer waits for a firing with.
pub(crate) const AWAIT_FIRING: Line = request(Flag::Armed);
/// How many cycles longer that takes to notice an edge than a wait on the pin itself.
pub(crate) const FIRING_DELAY: u64 = 2;
/// What the DMA has the watcher execute, to get a [`Probe`].
pub(crate) const PROBE: [Line; 2] = [shift_in(InSource::Y, 31), shift_in(InSource::PINS, 1)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Watcher {
    /// The addresses of its program, which wraps from the last to the first.
    pub(crate) first: u8,
    pub(crate) last: u8,
    pub(crate) gpio: u8,
    pub(crate) is_active_high: bool,
    /// How many edges lie between two firings.
    pub(crate) skips: u32,
}

impl Watcher {
    pub(crate) fn add(program: &mut Program, gpio: u8, is_active_high: bool, skips: u32) -> Self {
        let first = program.end();
        let edge = [await_gpio(gpio, !is_active_high), await_gpio(gpio, is_active_high)];
        program.add(NO_SIDE_SET, &edge);
        if skips > 0 {
            program.add(NO_SIDE_SET, &[jmp(XDecNonZero, first), mov(To::X, From::OSR)]);
        }
        program.add(NO_SIDE_SET, &[lower(Flag::Armed), jmp(YDecNonZero, first)]);
        Self { first, last: program.end() - 1, gpio, is_active_high, skips }
    }

    /// What the sequencer waits with until the trigger is not active.
    pub(crate) fn await_release(&self) -> Line {
        await_gpio(self.gpio, !self.is_active_high)
    }
}

/// What the watcher knew at one moment. All zeros stand for no firing.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub(crate) struct Probe(pub(crate) u32);

impl Probe {
    /// How often it had fired, beyond `earlier` times.
    pub(crate) fn firings_after(self, earlier: u32) -> u32 {
        (self.0 >> 1).wrapping_neg().wrapping_sub(earlier) & (u32::MAX >> 1)
    }

    pub(crate) fn is_high(self) -> bool {
        self.0 & 1 != 0
    }
}
