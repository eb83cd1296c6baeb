//! Plays the steps that a waveform hands over, with an ADC that blocks.
//!
//! | A step that comes by | Is played |
//! |---|---|
//! | `play` | op by op, each looked up as it comes |
//! | `once` | by code of its own, in which the pacer works out each delay |
//! | `train`, `alternate`, `join` | likewise at first; then by a [loop](super::train) with its delays planned |

use embedded_hal::delay::DelayNs;

use super::board::take_code;
use super::cue::{Cue, next_cycle};
use super::plan::{Delays, Span};
use super::timeline::Timeline;
use super::wiring::Wiring;
use super::{GpioError, PinSet, plan, train};
use crate::Error;
use crate::adc::Channels;
use crate::clock::OptionalClock;
use crate::engine::{Cursor, Samples, Waveform};
use crate::waveform::{Deadline, Flow, Marks, Op, Pattern, Signals, Step, Steps, Stop};

/// Where playing has come to.
pub(super) enum Progress {
    /// A pause that is worth giving way for, or a wait for the trigger.
    Paused,
    Done,
}

type Failure<P, A> = Error<GpioError<<P as Wiring>::Error, <A as Channels>::Error>>;

pub(super) struct Player<'p, 's, P: Wiring, A: Channels, D, C> {
    timeline: &'p mut Timeline<P, D, C>,
    adc: &'p mut A,
    samples: &'p mut Samples<'s>,
    /// The shortest pause at which to stop, unless all are to be slept through.
    long_pause_ns: Option<u64>,
    failure: Option<Failure<P, A>>,
}

impl<'p, 's, P: Wiring, A: Channels, D: DelayNs, C: OptionalClock> Player<'p, 's, P, A, D, C> {
    pub(super) fn new(
        timeline: &'p mut Timeline<P, D, C>,
        adc: &'p mut A,
        samples: &'p mut Samples<'s>,
        long_pause_ns: Option<u64>,
    ) -> Self {
        Self { timeline, adc, samples, long_pause_ns, failure: None }
    }

    /// Plays on from `cursor`, which may lie at the end of a pause that is not over yet.
    pub(super) fn advance(
        mut self,
        waveform: &impl Waveform,
        cursor: &mut Cursor,
    ) -> Result<Progress, Failure<P, A>> {
        match self.wait_out_pause().and_then(|()| waveform.play(cursor, &mut self)) {
            Ok(()) => Ok(Progress::Done),
            Err(Stop) => self.failure.map_or(Ok(Progress::Paused), Err),
        }
    }

    fn wait_out_pause(&mut self) -> Flow {
        if self.long_pause_ns.is_some_and(|long_ns| self.timeline.spare_ns(long_ns) >= long_ns) {
            return Err(Stop);
        }
        self.timeline.sleep();
        Ok(())
    }

    /// Goes on with a step that has begun, and is a pause.
    #[inline(always)]
    fn play_pause(&mut self) -> Flow {
        if self.timeline.wait_for_trigger().is_some() {
            self.timeline.listen();
            return self.end_step();
        }
        self.timeline.begin_pause();
        self.wait_out_pause()
    }

    #[inline(always)]
    fn end_step(&mut self) -> Flow {
        let is_over = self.timeline.end_step().map_err(|error| self.fail(error))?;
        if is_over { Ok(()) } else { Err(Stop) }
    }

    fn fail(&mut self, failure: impl Into<Failure<P, A>>) -> Stop {
        self.failure = Some(failure.into());
        Stop
    }

    /// Waits for `op` and carries it out.
    #[inline(always)]
    fn op(&mut self, op: Op, cue: &Cue<'_>, cycle: u32, marks: &mut Marks) -> Flow {
        let sample = self.timeline.act(op, cue, cycle, marks, self.samples);
        if let Some(channel) = sample.map_err(|error| self.fail(GpioError::Pin(error)))? {
            let code = self.adc.sample_channel(channel);
            take_code(op, code.map_err(|error| self.fail(GpioError::Adc(error)))?, self.samples);
        }
        Ok(())
    }

    fn ops(&mut self, ops: &[Op], cue: &Cue<'_>, cycle: u32, mut marks: Marks) -> Flow {
        ops.iter().try_for_each(|&op| self.op(op, cue, cycle, &mut marks))
    }

