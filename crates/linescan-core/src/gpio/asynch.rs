//! The async engine.

use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

use super::board::take_code;
use super::cue::next_cycle;
use super::player::{Player, Progress};
use super::timeline::LONG_PAUSE_NS;
use super::{Gpio, GpioError, PinSet};
use crate::Error;
use crate::adc::AsyncChannels;
use crate::clock::OptionalClock;
use crate::engine::{AsyncEngine, Cursor, Pass, Record, Samples, Waveform};
use crate::waveform::Marks;

impl<P, A, D, C> AsyncEngine for Gpio<P, A, D, C>
where
    P: PinSet,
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
        self.timeline.begin(waveform.signals(), self.adc.count(), pass)?;
        let cursor = &mut pass.cursor();
        loop {
            let blocking = self.adc.as_blocking().map(|adc| {
                Player::new(&mut self.timeline, adc, samples, Some(LONG_PAUSE_NS))
                    .advance(waveform, cursor)
            });
            let progress = match blocking {
                Some(progress) => progress?,
                None => self.advance(waveform, cursor, samples).await?,
            };
            if let Progress::Done = progress {
                return Ok(self.timeline.record());
            }
            while let free_ns @ LONG_PAUSE_NS.. = self.timeline.free_ns() {
                let ns = self.timeline.take_delay(free_ns);
                AsyncDelayNs::delay_ns(&mut self.timeline.board.delay, ns).await;
            }
            self.timeline.sleep();
        }
    }
}

impl<P: PinSet, A: AsyncChannels, D: DelayNs, C: OptionalClock> Gpio<P, A, D, C> {
    /// Plays up to the next pause with an ADC that must be awaited. A driver's straight-line code
    /// cannot wait for that, so this takes the steps one by one, and looks up each op.
    async fn advance(
        &mut self,
        waveform: &impl Waveform,
        cursor: &mut Cursor,
        samples: &mut Samples<'_>,
    ) -> Result<Progress, GpioError<P::Error, A::Error>> {
        let Self { timeline, adc, .. } = self;
        while let Some(step) = &waveform.step(cursor) {
            let cue = &timeline.begin_step(step);
            samples.aim(step);
            if step.is_pause() {
                timeline.begin_pause();
                return Ok(Progress::Paused);
            }
            let (mut cycle, mut prelude, mut marks) = (0, step.prelude, step.marks);
            while timeline.has_cycle(cue, cycle) {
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
        }
        Ok(Progress::Done)
    }
}
