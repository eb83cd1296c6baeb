//! How the chip answers each edge.

use std::ops::Range;

use super::chip::{Integrators, Readout, Tsl14xx};
use super::rules;
use crate::wire::Wire;
use crate::{Quantity, Scan, Time};

impl Tsl14xx {
    pub(super) fn clock_rose(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::LOW, time, before.fell);
        self.record.check_since(&rules::PERIOD, time, before.rose);
        self.shift(time, before.rose);

        let si_was_taken = std::mem::replace(&mut self.si_taken, self.si.is_high());
        if !self.si.is_high() {
            return;
        }
        if si_was_taken {
            // The line runs on from the first of the two clocks.
            self.record.fault(&rules::SI_TWICE, time);
        } else {
            self.record.check_since(&rules::SI_SETUP, time, self.si.rose);
            self.start(time);
        }
    }

    /// Moves the SI pulse on by one pixel.
    fn shift(&mut self, time: Time, last_edge: Option<Time>) {
        let n = self.chain();
        let Some(readout) = &mut self.readout else { return };
        if !self.record.check_since(&rules::SLOW, time, last_edge) {
            readout.overdue += time - last_edge.unwrap_or(time) - rules::LONGEST_PERIOD;
        }
        readout.edges += 1;
        if readout.edges == rules::RESET_CLOCKS + 1 {
            self.integrators = Integrators::Since(time);
        } else if readout.edges == n {
            self.so = time + rules::SO_DELAY..Time::MAX;
        } else if readout.edges > n {
            readout.scan.whole = true;
            self.emptied = Some(time);
            self.end(time);
        }
    }

    /// Clocks SI in.
    fn start(&mut self, time: Time) {
        self.end(time);
        // Without a HOLD the capacitors were never cut loose, and hold nothing that is defined.
        let exposed = self.held_over.take();
        if exposed.is_none() {
            self.fill(None);
        }
        self.integrators = Integrators::Reset;
        let scan = Scan::new(exposed, time);
        self.readout = Some(Readout { edges: 1, overdue: Time::ZERO, began: time, scan });
        if self.assume_sampled {
            self.judge_exposure(time);
        }
    }

    fn end(&mut self, time: Time) {
        if let Some(readout) = self.readout.take() {
            self.record.scan(readout.scan);
            self.so.end = self.so.end.min(time + rules::SO_DELAY);
        }
    }

    /// Checks that the last line is out, and returns whether it is.
    pub(super) fn check_idle(&mut self, time: Time) -> bool {
        let rule = rules::line_clocks(self.chain());
        let clocks = self.readout.as_ref().map(|readout| Quantity::Clocks(readout.edges as u64));
        clocks.is_none_or(|clocks| self.record.check(&rule, time, clocks))
    }

    /// Ends the exposure: the capacitors keep the line, and the integrators go into reset.
    pub(super) fn hold_rose(&mut self, time: Time) {
        if self.check_idle(time) {
            self.record.check_since(&rules::CHARGE_TRANSFER, time, self.emptied);
        }
        self.held_over = match std::mem::replace(&mut self.integrators, Integrators::Reset) {
            Integrators::Since(start) => Some(start..time),
            Integrators::Reset | Integrators::Unknown => None,
        };
        if let Some(exposed) = self.held_over.clone() {
            self.record.check(&rules::short_exposure(self.chain()), time, time - exposed.start);
            self.fill(Some(exposed));
        }
    }

    fn fill(&mut self, exposed: Option<Range<Time>>) {
        for (pixel, held) in self.held.iter_mut().enumerate() {
            *held = match &exposed {
                Some(exposed) => self.array.collect(pixel, exposed),
                None => self.array.junk(pixel),
            };
        }
    }

    /// Judges the exposure at its first sample: one that is flushed unread may be of any length.
    pub(super) fn count_sample(&mut self, time: Time) {
        let Some(Readout { scan, .. }) = &mut self.readout else { return };
        scan.samples = scan.samples.saturating_add(1);
        if scan.samples == 1 && !self.assume_sampled {
            self.judge_exposure(time);
        }
    }

    fn judge_exposure(&mut self, time: Time) {
        let Some(Readout { scan, began, .. }) = &self.readout else { return };
        let Some(exposed) = &scan.exposed else { return };
        self.record.check(&rules::LONG_EXPOSURE, time, exposed.end - exposed.start);
        if self.hold_apart {
            self.record.check(&rules::LONG_HOLD, time, *began - exposed.end);
        }
    }
}
