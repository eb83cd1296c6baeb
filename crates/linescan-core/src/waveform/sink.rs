//! Where a driver hands its steps.

use super::{Deadline, Pattern, Step};

/// Says that no more steps are wanted for now. A driver passes it on with `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop;

/// Whether a driver is to go on to its next step.
pub type Flow = Result<(), Stop>;

/// Takes the steps of a waveform, in order.
pub trait Steps<'a> {
    /// Takes a step.
    fn play(&mut self, step: Step<'a>) -> Flow;

    /// Takes a step whose cycles play `pattern`. Use it for all that repeats: the GPIO engine looks
    /// up the ops of any other step one by one, which costs a small CPU some microseconds a clock.
    #[inline(always)]
    fn train(&mut self, pattern: impl Pattern, step: Step<'a>) -> Flow {
        self.play(Step { patterns: pattern.ops(), ..step })
    }

    /// Takes a [pause](Step::pause).
    #[inline(always)]
    fn pause(&mut self, deadline: Deadline) -> Flow {
        self.play(Step::pause(deadline))
    }
}
