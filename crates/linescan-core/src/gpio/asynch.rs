//! The async GPIO engine.

use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

use super::awaiting::player::advance;
use super::board::LONG_PAUSE_NS;
use super::{Gpio, GpioError, PinSet, Progress};
use crate::Error;
use crate::adc::AsyncChannels;
use crate::clock::OptionalClock;
use crate::engine::{AsyncEngine, Pass, Record, Samples, Waveform};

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
        self.board.begin(waveform.signals(), self.adc.count(), pass)?;
        while let Progress::Paused = advance(self, waveform, samples).await? {
            let board = &mut self.board;
            let mut left_ns = board.left_ns();
            while left_ns >= LONG_PAUSE_NS {
                let ns = board.take_delay(&mut left_ns);
                AsyncDelayNs::delay_ns(&mut board.delay, ns).await;
            }
            board.sleep(left_ns);
        }
        Ok(self.board.record())
    }
}

/// One delay made of two, for the async engine: a fine one that blocks between edges, and a
/// timer that is awaited during the exposure.
#[derive(Clone, Copy, Debug)]
pub struct Delays<B, A> {
    /// The delay between edges.
    pub blocking: B,
    /// The delay for long pauses.
    pub awaited: A,
}

impl<B: DelayNs, A> DelayNs for Delays<B, A> {
    #[inline(always)]
    fn delay_ns(&mut self, ns: u32) {
        self.blocking.delay_ns(ns);
    }
}

impl<B, A: AsyncDelayNs> AsyncDelayNs for Delays<B, A> {
    async fn delay_ns(&mut self, ns: u32) {
        self.awaited.delay_ns(ns).await;
    }
}
