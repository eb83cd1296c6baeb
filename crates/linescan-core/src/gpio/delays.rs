//! The async engine's two delays.

use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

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
