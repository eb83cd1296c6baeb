//! Where a driver hands its steps.

use super::{Deadline, Pattern, Step};

/// Says that no more steps are wanted for now. A driver passes it on with `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop;

/// Whether a driver is to go on to its next step.
pub type Flow = Result<(), Stop>;

/// Takes the steps of a waveform, in order.
///
/// Prefer the methods that take a [`Pattern`]. The GPIO engine has code of its own for each of
/// those, where it must look up the ops of any other step one by one.
pub trait Steps<'a> {
    /// Takes a step.
    fn play(&mut self, step: Step<'a>) -> Flow;

    /// False if one of `outputs`, a bit for each, is known not to be wired. A driver that asks before
    /// it hands over patterns which [require](super::Signals::requiring) them spares other boards
    /// their code.
    #[inline(always)]
    fn may_drive(&self, _outputs: u16) -> bool {
        true
    }

    /// Takes a [pause](Step::pause).
    #[inline(always)]
    fn pause(&mut self, deadline: Deadline) -> Flow {
        self.play(Step::pause(deadline))
    }

    /// Takes a step that is one cycle of the pattern.
    #[inline(always)]
    fn once<T: Pattern>(&mut self, _pattern: T, step: Step<'a>) -> Flow {
        self.play(step.playing(T::OPS).repeat(1))
    }

    /// Takes a *train*: a step whose cycles all play the pattern.
    #[inline(always)]
    fn train<T: Pattern>(&mut self, _pattern: T, step: Step<'a>) -> Flow {
        self.play(step.playing(T::OPS))
    }

    /// Takes a step whose cycles play two patterns in turn. Its cycles are numbered from `first`,
    /// and the even ones get the first pattern.
    #[inline(always)]
    fn alternate<Even: Pattern, Odd: Pattern>(
        &mut self,
        _patterns: (Even, Odd),
        first: u32,
        step: Step<'a>,
    ) -> Flow {
        self.play(step.taking_turns([Even::OPS, Odd::OPS], first))
    }

    /// Takes two trains that the clock must run through without a hitch. An engine that needs time
    /// to get a train ready does so for both before it begins.
    #[inline(always)]
    fn join<T: Pattern, U: Pattern>(&mut self, first: (T, Step<'a>), then: (U, Step<'a>)) -> Flow {
        self.train(first.0, first.1)?;
        self.train(then.0, then.1)
    }
}
