//! An input of the board that the bench drives.

use std::future::poll_fn;
use std::task::Poll;
use std::time::Duration;

use embedded_hal::digital::{ErrorType, InputPin};
use embedded_hal_async::digital::Wait;

use super::rig::{Shared, TRIGGER};
use super::sleep::sleep;
use super::{Bench, Error};
use crate::{Model, Time};

/// The trigger.
impl<M: Model + 'static> Bench<M> {
    /// A pin of the board that reads the trigger, which starts low.
    pub fn trigger(&self) -> Trigger {
        self.0.borrow_mut().trigger.get_or_insert_default();
        Trigger(self.0.clone())
    }

    /// Gives the trigger a level from `time` on.
    ///
    /// # Panics
    ///
    /// If `time` has passed, or is before the trigger's last edge.
    #[track_caller]
    pub fn drive_trigger(&self, time: Time, high: bool) -> &Self {
        let mut rig = self.0.borrow_mut();
        let (last, was_high) = rig.trigger.get_or_insert_default().last();
        let earliest = last.max(rig.now);
        assert!(time >= earliest, "the trigger can next move at {earliest}, not at {time}");
        if high != was_high {
            rig.trigger.get_or_insert_default().toggle(time);
            if let Some(trace) = &mut rig.trace {
                trace.trigger(time, high);
            }
        }
        let listeners = std::mem::take(&mut rig.listeners);
        drop(rig);
        listeners.into_iter().for_each(std::task::Waker::wake);
        self
    }

    /// Has the trigger leave its level at `time`, and return after `width`.
    ///
    /// # Panics
    ///
    /// As [`drive_trigger`](Self::drive_trigger) does.
    #[track_caller]
    pub fn pulse_trigger(&self, time: Time, width: Duration) -> &Self {
        let (_, rest) = self.0.borrow_mut().trigger.get_or_insert_default().last();
        self.drive_trigger(time, !rest).drive_trigger(time + width.into(), rest)
    }
}

/// A pin of the board that reads the trigger, from [`Bench::trigger`].
///
/// A loop that only polls it needs a [pin cost](Bench::set_pin_cost) or a delay to get anywhere.
/// An async wait lets time pass up to its edge, and sees even a pulse of no width. It listens from
/// its first poll on, and stays pending while no such edge is to come.
///
/// ```
/// use std::time::Duration;
///
/// use embedded_hal::digital::InputPin;
/// use embedded_hal_async::digital::Wait;
/// use linescan_sim::tsl14xx::{Part, Tsl14xx};
/// use linescan_sim::{Bench, Time};
///
/// let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r));
/// bench.pulse_trigger(Time::ms(41), Duration::from_micros(10));
/// let mut trigger = bench.trigger();
/// pollster::block_on(trigger.wait_for_rising_edge())?;
/// assert_eq!((bench.now(), trigger.is_high()?), (Time::ms(41), true));
/// # Ok::<(), linescan_sim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trigger(Shared);

impl Trigger {
    /// How many edges have come, and the level that they have left.
    fn present(&self) -> (usize, bool) {
        let rig = &mut *self.0.borrow_mut();
        let timeline = rig.trigger.get_or_insert_default();
        (timeline.edges_by(rig.now), timeline.is_high(rig.now))
    }

    /// Waits for the next edge whose new level is `wanted`.
    async fn edge(&mut self, wanted: impl Fn(bool) -> bool) -> Result<(), Error> {
        let (passed, _) = self.present();
        let time = poll_fn(|context| {
            let rig = &mut *self.0.borrow_mut();
            let mut edges = rig.trigger.get_or_insert_default().after(passed);
            if let Some((time, _)) = edges.find(|&(_, high)| wanted(high)) {
                return Poll::Ready(time);
            }
            if !rig.listeners.iter().any(|waker| waker.will_wake(context.waker())) {
                rig.listeners.push(context.waker().clone());
            }
            Poll::Pending
        })
        .await;
        self.read_at(time).await
    }

    async fn level(&mut self, wanted: bool) -> Result<(), Error> {
        match self.present() {
            (_, high) if high == wanted => self.read_at(Time::ZERO).await,
            _ => self.edge(|high| high == wanted).await,
        }
    }

    async fn read_at(&mut self, time: Time) -> Result<(), Error> {
        sleep(&self.0, time).await;
        self.is_high().map(drop)
    }
}

impl ErrorType for Trigger {
    type Error = Error;
}

impl InputPin for Trigger {
    fn is_high(&mut self) -> Result<bool, Error> {
        if self.0.borrow_mut().pin_fails() {
            return Err(Error::Pin(TRIGGER));
        }
        let (_, high) = self.present();
        Ok(high)
    }

    fn is_low(&mut self) -> Result<bool, Error> {
        self.is_high().map(|high| !high)
    }
}

impl Wait for Trigger {
    async fn wait_for_high(&mut self) -> Result<(), Error> {
        self.level(true).await
    }

    async fn wait_for_low(&mut self) -> Result<(), Error> {
        self.level(false).await
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), Error> {
        self.edge(|high| high).await
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), Error> {
        self.edge(|high| !high).await
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), Error> {
        self.edge(|_| true).await
    }
}
