//! Plays the steps that a waveform hands over, with an ADC that blocks.

use core::ops::Range;

use embedded_hal::delay::DelayNs;

use super::board::take_code;
use super::timeline::Timeline;
use super::{GpioError, PinSet, train};
use crate::adc::Channels;
use crate::clock::OptionalClock;
use crate::engine::{Cursor, Samples, Waveform};
use crate::waveform::{Flow, Marks, Op, Pattern, Step, Steps, Stop};

/// Where playing has come to.
pub(super) enum Progress {
    /// A pause that is worth giving way for.
    Paused,
    Done,
}

/// The number of the cycle after `count` from `cycle` on. An hour can hold more cycles than a `u32`
/// counts, and only one of them is the first.
pub(super) fn cycle_after(cycle: u32, count: u32) -> u32 {
    cycle.checked_add(count).filter(|&next| next < u32::MAX).unwrap_or(3)
}

type Failure<P, A> = GpioError<<P as PinSet>::Error, <A as Channels>::Error>;

/// Plays some of a range of a step's cycles in the loop of its pattern, and says how many.
type Loop<'l, Player, E> = &'l dyn Fn(&mut Player, &Step<'_>, Range<u32>) -> Result<u32, E>;

pub(super) struct Player<'p, 's, P: PinSet, A: Channels, D, C> {
    timeline: &'p mut Timeline<P, D, C>,
    adc: &'p mut A,
    samples: &'p mut Samples<'s>,
    /// The shortest pause at which to stop, unless all are to be slept through.
    long_pause_ns: Option<u64>,
    failure: Option<Failure<P, A>>,
}

impl<'p, 's, P: PinSet, A: Channels, D: DelayNs, C: OptionalClock> Player<'p, 's, P, A, D, C> {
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
        if self.long_pause_ns.is_some_and(|long_ns| self.timeline.free_ns() >= long_ns) {
            return Err(Stop);
        }
        self.timeline.sleep();
        Ok(())
    }

    fn step(&mut self, step: &Step<'_>, own_loop: Option<Loop<'_, Self, Failure<P, A>>>) -> Flow {
        self.timeline.begin_step(step, self.samples);
        if step.is_pause() {
            return self.wait_out_pause();
        }
        self.cycles(step, own_loop).map_err(|failure| {
            self.failure = Some(failure);
            Stop
        })
    }

    fn cycles(
        &mut self,
        step: &Step<'_>,
        own_loop: Option<Loop<'_, Self, Failure<P, A>>>,
    ) -> Result<(), Failure<P, A>> {
        let mut cycle = 0;
        while let left @ 1.. = self.timeline.cycles_left(step, cycle) {
            let marks = if cycle == 0 { step.marks } else { Marks::None };
            if cycle == 0 && !step.prelude.is_empty() {
                self.interpret(step.prelude, (step, cycle), Marks::None)?;
            }
            let count = match own_loop {
                Some(play) if marks == Marks::None => play(self, step, cycle..cycle + left)?,
                _ => self.interpret(step.pattern(cycle), (step, cycle), marks).map(|()| 1)?,
            };
            cycle = cycle_after(cycle, count);
        }
        Ok(())
    }

    /// Plays any ops by looking each one up.
    fn interpret(
        &mut self,
        ops: &[Op],
        cycle: (&Step<'_>, u32),
        mut marks: Marks,
    ) -> Result<(), Failure<P, A>> {
        for &op in ops {
            let sample = self.timeline.act(op, cycle, &mut marks, self.samples);
            if let Some(channel) = sample.map_err(GpioError::Pin)? {
                let code = self.adc.sample_channel(channel).map_err(GpioError::Adc)?;
                take_code(op, code, &mut self.timeline.pacer, self.samples);
            }
        }
        Ok(())
    }
}

impl<'a, P: PinSet, A: Channels, D: DelayNs, C: OptionalClock> Steps<'a>
    for Player<'_, '_, P, A, D, C>
{
    #[inline(always)]
    fn play(&mut self, step: Step<'a>) -> Flow {
        self.step(&step, None)
    }

    #[inline(always)]
    fn train(&mut self, pattern: impl Pattern, step: Step<'a>) -> Flow {
        let own_loop = |player: &mut Self, step: &Step<'_>, cycles| {
            train::play(pattern, step, cycles, player.timeline, player.adc, player.samples)
        };
        self.step(&Step { patterns: pattern.ops(), ..step }, Some(&own_loop))
    }
}
