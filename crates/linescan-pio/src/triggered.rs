//! Completes the record of a triggered line from its [`Tally`], and keeps the trigger's timeout.

use linescan_core::engine::Record;
use linescan_core::sync::{Edge, Trigger};
use linescan_core::{Flags, Nanos};

use crate::margins::DMA_RELOAD;
use crate::plan::{Exposure, Opening, Plan};
use crate::rate::Rate;
use crate::tally::{Stamp, Tally, Waits};

/// One tick of the chip's timer.
const TICK_NS: u64 = 1_000;

/// A pass with a trigger. Times in microseconds are those of the chip's timer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Triggered {
    pub(crate) trigger: Trigger,
    started_us: u64,
    /// When the caller last asked for a line.
    pub(crate) asked_us: u64,
    /// How many of the watcher's firings have been answered or counted as missed. It wraps.
    firings: u32,
}

/// What turns cycles and stamps into the caller's time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Times {
    pub(crate) rate: Rate,
    /// When the pass started, by the caller's clock.
    pub(crate) start_ns: u64,
    pub(crate) now_us: u64,
}

impl Triggered {
    pub(crate) fn new(trigger: Trigger, plan: &Plan, now_us: u64) -> Self {
        // The edge of a lead-in is no line's.
        let firings = plan.awaits.edges.saturating_sub(1);
        Self { trigger, started_us: now_us, asked_us: now_us, firings }
    }

    #[cfg(feature = "async")]
    pub(crate) fn has_timeout(&self) -> bool {
        self.trigger.timeout_ns().is_some()
    }

    /// Whether a wait that began at `since` has outlasted the timeout. A stream may have been waiting
    /// long before it was asked for a line, and that does not count.
    pub(crate) fn gives_up(&self, since: Stamp, now_us: u64) -> bool {
        let waited_us = now_us.saturating_sub(since.us(now_us).max(self.asked_us));
        self.trigger.timeout_ns().is_some_and(|ns| waited_us > ns.div_ceil(TICK_NS))
    }

    /// Corrects `record`, which is that of the tape's line `index` if no wait took any time.
    pub(crate) fn amend(
        &mut self,
        record: &mut Record,
        plan: &Plan,
        index: u64,
        tally: &Tally,
        times: Times,
    ) {
        let Waits { edge, release, .. } = tally.waits;
        let awaits = plan.repeat.map_or(plan.awaits, |line| line.awaits);
        if awaits.edges > 0 {
            record.missed = edge.firings_after(self.firings);
            self.firings = self.firings.wrapping_add(record.missed + 1);
        }
        if awaits.release {
            let is_active = release.is_high() == (self.trigger.active_edge() == Edge::Rising);
            if !is_active || release.firings_after(self.firings) > 0 {
                record.flags |= Flags::OVERRUN;
            }
        }
        plan.exposure(index).inspect(|exposure| self.retime(record, exposure, tally, times));
    }

    fn retime(&self, record: &mut Record, exposure: &Exposure, tally: &Tally, times: Times) {
        let Times { rate, start_ns, now_us } = times;
        // Since the start of the pass.
        let ns_before = |stamp: Stamp, cycles| {
            let stamp_ns = stamp.us(now_us).wrapping_sub(self.started_us).wrapping_mul(TICK_NS);
            stamp_ns.saturating_sub(rate.ns(cycles))
        };
        let closed_ns = ns_before(tally.ended, exposure.ended - exposure.closed);
        if let (Some(waited), Opening::At(opened)) = (exposure.waited, exposure.opened) {
            let opened_ns = ns_before(tally.waits.began, waited - opened);
            record.exposure_ns = closed_ns.saturating_sub(opened_ns).max(record.exposure_ns);
            record.resolution = Nanos::ns((TICK_NS + rate.ns(DMA_RELOAD)) as u32);
        }
        record.opened_ns = start_ns.wrapping_add(closed_ns.saturating_sub(record.exposure_ns));
    }
}
