//! Joins the two ways to pass steps: handing them to a [`Steps`], and being asked for each in turn.
//!
//! Straight-line code cannot be halted and taken up again. So it is run again from its start, and
//! the steps that were played before are passed over. That is cheap, as a section has few steps.

use super::{Flow, Pattern, Step, Steps, Stop};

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

/// The first step that `steps` hands over.
pub(crate) fn first<'a>(steps: impl FnOnce(&mut First<'a>) -> Flow) -> Option<Step<'a>> {
    let mut first = First(None);
    steps(&mut first).err().and(first.0)
}

/// Keeps one step, and stops.
pub(crate) struct First<'a>(Option<Step<'a>>);

impl<'a> Steps<'a> for First<'a> {
    #[inline(always)]
    fn play(&mut self, step: Step<'a>) -> Flow {
        self.0 = Some(step);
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

    /// Counts a step, and says whether it has yet to be played.
    #[inline(always)]
    fn is_due(&mut self) -> bool {
        self.seen += 1;
        let is_due = self.seen > *self.played;
        if is_due {
            *self.played = self.seen;
        }
        is_due
    }
}

impl<'a, S: Steps<'a>> Steps<'a> for Resume<'_, S> {
    #[inline(always)]
    fn play(&mut self, step: Step<'a>) -> Flow {
        if self.is_due() { self.out.play(step) } else { Ok(()) }
    }

    #[inline(always)]
    fn train(&mut self, pattern: impl Pattern, step: Step<'a>) -> Flow {
        if self.is_due() { self.out.train(pattern, step) } else { Ok(()) }
    }
}
