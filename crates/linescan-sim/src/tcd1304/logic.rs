//! How the chip answers each edge.

use std::mem;

use super::chip::{Phase, Tcd1304};
use super::rules;
use crate::wire::Wire;
use crate::{Quantity, Scan, Time};

impl Tcd1304 {
    pub(super) fn clock_rose(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::LOW, time, before.fell);
        self.record.check_since(&self.period, time, before.rose);
        let in_line = !matches!(self.phase, Phase::Idle);
        let since = if in_line { before.rose.max(self.icg.fell) } else { None };
        if self.record.check_since(&rules::slow(self.part), time, since) && self.clock_never_stops {
            self.record.check_since(&rules::stopped(self.part), time, before.rose);
        }
        let clocks_per_element = self.part.clocks_per_element();
        if self.element.is_some() && self.clocks % clocks_per_element == 0 {
            self.element = Some(((self.clocks / clocks_per_element) as usize, time));
        }
    }

    pub(super) fn clock_fell(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::HIGH, time, before.rose);
        self.clocks += 1;
        if self.clocks == self.part.clocks() && matches!(self.phase, Phase::Reading(_)) {
            self.end(true);
        }
    }

    pub(super) fn sh_rose(&mut self, time: Time) {
        match self.phase {
            Phase::Gated => {
                self.record.check_since(&rules::SH_EARLY, time, self.icg.fell);
                self.record.check_since(&rules::SH_LATE, time, self.icg.fell);
            }
            Phase::Transferred(_) => self.record.fault(&rules::SH_TWICE, time),
            Phase::Idle | Phase::Reading(_) => {}
        }
    }

    /// Ends one exposure, and begins the next.
    pub(super) fn sh_fell(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::SH_HIGH, time, before.rose);
        // The fall that brings SH to rest is no pulse, and begins no exposure.
        let began = before.fell.filter(|_| self.sh_width.is_some());
        self.record.check_since(&rules::SH_PERIOD, time, began);
        let width = before.rose.map(|rose| time - rose);
        let widths = mem::replace(&mut self.sh_width, width).zip(width);
        let exposed = began.map(|began| began..time);
        if !matches!(self.phase, Phase::Gated) {
            return self.diodes.dump(exposed);
        }

        let exposed = exposed.filter(|_| self.to_discard == 0);
        self.to_discard = self.to_discard.saturating_sub(1);
        let mut line = self.diodes.transfer(self.part, &mut self.array, &exposed);
        let shifted = (self.clocks / self.part.clocks_per_element()) as usize;
        for (electrons, left_over) in line.iter_mut().zip(self.register.iter().skip(shifted)) {
            *electrons += left_over;
        }
        self.register = line;
        self.unjudged_mismatch = widths.map(|(a, b)| {
            100.0 * (a.max(b) - a.min(b)).as_ps() as f64 / a.min(b).as_ps().max(1) as f64
        });
        if self.assume_sampled {
            self.judge_pulses(time);
        }
        self.phase = Phase::Transferred(Scan::new(exposed, time));
    }

    pub(super) fn icg_fell(&mut self, time: Time) {
        if self.sh.is_high() {
            self.record.fault(&rules::ICG_IN_SH, time);
        }
        if matches!(self.phase, Phase::Reading(_)) {
            self.record.check(&rules::line_clocks(self.part), time, Quantity::Clocks(self.clocks));
            self.end(false);
        }
        (self.phase, self.element) = (Phase::Gated, None);
    }

    /// Begins the readout.
    pub(super) fn icg_rose(&mut self, time: Time) {
        match mem::replace(&mut self.phase, Phase::Idle) {
            Phase::Gated | Phase::Transferred(_) if self.sh.is_high() => {
                self.record.fault(&rules::ICG_IN_SH, time);
            }
            Phase::Gated => self.record.fault(&rules::NO_SH, time),
            Phase::Transferred(scan) => {
                self.record.check_since(&rules::ICG_DELAY, time, self.sh.fell);
                // t4 may be 0, and a trace may list either edge of one instant first.
                let just_fell = self.phi_m.fell == Some(time) && !self.phi_m.is_high();
                if self.phi_m.level == Some(false) && !just_fell {
                    self.record.fault(&rules::ICG_PHASE, time);
                }
                (self.clocks, self.element) = (just_fell.into(), Some((0, time)));
                self.phase = Phase::Reading(Scan { read_at: time, ..scan });
            }
            Phase::Idle | Phase::Reading(_) => {}
        }
    }

    fn end(&mut self, whole: bool) {
        if let Phase::Reading(scan) = mem::replace(&mut self.phase, Phase::Idle) {
            self.record.scan(Scan { whole, ..scan });
        }
    }

    /// An exposure that is flushed unread may lie between any two pulses.
    fn judge_pulses(&mut self, time: Time) {
        if let Some(percent) = self.unjudged_mismatch.take() {
            self.record.check(&self.sh_mismatch, time, Quantity::Percent(percent));
        }
    }

    pub(super) fn count_sample(&mut self, time: Time) {
        self.judge_pulses(time);
        // The last element outlasts the clock that has recorded its scan.
        let scan = match &mut self.phase {
            Phase::Reading(scan) => Some(scan),
            _ => self.record.scans.last_mut(),
        };
        if let Some(scan) = scan {
            scan.samples = scan.samples.saturating_add(1);
        }
    }
}
