//! Finds where the exposure lies in a driver's steps, so that no driver has to say.

use crate::waveform::{CLOCK, Cycles, Deadline, Flow, Marks, Op, Step, Steps};

/// The exposure of one line, on ideal hardware. Its *waits* are the steps between its opening and its
/// closing edge that last until a [`Deadline::Exposure`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Outline {
    /// How many edges open an exposure before the one that closes. All but the last are flushes.
    pub(super) openings: u32,
    pub(super) waits: u32,
    /// From the first step to the opening edge.
    pub(super) opens_after_ns: u64,
    /// From the opening edge to the start of the first wait, and to the deadline of the last.
    pub(super) waits_from_ns: u64,
    pub(super) waits_until_ns: u64,
    /// How long the steps take in all.
    pub(super) length_ns: u64,
    /// How much of that the waits take.
    pub(super) waited_ns: u64,
}

impl Outline {
    pub(super) fn of(steps: impl FnOnce(&mut Survey) -> Flow) -> Self {
        let mut survey = Survey::default();
        // A survey never stops the steps.
        _ = steps(&mut survey);
        Self { length_ns: survey.now_ns, ..survey.outline }
    }
}

/// Goes through steps, with no pin moving.
#[derive(Default)]
pub(super) struct Survey {
    outline: Outline,
    now_ns: u64,
    clock_rose_ns: u64,
    has_closed: bool,
}

impl<'a> Steps<'a> for Survey {
    #[inline(never)]
    fn play(&mut self, step: Step<'a>) -> Flow {
        match step.cycles {
            Cycles::Count(0) => {}
            Cycles::Count(count) => self.counted(&step, count),
            Cycles::Until(Deadline::Exposure(ns)) => self.wait(&step, ns),
            Cycles::Until(Deadline::After(ns)) => self.last(&step, ns),
            Cycles::Until(_) => {}
        }
        Ok(())
    }
}

impl Survey {
    fn counted(&mut self, step: &Step<'_>, count: u32) {
        self.ops(step.prelude, step, Marks::None);
        self.ops(step.pattern(0), step, step.marks);
        // Every later pair of cycles takes the same time.
        let later = count - 1;
        if later >= 2 {
            let began_ns = self.now_ns;
            self.ops(step.pattern(1), step, Marks::None);
            self.ops(step.pattern(2), step, Marks::None);
            self.skip((self.now_ns - began_ns).saturating_mul((later / 2 - 1).into()));
        }
        if later % 2 == 1 {
            self.ops(step.pattern(1), step, Marks::None);
        }
    }

    /// Plays whole cycles of `step`, for `ns` at the least.
    fn last(&mut self, step: &Step<'_>, ns: u64) {
        let began_ns = self.now_ns;
        if ns > 0 {
            self.ops(step.pattern(0), step, step.marks);
            let cycle_ns = self.now_ns - began_ns;
            let whole_ns = ns.checked_next_multiple_of(cycle_ns).unwrap_or(ns);
            self.skip(whole_ns.saturating_sub(cycle_ns));
        }
    }

    fn wait(&mut self, step: &Step<'_>, until_ns: u64) {
        let (began_ns, opened_ns) = (self.now_ns, self.outline.opens_after_ns);
        self.last(step, opened_ns.saturating_add(until_ns).saturating_sub(began_ns));
        if !self.has_closed {
            let outline = &mut self.outline;
            if outline.waits == 0 {
                outline.waits_from_ns = began_ns - opened_ns;
            }
            outline.waits += 1;
            outline.waits_until_ns = until_ns;
            outline.waited_ns += self.now_ns - began_ns;
        }
    }

    fn ops(&mut self, ops: &[Op], step: &Step<'_>, mut marks: Marks) {
        let after = |ns: u64, wait| ns.saturating_add(step.time(wait).as_ns().into());
        for &op in ops {
            match op {
                Op::Wait(wait) => self.now_ns = after(self.now_ns, wait),
                Op::Settle(wait) => self.now_ns = self.now_ns.max(after(self.clock_rose_ns, wait)),
                Op::High(_) | Op::Low(_) | Op::Follow(_) => {
                    self.mark(core::mem::replace(&mut marks, Marks::None));
                    if op == Op::High(CLOCK) {
                        self.clock_rose_ns = self.now_ns;
                    }
                }
                _ => {}
            }
        }
    }

    fn mark(&mut self, marks: Marks) {
        match marks {
            Marks::Open if !self.has_closed => {
                let openings = self.outline.openings + 1;
                self.outline =
                    Outline { openings, opens_after_ns: self.now_ns, ..Outline::default() };
            }
            Marks::Close | Marks::Reopen => self.has_closed = true,
            Marks::Open | Marks::None => {}
        }
    }

    /// Passes over whole cycles.
    fn skip(&mut self, ns: u64) {
        self.now_ns = self.now_ns.saturating_add(ns);
        self.clock_rose_ns = self.clock_rose_ns.saturating_add(ns);
    }
}