    #[inline(never)]
    fn cycle<T: Pattern>(&mut self, cue: &Cue<'_>, cycle: u32) -> Flow {
        let mut marks = cue.marks(cycle);
        T::unroll(
            #[inline(always)]
            |_, op| self.op(op, cue, cycle, &mut marks),
        )
    }

    /// Gets the samples ready for a step of the pattern `T`.
    #[inline(always)]
    fn aim<T: Pattern>(&mut self, step: &Step<'_>) -> Flow {
        // If the ADC has one channel the compiler knows, and makes no code for a pattern with more.
        let channels = const { Op::channels(T::OPS) };
        if self.adc.count() < channels {
            return Err(self.refuse(Signals::new(channels)));
        }
        if const { Op::any_stores(T::OPS) } {
            self.samples.aim(step);
        }
        Ok(())
    }

    #[cold]
    fn refuse(&mut self, signals: Signals) -> Stop {
        self.failure = signals.check(P::Chip::OUTPUTS, self.adc.count()).err().map(Error::Config);
        Stop
    }

    /// The plan of a cycle, unless it cannot have one.
    #[inline(always)]
    fn plan<T: Pattern>(&mut self, cue: &Cue<'_>) -> Option<(Delays<T>, Span)> {
        // A loop would not stop for the lamp.
        if self.timeline.is_pulsing() {
            return None;
        }
        let plan = const { plan::is_possible::<T, P::Chip>() }.then(
            #[inline(always)]
            || plan::make::<T, P::Chip>(&self.timeline.pacer, cue),
        );
        // In a slow train, the clock must be read during the waits.
        plan.filter(|(_, span)| !self.timeline.board.is_long(span.period_ns))
    }

    /// Fails in a loop whose first edge came at `began_ns`. Its time was counted ahead, and now only
    /// that much is known.
    fn fail_in_loop(&mut self, began_ns: u64, failure: GpioError<P::Error, A::Error>) -> Stop {
        self.timeline.pacer.elapsed_ns = began_ns;
        self.fail(failure)
    }

    /// The pacer is moved to the end of a loop before that runs, so that the next step can follow at
    /// once.
    #[inline(never)]
    fn play_train<T: Pattern>(&mut self, cue: &Cue<'_>) -> Flow {
        let mut cycle = 0;
        while self.timeline.has_cycle(cue, cycle) {
            if let Some(cycles) = cue.long_run(cycle) {
                if let Some((delays, span)) = self.plan::<T>(cue) {
                    let began_ns = self.timeline.wait_for_write();
                    span.end_train(&mut self.timeline.pacer, span.times(cycles.end - cycle - 1));
                    let board = &mut self.timeline.board;
                    return train::repeat(board, self.adc, self.samples, &delays, cue, cycles)
                        .map_err(|error| self.fail_in_loop(began_ns, error));
                }
            }
            self.cycle::<T>(cue, cycle)?;
            cycle = next_cycle(cycle);
        }
        self.end_step()
    }

    #[inline(never)]
    fn play_turns<Even: Pattern, Odd: Pattern>(&mut self, first: u32, cue: &Cue<'_>) -> Flow {
        let mut cycle = 0;
        while self.timeline.has_cycle(cue, cycle) {
            let is_even = cycle % 2 == first % 2;
            // The loop gets whole pairs, from an even cycle on.
            if let Some(cycles) = cue.long_run(cycle).filter(|_| is_even) {
                if let Some((even, odd)) = self.plan::<Even>(cue).zip(self.plan::<Odd>(cue)) {
                    let pairs = (cycles.end - cycle) / 2;
                    let earlier_ns = even.1.times(pairs).wrapping_add(odd.1.times(pairs - 1));
                    let began_ns = self.timeline.wait_for_write();
                    odd.1.end_train(&mut self.timeline.pacer, earlier_ns);
                    let (board, cycles) = (&mut self.timeline.board, cycle..cycle + 2 * pairs);
                    cycle = cycles.end;
                    train::alternate(board, self.adc, self.samples, (&even.0, &odd.0), cue, cycles)
                        .map_err(|error| self.fail_in_loop(began_ns, error))?;
                    continue;
                }
            }
            if is_even {
                self.cycle::<Even>(cue, cycle)?
            } else {
                self.cycle::<Odd>(cue, cycle)?
            }
            cycle = next_cycle(cycle);
        }
        self.end_step()
    }

