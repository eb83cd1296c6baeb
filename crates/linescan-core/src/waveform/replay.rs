//! Joins the two ways to pass steps: handing them to a [`Steps`], and being asked for each in turn.
//!
//! Straight-line code cannot be halted and taken up again. So it is run again from its start, and
//! the steps that were played before are passed over. That is cheap, as a section has few steps.

use super::{Deadline, Flow, Pattern, Step, Steps, Stop};

/// Hands `out` every step that `next` gives.
pub(crate) fn all<'a>(
    mut next: impl FnMut() -> Option<Step<'a>>,
    out: &mut impl Steps<'a>,
) -> Flow {
    while let Some(step) = next() {
        out.play(step)?;
    }
    Ok(())
}

/// The step after the first `played` of those that `steps` hands over. `played` then counts it too.
pub(crate) fn next<'a>(
    played: &mut u32,
    steps: impl FnOnce(&mut Pick<'a>) -> Flow,
) -> Option<Step<'a>> {
    let mut pick = Pick { to_pass: *played, step: None };
    steps(&mut pick).err()?;
    *played += 1;
    pick.step
}

/// Passes over some steps, keeps the next, and stops.
pub(crate) struct Pick<'a> {
    to_pass: u32,
    step: Option<Step<'a>>,
}

impl<'a> Steps<'a> for Pick<'a> {
    #[inline(always)]
    fn play(&mut self, step: Step<'a>) -> Flow {
        if self.to_pass > 0 {
            self.to_pass -= 1;
            return Ok(());
        }
        self.step = Some(step);
        Err(Stop)
    }
}

/// Passes over the steps that have been played, and hands on the rest.
pub(crate) struct Resume<'r, S> {
    seen: u32,
    played: &'r mut u32,
    out: &'r mut S,
}

impl<'r, S> Resume<'r, S> {
    /// `played` is how many steps to pass over. It goes on to count those that `out` gets.
    pub(crate) fn new(played: &'r mut u32, out: &'r mut S) -> Self {
        Self { seen: 0, played, out }
    }

    /// Counts some steps, and says whether they have yet to be played.
    #[inline(always)]
    fn are_due(&mut self, steps: u32) -> bool {
        self.seen += steps;
        let are_due = self.seen > *self.played;
        if are_due {
            *self.played = self.seen;
        }
        are_due
    }
}

impl<'a, S: Steps<'a>> Steps<'a> for Resume<'_, S> {
    #[inline(always)]
    fn play(&mut self, step: Step<'a>) -> Flow {
        if self.are_due(1) { self.out.play(step) } else { Ok(()) }
    }

    #[inline(always)]
    fn may_drive(&self, outputs: u16) -> bool {
        self.out.may_drive(outputs)
    }

    #[inline(always)]
    fn pause(&mut self, deadline: Deadline) -> Flow {
        if self.are_due(1) { self.out.pause(deadline) } else { Ok(()) }
    }

    #[inline(always)]
    fn once<T: Pattern>(&mut self, pattern: T, step: Step<'a>) -> Flow {
        if self.are_due(1) { self.out.once(pattern, step) } else { Ok(()) }
    }

    #[inline(always)]
    fn train<T: Pattern>(&mut self, pattern: T, step: Step<'a>) -> Flow {
        if self.are_due(1) { self.out.train(pattern, step) } else { Ok(()) }
    }

    #[inline(always)]
    fn alternate<Even: Pattern, Odd: Pattern>(
        &mut self,
        patterns: (Even, Odd),
        first: u32,
        step: Step<'a>,
    ) -> Flow {
        if self.are_due(1) { self.out.alternate(patterns, first, step) } else { Ok(()) }
    }

    #[inline(always)]
    fn join<T: Pattern, U: Pattern>(&mut self, first: (T, Step<'a>), then: (U, Step<'a>)) -> Flow {
        if self.are_due(2) { self.out.join(first, then) } else { Ok(()) }
    }
}
