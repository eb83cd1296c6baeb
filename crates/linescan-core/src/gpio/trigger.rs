//! Waits for the trigger.

use embedded_hal::delay::DelayNs;

use super::GpioError;
use super::edges::Wait;
use super::timeline::Timeline;
use super::wiring::Wiring;
use crate::clock::OptionalClock;
use crate::{Error, Nanos};

impl<P: Wiring, D: DelayNs, C: OptionalClock> Timeline<P, D, C> {
    /// The wait for the trigger, if one is under way.
    #[inline(always)]
    pub(super) fn wait_for_trigger(&mut self) -> Option<Wait> {
        self.board.pins.sync().filter(|_| P::TRIGGER)?.edges.wait
    }

    /// Whether there is such a wait, and it has no reason to go on.
    #[inline(always)]
    pub(super) fn is_answered(&mut self) -> bool {
        let sync = self.board.pins.sync().filter(|sync| P::TRIGGER && sync.edges.wait.is_some());
        sync.is_some_and(|sync| sync.edges.has_come() || sync.failure.is_some())
    }

    /// Looks at the trigger until the wait that has begun is over, or the engine can give way.
    pub(super) fn listen(&mut self) {
        let Some(sync) = self.board.pins.sync() else { return };
        let Some(wait) = &mut sync.edges.wait else { return };
        wait.is_clocked = false;
        let (give_up_ns, gives_way) = (wait.give_up_ns, sync.gives_way);
        self.wait_for_event(Nanos::ZERO);
        while !self.is_answered() && self.now_ns() < give_up_ns {
            if gives_way && !self.is_pulsing() {
                return;
            }
            self.wait_and_look();
        }
    }

    /// Says whether the step that has just been played is over. A wait for the trigger may not be.
    #[inline(always)]
    pub(super) fn end_step<A>(&mut self) -> Result<bool, Error<GpioError<P::Error, A>>> {
        if !P::TRIGGER || self.wait_for_trigger().is_none() {
            return Ok(true);
        }
        self.board.pins.take_failure().map_err(GpioError::Pin)?;
        let now_ns = self.now_ns();
        let Some(sync) = self.board.pins.sync() else { return Ok(true) };
        if sync.edges.has_come() {
            sync.edges.disarm(now_ns);
        }
        match sync.edges.wait {
            Some(wait) if self.pacer.next_event_ns() >= wait.give_up_ns => Err(Error::NoTrigger),
            wait => Ok(wait.is_none()),
        }
    }
}
