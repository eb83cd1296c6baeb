//! Puts the steps of the trigger and the strobe among those of a driver.

use super::outline::Outline;
use super::{Mode, Strobe, Synced};
use crate::waveform::{Cycles, Deadline, Flow, Marks, Op, Pattern, Protocol, Shutter, Step, Steps};

crate::pattern! {
    LampOn = [Op::StrobeOn];
    LampOff = [Op::StrobeOff];
    LampAtOpen = [Op::StrobeAtOpen];
}

/// Takes a driver's steps, and hands them on to `out` with its own in their places.
pub(super) struct Weave<'a, 'w, P, S> {
    synced: &'a Synced<P>,
    out: &'w mut S,
    /// The exposure that the steps will close, until they have.
    outline: Option<&'a Outline>,
    /// How many of its openings and its waits have gone by.
    openings: u32,
    waits: u32,
    awaits_trigger: bool,
}

impl<'a, 'w, P: Protocol + Clone, S: Steps<'a>> Weave<'a, 'w, P, S> {
    pub(super) fn new(synced: &'a Synced<P>, out: &'w mut S) -> Self {
        Self { synced, out, outline: None, openings: 0, waits: 0, awaits_trigger: false }
    }

    /// Whether `out` stopped in a wait for the trigger, which must then be handed over again.
    pub(super) fn stopped_at_trigger(&self) -> bool {
        self.awaits_trigger
    }

    /// Waits, with the chip at rest, for the edge that starts a line and for the delay.
    pub(super) fn await_start(&mut self) -> Flow {
        let synced = self.synced;
        let Some(trigger) = synced.trigger() else { return Ok(()) };
        let idle = &mut |out: &mut S, deadline| synced.played.idle(deadline, out);
        self.until(Deadline::Edges(1), idle)?;
        self.after(synced.start_delay_ns(trigger), idle)
    }

    /// Says which exposure the steps that follow will close, if any.
    pub(super) fn expect(&mut self, outline: Option<&'a Outline>) {
        self.outline = outline;
    }

    /// Whether the lamp follows the opening edge. Otherwise it is switched in the exposure's waits.
    fn lights_at_open(&self) -> bool {
        self.synced.set.shutter() != Shutter::Rolling && !self.synced.follows_encoder()
    }

    #[inline(never)]
    fn before_edge(&mut self, marks: Marks) -> Flow {
        let Some(outline) = self.outline else { return Ok(()) };
        let has_strobe = self.synced.strobe().is_some();
        if marks == Marks::Open {
            self.openings += 1;
            if has_strobe && self.openings == outline.openings && self.lights_at_open() {
                self.out.once(LampAtOpen, Step::timed(&[]))?;
            }
        } else {
            self.outline = None;
            if has_strobe {
                self.out.once(LampOff, Step::timed(&[]))?;
            }
        }
        Ok(())
    }

    /// Takes a step that lasts until the exposure is `ns` old. `idle` plays it to any deadline.
    fn exposure_wait(&mut self, ns: u64, idle: Idle<'_, S>) -> Flow {
        let Some(outline) = self.outline.filter(|outline| outline.openings == self.openings) else {
            return idle(self.out, Deadline::Exposure(ns));
        };
        self.waits += 1;
        let (synced, lead_ns) = (self.synced, self.synced.lead_ns(outline));
        let (trigger, strobe) = (synced.trigger(), synced.strobe());
        match trigger.map(|trigger| (trigger.mode(), trigger.delay_ns())) {
            None | Some((Mode::Edge, _)) => {
                if let Some(strobe) = strobe.filter(|_| self.waits == 1 && !self.lights_at_open()) {
                    self.light(strobe, idle)?;
                    if strobe.width_ns().is_none() {
                        // A slow board has used up some of this time, and must not dim the line.
                        self.after(outline.waits_until_ns - outline.waits_from_ns, idle)?;
                    }
                }
                idle(self.out, Deadline::Exposure(ns))
            }
            // The last wait has the clock as the chip needs it when the exposure ends.
            _ if self.waits < outline.waits => Ok(()),
            Some((Mode::Gate, _)) => {
                match strobe {
                    Some(strobe) if !self.lights_at_open() => self.light(strobe, idle)?,
                    Some(strobe) if strobe.width_ns().is_some() => {
                        let pulse_over =
                            Deadline::Exposure(strobe.span_ns().saturating_sub(lead_ns));
                        idle(self.out, pulse_over)?;
                    }
                    _ => {}
                }
                self.until(Deadline::Release, idle)?;
                idle(self.out, Deadline::Gate(lead_ns))
            }
            Some((Mode::Encoder { every }, delay_ns)) => {
                self.until(Deadline::Edges(every.into()), idle)?;
                self.after(delay_ns, idle)?;
                strobe.map_or(Ok(()), |strobe| self.light(strobe, idle))
            }
        }
    }

    /// Plays the strobe's delay, and its pulse. Without a width the lamp stays on.
    fn light(&mut self, strobe: Strobe, idle: Idle<'_, S>) -> Flow {
        self.after(strobe.delay_ns(), idle)?;
        self.out.once(LampOn, Step::timed(&[]))?;
        let Some(width_ns) = strobe.width_ns() else { return Ok(()) };
        self.after(width_ns, idle)?;
        self.out.once(LampOff, Step::timed(&[]))
    }

    fn after(&mut self, ns: u64, idle: Idle<'_, S>) -> Flow {
        if ns == 0 { Ok(()) } else { idle(self.out, Deadline::After(ns)) }
    }

    fn until(&mut self, trigger: Deadline, idle: Idle<'_, S>) -> Flow {
        idle(self.out, trigger).inspect_err(|_| self.awaits_trigger = true)
    }

    /// Takes any step. `hand` gives it on, in the way that it came.
    #[inline(always)]
    fn take(&mut self, step: Step<'a>, hand: impl Fn(&mut S, Step<'a>) -> Flow) -> Flow {
        if let Cycles::Until(Deadline::Exposure(ns)) = step.cycles {
            return self.exposure_wait(ns, &mut |out, deadline| hand(out, step.until(deadline)));
        }
        if step.marks != Marks::None && step.cycles != Cycles::Count(0) {
            self.before_edge(step.marks)?;
        }
        hand(self.out, step)
    }
}

