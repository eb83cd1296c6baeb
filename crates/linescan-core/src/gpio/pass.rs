//! Begins and ends a [`Pass`], which is one line, and finds when each of its steps ends.

use embedded_hal::delay::DelayNs;

use super::PinSet;
use super::cue::Cue;
use super::pause::{LONG_PAUSE_NS, PUNCTUAL};
use super::timeline::{Timeline, saturated};
use super::wiring::Wiring;
use crate::clock::OptionalClock;
use crate::engine::{Cursor, Pass, Record, Waveform};
use crate::time::Nanos;
use crate::waveform::{Cycles, Deadline, Step, Watch};
use crate::{ConfigError, Flags};

impl<P: Wiring, D: DelayNs, C: OptionalClock> Timeline<P, D, C> {
    /// Begins a pass, if the board has what it needs.
    #[inline(always)]
    pub(super) fn begin(
        &mut self,
        waveform: &impl Waveform,
        channels: u8,
        pass: Pass,
        gives_way: bool,
    ) -> Result<(), ConfigError> {
        let (signals, sync, pins) = (waveform.signals(), waveform.sync(), &mut self.board.pins);
        pins.darken();
        signals.check(P::Chip::OUTPUTS, channels)?;
        sync.map_or(Ok(()), |sync| sync.check(P::TRIGGER, P::STROBE))?;
        let has_lead_in = pass.cursor() == Cursor::START;
        if let Some(state) = pins.sync() {
            let sync = sync.unwrap_or_default();
            (state.gives_way, state.failure) = (gives_way, None);
            state.edges.begin(sync.trigger, has_lead_in);
            state.lamp.begin(sync.strobe, has_lead_in && waveform.resets());
            pins.switch(false);
        }
        self.board.inverted = signals.inverted;
        self.longest_exposure = signals.longest_exposure.unwrap_or_default();
        self.left_ns = 0;
        if has_lead_in {
            self.pacer.distrust();
            // A jump of the clock before now is no concern of an exposure that has yet to open.
            self.now_ns();
            self.board.watcher.forget();
        }
        self.board.log.begin(pass);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn begin_step<'a>(&mut self, step: &Step<'a>) -> Cue<'a> {
        let is_lamp = P::STROBE && matches!(step.pattern(0), [op] if op.is_strobe());
        if C::PRESENT && step.watch == Watch::None && !is_lamp {
            self.board.watcher.forget();
        }
        if let Cycles::Until(deadline) = step.cycles {
            self.aim_at(deadline);
        }
        Cue::of(step)
    }

    #[inline(never)]
    fn aim_at(&mut self, mut deadline: Deadline) {
        self.reserve = Nanos::ZERO;
        if let (Some(sync), Deadline::Gate(lead_ns)) = (self.board.pins.sync(), deadline) {
            deadline = Deadline::Exposure(sync.edges.gate_ns.saturating_sub(lead_ns));
            self.reserve = PUNCTUAL;
        }
        let longest = self.longest_exposure;
        if let (true, Deadline::Exposure(ns)) = (C::PRESENT && longest != Nanos::ZERO, deadline) {
            // A delay may end late, and an executor later still. So an exposure is aimed 1/256 and
            // a tick short of the chip's longest, and keeps the CPU in the last 1/32 of that.
            let short_by = |share: u32| {
                longest.minus(Nanos::ns(longest.as_ns() / share)).minus(self.resolution())
            };
            let exposure = short_by(256).min(saturated(ns));
            self.reserve = self.reserve.max(exposure.minus(short_by(32)));
            deadline = Deadline::Exposure(exposure.as_ns().into());
        }
        self.now_ns();
        self.deadline_ns = self.board.log.deadline(deadline, self.pacer.next_event_ns());
        self.aim_at_sync(deadline);
    }

    /// Takes over the deadlines that belong to a trigger or a strobe.
    fn aim_at_sync(&mut self, deadline: Deadline) {
        let (now_ns, tick) = (self.pacer.next_event_ns(), self.resolution());
        if let Deadline::Edges(_) | Deadline::Release = deadline {
            self.board.pins.look();
        }
        let Some(sync) = self.board.pins.sync() else { return };
        sync.step_doubt = Nanos::ZERO;
        match deadline {
            Deadline::After(_) => (self.reserve, sync.step_doubt) = (PUNCTUAL, tick),
            Deadline::Edges(_) | Deadline::Release => {
                self.deadline_ns = sync.edges.arm(deadline, now_ns);
                if sync.gives_way && sync.lamp.due_ns.is_none() {
                    self.deadline_ns = self.deadline_ns.min(now_ns.saturating_add(LONG_PAUSE_NS));
                }
            }
            _ => {}
        }
    }

    /// Whether a step has a cycle `cycle`, which would begin now.
    pub(super) fn has_cycle(&mut self, cue: &Cue<'_>, cycle: u32) -> bool {
        if let Some(count) = cue.count {
            return cycle < count;
        }
        // The clock was read as the step began, and a watch reads it in every cycle.
        if cycle > 0 && cue.watch == Watch::None {
            self.now_ns();
        }
        self.pacer.next_event_ns() < self.deadline_ns && !self.is_answered()
    }

    /// Ends a pass.
    pub(super) fn record(&mut self) -> Result<Record, P::Error> {
        self.board.pins.take_failure()?;
        // A jump of the clock belongs to the line in which it came.
        self.now_ns();
        let mut record = self.board.log.record();
        record.resolution = self.resolution();
        if !C::PRESENT {
            record.flags |= Flags::LOWER_BOUND;
        }
        if let Some(sync) = self.board.pins.sync() {
            (record.missed, record.lit) = (sync.edges.missed, sync.lamp.was_lit);
            record.flags.set(Flags::OVERRUN, sync.edges.is_overrun);
        }
        Ok(record)
    }
}
