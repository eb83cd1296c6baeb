//! Times a pulse of the strobe, which runs beside whatever steps play.

use embedded_hal::delay::DelayNs;

use super::timeline::{Timeline, saturated};
use super::wiring::Wiring;
use crate::clock::OptionalClock;

impl<P: Wiring, D: DelayNs, C: OptionalClock> Timeline<P, D, C> {
    /// Whether the lamp has a pulse that runs beside the steps, and is not over.
    #[inline(always)]
    pub(super) fn is_pulsing(&mut self) -> bool {
        P::STROBE && self.board.pins.sync().is_some_and(|sync| sync.lamp.due_ns.is_some())
    }

    /// Switches the lamp if its pulse says so, and returns how long it then stays as it is.
    #[inline(always)]
    pub(super) fn tend_lamp(&mut self) -> Option<u64> {
        self.is_pulsing().then(|| self.follow_pulse())?
    }

    fn follow_pulse(&mut self) -> Option<u64> {
        self.pacer.move_to_now();
        let (now_ns, tick) = (self.now_ns(), self.resolution());
        let sync = self.board.pins.sync()?;
        if let Some(on) = sync.lamp.take_change(now_ns) {
            sync.lamp_doubt = tick;
            self.board.pins.switch(on);
        }
        self.board.pins.sync()?.lamp.due_ns.map(|due_ns| due_ns.saturating_sub(now_ns))
    }

    /// Takes as much of the wait for the next event as lies before a change of the lamp.
    pub(super) fn pulse_until_event(&mut self) {
        while let Some(quiet_ns) = self.follow_pulse() {
            if self.pacer.elapsed_ns.saturating_add(quiet_ns) > self.pacer.next_event_ns() {
                return;
            }
            self.wait_for_lamp(quiet_ns);
        }
    }

    pub(super) fn wait_for_lamp(&mut self, quiet_ns: u64) {
        let time = saturated(quiet_ns);
        self.board.wait(time);
        self.pacer.pay(time);
    }
}
