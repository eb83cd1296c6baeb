//! How the chip answers each edge.

use std::mem;

use super::{C12880ma, rules};
use crate::wire::Wire;
use crate::{Quantity, Scan, Time};

impl C12880ma {
    pub(super) fn clock_rose(&mut self, time: Time, before: Wire) {
        self.judge_clock(time, before);
        self.record.check_since(&rules::ST_SETUP, time, self.st.rose.max(self.st.fell));
        for rises in [&mut self.since_st_rose, &mut self.since_st_fell].into_iter().flatten() {
            *rises += 1;
        }
        if self.since_st_rose == Some(rules::OPENING_RISE) {
            self.opened = Some(time);
        }
        if self.since_st_fell == Some(rules::CLOSING_RISE) {
            self.close(time);
        }
        let reading = self.since_st_fell.is_some_and(|rises| rises < rules::LAST_PIXEL_RISE);
        self.clock_in_line = reading || self.st.is_high();
    }

    /// Judges the clock that a rise ends.
    fn judge_clock(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::LOW, time, before.fell);
        let (Some(rose), Some(fell)) = (before.rose, before.fell) else { return };
        self.record.check(&rules::PERIOD, time, time - rose);
        let slow = match (self.clock_in_line, self.clock_never_stops) {
            (true, _) => &rules::SLOW,
            (false, true) => &rules::STOPPED,
            (false, false) => return,
        };
        if self.record.check(slow, time, time - rose) {
            let longer = (fell - rose).max(time - fell).as_ps() as f64;
            let percent = 100.0 * longer / (time - rose).as_ps().max(1) as f64;
            self.record.check(&rules::DUTY, time, Quantity::Percent(percent));
        }
    }

    pub(super) fn clock_fell(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::HIGH, time, before.rose);
        if self.since_st_fell == Some(rules::LAST_PIXEL_RISE) {
            self.end(true);
        }
    }

    pub(super) fn st_rose(&mut self, time: Time) {
        self.record.check_since(&rules::ST_HOLD, time, self.clk.rose);
        if let Some(rises) = self.since_st_fell {
            self.record.check(&rules::ST_LOW, time, Quantity::Clocks(rises));
        }
        self.since_st_rose = Some(0);
    }

    /// Begins the readout.
    pub(super) fn st_fell(&mut self, time: Time) {
        self.record.check_since(&rules::ST_HOLD, time, self.clk.rose);
        // The fall that brings ST to rest, with no clock seen since it rose, begins nothing.
        if self.since_st_rose.is_none() && self.clk.rose.is_none() {
            return;
        }
        if let Some(rises) = self.since_st_rose {
            self.record.check(&rules::ST_HIGH, time, Quantity::Clocks(rises));
        }
        self.end(false);
        (self.since_st_fell, self.scan) = (Some(0), Some(Scan::new(None, time)));
    }

    /// Ends the exposure.
    fn close(&mut self, time: Time) {
        let fresh = mem::take(&mut self.fresh);
        let exposed = self.opened.take().filter(|_| !fresh).map(|opened| opened..time);
        for (pixel, held) in self.held.iter_mut().enumerate() {
            *held = match &exposed {
                Some(exposed) => self.array.collect(pixel, exposed),
                None => self.array.junk(pixel),
            };
        }
        if let Some(scan) = &mut self.scan {
            scan.exposed = exposed;
        }
    }

    fn end(&mut self, whole: bool) {
        if let Some(scan) = self.scan.take() {
            self.record.scan(Scan { whole, ..scan });
        }
    }

    pub(super) fn count_sample(&mut self) {
        // The edge that brings the last pixel has already recorded its scan.
        if let Some(scan) = self.scan.as_mut().or(self.record.scans.last_mut()) {
            scan.samples = scan.samples.saturating_add(1);
        }
    }
}
