//! The async engine.

use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

use super::board::{Board, take_code};
use super::cue::next_cycle;
use super::doze::AsyncWiring;
use super::pause::LONG_PAUSE_NS;
use super::player::{Player, Progress};
use super::timeline::Timeline;
use super::wiring::Wiring;
use super::{Gpio, GpioError};
use crate::Error;
use crate::adc::AsyncChannels;
use crate::clock::OptionalClock;
use crate::engine::{AsyncEngine, Cursor, Pass, Record, Samples, Waveform};
use crate::executor::give_way;
use crate::waveform::Marks;

impl<P, A, D, C> AsyncEngine for Gpio<P, A, D, C>
where
    P: AsyncWiring,
    A: AsyncChannels,
    D: DelayNs + AsyncDelayNs,
    C: OptionalClock,
{
    type Error = GpioError<P::Error, A::Error>;

    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Self::Error>> {
        let DarkWhenDropped(gpio) = &mut DarkWhenDropped(self);
        gpio.timeline.begin(waveform, gpio.adc.count(), pass, true)?;
        let cursor = &mut pass.cursor();
        loop {
            let blocking = gpio.adc.as_blocking().map(|adc| {
                Player::new(&mut gpio.timeline, adc, samples, Some(LONG_PAUSE_NS))
                    .advance(waveform, cursor)
            });
            let progress = match blocking {
                Some(progress) => progress?,
                None => gpio.advance(waveform, cursor, samples).await?,
            };
            if let Progress::Done = progress {
                return Ok(gpio.timeline.record().map_err(GpioError::Pin)?);
            }
            give_way_in_pause(&mut gpio.timeline).await;
        }
    }
}

/// Turns the lamp off, however a line ends.
struct DarkWhenDropped<'g, P: Wiring, A, D, C>(&'g mut Gpio<P, A, D, C>);

impl<P: Wiring, A, D, C> Drop for DarkWhenDropped<'_, P, A, D, C> {
    fn drop(&mut self) {
        self.0.timeline.board.pins.darken();
    }
}

/// Awaits the pause at which playing has stopped, or the trigger's next move.
async fn give_way_in_pause<P: AsyncWiring, D: DelayNs + AsyncDelayNs, C: OptionalClock>(
    timeline: &mut Timeline<P, D, C>,
) {
    if let Some(wait) = timeline.wait_for_trigger() {
        if wait.is_clocked {
            return give_way().await;
        }
        let ns = timeline.one_delay(wait.give_up_ns.saturating_sub(timeline.pacer.elapsed_ns));
        if timeline.board.pins.doze(&mut timeline.board.delay, ns).await {
            timeline.count(ns);
        }
        return;
    }
    while let spare_ns @ LONG_PAUSE_NS.. = timeline.spare_ns(LONG_PAUSE_NS) {
        let (ns, Board { pins, delay, .. }) = (timeline.one_delay(spare_ns), &mut timeline.board);
        // Only a clock can tell how much of a delay was left when the trigger moved.
        let has_passed = if C::PRESENT && P::TRIGGER {
            pins.doze(delay, ns).await
        } else {
            AsyncDelayNs::delay_ns(delay, ns).await;
            true
        };
        if has_passed {
            timeline.count(ns);
        }
    }
    timeline.sleep();
}

impl<P: Wiring, A: AsyncChannels, D: DelayNs, C: OptionalClock> Gpio<P, A, D, C> {
    /// Plays up to the next pause with an ADC that must be awaited. A driver's straight-line code
    /// cannot wait for that, so this takes the steps one by one, and looks up each op.
    async fn advance(
        &mut self,
        waveform: &impl Waveform,
        cursor: &mut Cursor,
        samples: &mut Samples<'_>,
    ) -> Result<Progress, Error<GpioError<P::Error, A::Error>>> {
        let Self { timeline, adc, .. } = self;
        loop {
            let before = *cursor;
            let Some(step) = &waveform.step(cursor) else { return Ok(Progress::Done) };
            let cue = &timeline.begin_step(step);
            samples.aim(step);
            if step.is_pause() {
                if timeline.wait_for_trigger().is_none() {
                    timeline.begin_pause();
                    return Ok(Progress::Paused);
                }
                timeline.listen();
            }
            let (mut cycle, mut prelude, mut marks) = (0, step.prelude, step.marks);
            while !step.is_pause() && timeline.has_cycle(cue, cycle) {
                for (ops, mut marks) in [(prelude, Marks::None), (step.pattern(cycle), marks)] {
                    for &op in ops {
                        let sample = timeline.act(op, cue, cycle, &mut marks, samples);
                        if let Some(channel) = sample.map_err(GpioError::Pin)? {
                            let code = adc.sample_channel(channel).await.map_err(GpioError::Adc)?;
                            take_code(op, code, samples);
                        }
                    }
                }
                (cycle, prelude, marks) = (next_cycle(cycle), &[], Marks::None);
            }
            if !timeline.end_step()? {
                *cursor = before;
                return Ok(Progress::Paused);
            }
        }
    }
}