/// Keeps the chip as it is until a deadline: with its clock running, or standing still.
type Idle<'i, S> = &'i mut dyn FnMut(&mut S, Deadline) -> Flow;

impl<'a, P: Protocol + Clone, S: Steps<'a>> Steps<'a> for Weave<'a, '_, P, S> {
    fn play(&mut self, step: Step<'a>) -> Flow {
        self.take(step, S::play)
    }

    #[inline(always)]
    fn may_drive(&self, outputs: u16) -> bool {
        self.out.may_drive(outputs)
    }

    #[inline(always)]
    fn pause(&mut self, deadline: Deadline) -> Flow {
        match deadline {
            Deadline::Exposure(ns) => self.exposure_wait(ns, &mut S::pause),
            _ => self.out.pause(deadline),
        }
    }

    #[inline(always)]
    fn once<T: Pattern>(&mut self, pattern: T, step: Step<'a>) -> Flow {
        if step.marks != Marks::None {
            self.before_edge(step.marks)?;
        }
        self.out.once(pattern, step)
    }

    #[inline(always)]
    fn train<T: Pattern>(&mut self, pattern: T, step: Step<'a>) -> Flow {
        self.take(
            step,
            #[inline(always)]
            |out, step| out.train(pattern, step),
        )
    }

    #[inline(always)]
    fn alternate<Even: Pattern, Odd: Pattern>(
        &mut self,
        patterns: (Even, Odd),
        first: u32,
        step: Step<'a>,
    ) -> Flow {
        self.take(
            step,
            #[inline(always)]
            |out, step| out.alternate(patterns, first, step),
        )
    }

    #[inline(always)]
    fn join<T: Pattern, U: Pattern>(&mut self, first: (T, Step<'a>), then: (U, Step<'a>)) -> Flow {
        let is_plain =
            |step: &Step<'_>| step.marks == Marks::None && matches!(step.cycles, Cycles::Count(_));
        if self.outline.is_none() || (is_plain(&first.1) && is_plain(&then.1)) {
            return self.out.join(first, then);
        }
        self.train(first.0, first.1)?;
        self.train(then.0, then.1)
    }
}
