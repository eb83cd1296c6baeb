//! The program that keeps the pixel clock running while the sequencer does something else.
//!
//! Its state machine outranks the sequencer, and drives the pin in every cycle of the first half. In
//! the second half both drive the same level. So tokens can go on being played beneath it.

use pio::JmpCondition::XDecNonZero;
use pio::{MovDestination as To, MovSource as From};

use super::assembly::{Flag, Line, Program, await_lowered, jmp, lower, mov, raise, request};
use super::sequencer::SIDE_SET;

/// The fewest cycles of each half.
pub(crate) const LEAST_HALVES: [u64; 2] = [2, 11];

/// Starts the clock. Its first edge comes as the token of this instruction ends.
pub(crate) const START: Line = lower(Flag::HoldClock);
/// Stops the clock at the end of its period.
pub(crate) const STOP: Line = raise(Flag::HoldClock);
/// Stops it at a time that the sequencer does not know. The two tokens end as the period does, and
/// the flag is then a cycle early.
pub(crate) const CATCH: [Line; 2] = [request(Flag::Tick), STOP.lasting(2)];

/// One period of the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct IdleClock {
    /// The address of its program.
    pub(crate) first: u8,
    /// The pin's level in the first half. It rests at the other.
    pub(crate) leads_high: bool,
    /// The cycles of each half, which are no fewer than [`LEAST_HALVES`].
    pub(crate) halves: [u64; 2],
}

impl IdleClock {
    fn lines(&self) -> [Line; 6] {
        let (first, level) = (self.first, self.leads_high);
        [
            await_lowered(Flag::HoldClock),
            mov(To::X, From::ISR).side(level),
            jmp(XDecNonZero, first + 2).side(level),
            mov(To::X, From::Y).side(!level),
            jmp(XDecNonZero, first + 4),
            lower(Flag::Tick).lasting(8),
        ]
    }

    /// Adds its program, and moves there.
    pub(crate) fn add_to(&mut self, program: &mut Program) {
        self.first = program.end();
        program.add(SIDE_SET, &self.lines());
    }

    /// The address from which it wraps to its first.
    pub(crate) fn last(&self) -> u8 {
        self.first + self.lines().len() as u8 - 1
    }

    /// What ISR and Y must hold.
    pub(crate) fn counts(&self) -> [u32; 2] {
        [0, 1].map(|half| (self.halves[half] - LEAST_HALVES[half]) as u32)
    }

    pub(crate) fn period(&self) -> u64 {
        self.halves[0] + self.halves[1]
    }
}