    /// Plays two trains with all their planning done beforehand, if both can have a plan.
    #[inline(never)]
    fn play_joined<T: Pattern, U: Pattern>(
        &mut self,
        first: &Step<'_>,
        then: &Step<'_>,
    ) -> Option<Flow> {
        let (cue, next_cue) = (&Cue::of(first), &Cue::of(then));
        let (cycles, next_cycles) = (cue.like_cycles(0)?, next_cue.like_cycles(0)?);
        let ((delays, span), (next_delays, next_span)) =
            self.plan::<T>(cue).zip(self.plan::<U>(next_cue))?;
        self.timeline.begin_step(first);
        self.samples.aim(first);
        let began_ns = self.timeline.wait_for_write();
        let earlier_ns = span.times(cycles.end).wrapping_add(next_span.times(next_cycles.end - 1));
        next_span.end_train(&mut self.timeline.pacer, earlier_ns);
        let trains = ((&delays, cue, cycles.end), (&next_delays, next_cue, next_cycles.end));
        let played = train::join(&mut self.timeline.board, self.adc, self.samples, trains, then);
        Some(played.map_err(|error| self.fail_in_loop(began_ns, error)))
    }
}

/// The methods that take a pattern are inlined into the driver's code, so that no `Step` need be
/// built there. Only `play` has code for a prelude.
impl<'a, P: Wiring, A: Channels, D: DelayNs, C: OptionalClock> Steps<'a>
    for Player<'_, '_, P, A, D, C>
{
    fn play(&mut self, step: Step<'a>) -> Flow {
        let cue = &self.timeline.begin_step(&step);
        self.samples.aim(&step);
        if step.is_pause() {
            return self.play_pause();
        }
        let mut cycle = 0;
        while self.timeline.has_cycle(cue, cycle) {
            if cycle == 0 {
                self.ops(step.prelude, cue, cycle, Marks::None)?;
            }
            self.ops(step.pattern(cycle), cue, cycle, cue.marks(cycle))?;
            cycle = next_cycle(cycle);
        }
        self.end_step()
    }

    #[inline(always)]
    fn may_drive(&self, outputs: u16) -> bool {
        P::Chip::OUTPUTS & outputs == outputs
    }

    #[inline(always)]
    fn pause(&mut self, deadline: Deadline) -> Flow {
        self.timeline.begin_step(&Step::pause(deadline));
        self.play_pause()
    }

    #[inline(always)]
    fn once<T: Pattern>(&mut self, _pattern: T, step: Step<'a>) -> Flow {
        if !step.prelude.is_empty() {
            return self.play(step.playing(T::OPS).repeat(1));
        }
        self.aim::<T>(&step)?;
        let cue = &self.timeline.begin_step(&step.playing(T::OPS).repeat(1));
        self.cycle::<T>(cue, 0)
    }

    #[inline(always)]
    fn train<T: Pattern>(&mut self, _pattern: T, step: Step<'a>) -> Flow {
        if !step.prelude.is_empty() {
            return self.play(step.playing(T::OPS));
        }
        self.aim::<T>(&step)?;
        let cue = &self.timeline.begin_step(&step);
        self.play_train::<T>(cue)
    }

    #[inline(always)]
    fn alternate<Even: Pattern, Odd: Pattern>(
        &mut self,
        _patterns: (Even, Odd),
        first: u32,
        step: Step<'a>,
    ) -> Flow {
        if !step.prelude.is_empty() {
            return self.play(step.taking_turns([Even::OPS, Odd::OPS], first));
        }
        let cue = &self.timeline.begin_step(&step);
        self.samples.aim(&step);
        self.play_turns::<Even, Odd>(first, cue)
    }

    #[inline(always)]
    fn join<T: Pattern, U: Pattern>(&mut self, first: (T, Step<'a>), then: (U, Step<'a>)) -> Flow {
        if first.1.prelude.is_empty() && then.1.prelude.is_empty() {
            if let Some(played) = self.play_joined::<T, U>(&first.1, &then.1) {
                return played;
            }
        }
        self.train(first.0, first.1)?;
        self.train(then.0, then.1)
    }
}
