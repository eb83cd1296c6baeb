//! Carries out each op at its time.

use embedded_hal::delay::DelayNs;

use super::board::Outcome;
use super::cue::Cue;
use super::timeline::Timeline;
use super::wiring::Wiring;
use crate::clock::OptionalClock;
use crate::engine::Samples;
use crate::time::Nanos;
use crate::waveform::{Marks, Op};

impl<P: Wiring, D: DelayNs, C: OptionalClock> Timeline<P, D, C> {
    /// Waits for `op`, carries it out, and stamps `marks` if it is an edge. If it is a sample, it returns the
    /// channel that the caller must now convert.
    #[inline(always)]
    pub(super) fn act(
        &mut self,
        op: Op,
        cue: &Cue<'_>,
        cycle: u32,
        marks: &mut Marks,
        samples: &mut Samples<'_>,
    ) -> Result<Option<u8>, P::Error> {
        if P::STROBE && op.is_strobe() {
            self.strobe(op);
        }
        if let Some(lead) = self.pacer.before::<P::Chip>(op, cue) {
            self.wait_for_event(lead);
            self.pacer.after(op);
        }
        match self.board.act(op, cue, cycle, samples)? {
            Outcome::Convert(channel) => return Ok(Some(channel)),
            Outcome::Edge(reading_ns) if *marks != Marks::None => {
                self.stamp(core::mem::replace(marks, Marks::None), reading_ns);
            }
            Outcome::Edge(Some(reading_ns)) if cue.count.is_none() => _ = self.correct(reading_ns),
            Outcome::Edge(_) | Outcome::Done => {}
        }
        Ok(None)
    }

    /// Waits for all that is owed to a write, and returns the time of that.
    pub(super) fn wait_for_write(&mut self) -> u64 {
        self.wait_for_event(self.pacer.latency.pin_write);
        self.pacer.elapsed_ns
    }

    /// Waits for all that is owed to an event, which itself comes at least `lead` late.
    pub(super) fn wait_for_event(&mut self, lead: Nanos) {
        if self.is_pulsing() {
            self.pulse_until_event();
        }
        self.board.wait(self.pacer.event(lead));
    }

    #[inline(never)]
    fn stamp(&mut self, marks: Marks, reading_ns: Option<u64>) {
        let now_ns = match reading_ns {
            Some(reading_ns) if C::PRESENT => self.correct(reading_ns),
            _ => self.now_ns(),
        };
        self.board.log.mark(marks, now_ns);
        let tick = self.resolution();
        if let (Some(sync), true) = (self.board.pins.sync(), P::STROBE && marks != Marks::Close) {
            sync.lamp.opened(now_ns);
            sync.lamp_doubt = tick;
            self.tend_lamp();
        }
    }

    /// Carries out an op of the strobe.
    fn strobe(&mut self, op: Op) {
        let Some(sync) = self.board.pins.sync().filter(|sync| sync.lamp.wanted().is_some()) else {
            return;
        };
        if op == Op::StrobeAtOpen {
            sync.lamp.awaits_opening = true;
            return;
        }
        self.wait_for_event(Nanos::ZERO);
        // On a slow board a pulse can come late. It keeps its width, and the exposure waits for it.
        while let Some(quiet_ns) = self.tend_lamp() {
            self.wait_for_lamp(quiet_ns);
        }
        if op == Op::StrobeOn { self.board.pins.switch(true) } else { self.board.pins.darken() }
    }
}
