//! Counts the trigger's edges, from the levels that are seen of it.

use crate::sync::{Edge, Trigger};
use crate::waveform::Deadline;

/// What has been seen of the trigger.
#[derive(Debug, Default)]
pub(super) struct Edges {
    trigger: Option<Trigger>,
    is_high: bool,
    /// The active edges since the one that ended the last wait; `None` before a stream's first wait.
    count: Option<u32>,
    /// Whether the trigger has been released since that edge, and when the edge came.
    was_released: bool,
    began_ns: u64,
    /// How long it was active then. It is zero if the release came before the wait for it.
    pub(super) gate_ns: u64,
    pub(super) wait: Option<Wait>,
    pub(super) missed: u32,
    pub(super) is_overrun: bool,
}

/// A wait for the trigger that is under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    until: Deadline,
    pub(super) give_up_ns: u64,
    /// Whether the chip's clock runs meanwhile.
    pub(super) is_clocked: bool,
}

impl Edges {
    pub(super) fn begin(&mut self, trigger: Option<Trigger>, has_lead_in: bool) {
        let count = self.count.filter(|_| !has_lead_in);
        *self = Self { trigger, count, is_high: self.is_high, ..Self::default() };
    }

    /// The level that was seen last, if a trigger is set.
    pub(super) fn level(&self) -> Option<bool> {
        self.trigger.map(|_| self.is_high)
    }

    pub(super) fn see(&mut self, is_high: bool) {
        let is_rising = self.trigger.is_some_and(|it| it.active_edge() == Edge::Rising);
        let has_moved = core::mem::replace(&mut self.is_high, is_high) != is_high;
        if is_high != is_rising {
            self.was_released = true;
        } else if has_moved {
            self.count = self.count.map(|count| count.saturating_add(1));
        }
    }

    /// Begins a wait, unless it is under way, and returns when that is to be given up.
    pub(super) fn arm(&mut self, until: Deadline, now_ns: u64) -> u64 {
        if let Some(wait) = self.wait {
            return wait.give_up_ns;
        }
        match until {
            Deadline::Edges(every) => {
                let (count, every) = (self.count.unwrap_or(0), every.max(1));
                self.missed = self.missed.saturating_add(count / every);
                self.count = Some(count % every);
            }
            _ => self.is_overrun = self.was_released,
        }
        let timeout_ns = self.trigger.and_then(|trigger| trigger.timeout_ns());
        let give_up_ns = timeout_ns.map_or(u64::MAX, |ns| now_ns.saturating_add(ns));
        self.wait = Some(Wait { until, give_up_ns, is_clocked: true });
        give_up_ns
    }

    /// Whether a wait is under way, and what it waits for has come.
    pub(super) fn has_come(&self) -> bool {
        self.wait.is_some_and(|wait| match wait.until {
            Deadline::Edges(every) => self.count >= Some(every),
            _ => self.was_released,
        })
    }

    /// Ends a wait for what [has come](Self::has_come).
    pub(super) fn disarm(&mut self, now_ns: u64) {
        match self.wait.take().map(|wait| wait.until) {
            Some(Deadline::Edges(every)) => {
                self.count = self.count.map(|count| count.saturating_sub(every));
                (self.was_released, self.began_ns) = (false, now_ns);
            }
            _ if self.is_overrun => {}
            _ => self.gate_ns = now_ns.saturating_sub(self.began_ns),
        }
    }
}
