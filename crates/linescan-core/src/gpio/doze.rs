//! An async delay that the trigger can cut short.

// Other crates need these traits to hold, but can neither name nor implement them.
#![allow(unreachable_pub, async_fn_in_trait)]

use core::future::{Future, pending, poll_fn};
use core::pin::pin;
use core::task::Poll;

use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;

use super::pins::{NoPin, OptionalInput, OptionalOutput, PinSet};
use super::wiring::{SyncPins, Wiring};

/// Any pin that implements `Wait` and whose error is `E`, or [`NoPin`].
#[diagnostic::on_unimplemented(note = "async needs a trigger pin that implements `Wait`")]
pub trait OptionalWait<E> {
    async fn reaches(&mut self, high: bool) -> Result<(), E>;
}

impl<P: Wait> OptionalWait<P::Error> for P {
    async fn reaches(&mut self, high: bool) -> Result<(), P::Error> {
        if high { self.wait_for_high().await } else { self.wait_for_low().await }
    }
}

impl<E> OptionalWait<E> for NoPin {
    async fn reaches(&mut self, _high: bool) -> Result<(), E> {
        pending().await
    }
}

/// Any [`PinSet`], or [`SyncPins`] whose trigger can be awaited.
pub trait AsyncWiring: Wiring {
    /// Awaits `ns`, or only until the trigger moves, and says whether the whole time has passed.
    async fn doze(&mut self, delay: &mut impl DelayNs, ns: u32) -> bool {
        delay.delay_ns(ns).await;
        true
    }
}

impl<P: PinSet> AsyncWiring for P {}

impl<P, T, S> AsyncWiring for SyncPins<P, T, S>
where
    P: PinSet,
    T: OptionalInput<P::Error> + OptionalWait<P::Error>,
    S: OptionalOutput<P::Error>,
{
    async fn doze(&mut self, delay: &mut impl DelayNs, ns: u32) -> bool {
        let Some(was_high) = self.state.edges.level() else {
            return self.chip.doze(delay, ns).await;
        };
        // A wait for the other level, unlike one for an edge, also ends if that came just before it.
        let mut moves = pin!(self.trigger.reaches(!was_high));
        let mut passes = pin!(delay.delay_ns(ns));
        let moved = poll_fn(|context| match moves.as_mut().poll(context) {
            Poll::Ready(moved) => Poll::Ready(Some(moved)),
            Poll::Pending => passes.as_mut().poll(context).map(|()| None),
        });
        match moved.await {
            None => return true,
            Some(Ok(())) => self.state.edges.see(!was_high),
            Some(Err(error)) => _ = self.state.failure.get_or_insert(error),
        }
        false
    }
}
