//! Makes a HAL's delay safe to time a sensor with.

use embedded_hal::delay::DelayNs;

use crate::time::Nanos;

/// A delay that waits one `tick` longer than it is asked to, blocking or async.
///
/// Many delays count the ticks of a timer that is already running. The first tick can come at once,
/// so they return up to a tick early, and the datasheet's minimum times are broken. Those of
/// rp2040-hal, embassy-time and esp-hal are of this kind.
///
/// ```
/// use linescan_core::{Nanos, delay::Padded};
///
/// # let timer = embedded_hal_mock::eh1::delay::NoopDelay;
/// let delay = Padded::new(timer, Nanos::us(1));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Padded<D> {
    delay: D,
    tick: Nanos,
}

impl<D> Padded<D> {
    /// Pads `delay`, which can return up to `tick` early.
    pub const fn new(delay: D, tick: Nanos) -> Self {
        Self { delay, tick }
    }

    /// Gives the delay back.
    pub fn release(self) -> D {
        self.delay
    }

    /// The one or two waits that make up `ns`. Each can be a tick short, so each is padded.
    fn waits(&self, ns: u32) -> (u32, Option<u32>) {
        let tick = self.tick.as_ns();
        match ns.checked_add(tick) {
            Some(padded) => (padded, None),
            None => (u32::MAX, Some((ns - (u32::MAX - tick)).saturating_add(tick))),
        }
    }
}

impl<D: DelayNs> DelayNs for Padded<D> {
    fn delay_ns(&mut self, ns: u32) {
        let (first, second) = self.waits(ns);
        self.delay.delay_ns(first);
        if let Some(second) = second {
            self.delay.delay_ns(second);
        }
    }
}

#[cfg(feature = "async")]
impl<D: embedded_hal_async::delay::DelayNs> embedded_hal_async::delay::DelayNs for Padded<D> {
    async fn delay_ns(&mut self, ns: u32) {
        let (first, second) = self.waits(ns);
        self.delay.delay_ns(first).await;
        if let Some(second) = second {
            self.delay.delay_ns(second).await;
        }
    }
}
