//! Which slot each port shows, and when.

use super::layout::SLOTS;
use super::state::Shown;
use super::{Cmos1421, FrontEnd, Mode, Ports};
use crate::Time;

/// T22.
const OUTPUT_DELAY: Time = Time::ns(25);
/// All the time that Table 5's ROI clocks leave a pixel.
const FAST_ROI_DELAY: Time = Time::ns(20);

/// What a channel takes from its port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    SingleEnded,
    Difference,
    Positive,
    Negative,
}

impl Cmos1421 {
    /// The slot of the present clock, as it would go on a port at `since`.
    fn due(&self, since: Time) -> Option<Shown> {
        let slot = self.logic.acquisition.readout.as_ref()?.slot;
        Some(Shown { slot, calibration: false, since, aged: false })
    }

    pub(super) fn show_after_rise(&mut self, time: Time) {
        if self.ports == Ports::Single {
            self.logic.acquisition.shown = [self.due(time), None];
        }
    }

    pub(super) fn show_after_fall(&mut self, time: Time) {
        let due = self.due(time);
        let rai = self.logic.mode == Some(Mode::Rai);
        let age = |shown: Shown| Shown {
            calibration: rai,
            since: if rai { time } else { shown.since },
            aged: true,
            ..shown
        };
        for (port, shown) in self.logic.acquisition.shown.iter_mut().enumerate() {
            *shown = match due {
                Some(due) if self.ports == Ports::Dual && due.slot % 2 == port => Some(due),
                _ => shown.filter(|shown| !shown.aged).map(age),
            };
        }
        if due.is_some_and(|due| due.slot == SLOTS - 1) {
            self.finish_scan();
        }
    }

    /// What is switched to a channel, settled or not.
    pub(super) fn selected(&self, channel: u8) -> Option<(Shown, Side)> {
        let (port, side) = match (self.logic.mode?.is_differential(), self.front_end) {
            (false, _) => (channel, Side::SingleEnded),
            (true, FrontEnd::Differential) => (channel, Side::Difference),
            (true, FrontEnd::Apart) if channel % 2 == 0 => (channel / 2, Side::Positive),
            (true, FrontEnd::Apart) => (channel / 2, Side::Negative),
        };
        Some(((*self.logic.acquisition.shown.get(usize::from(port))?)?, side))
    }

    pub(super) fn has_settled(&self, shown: Shown, time: Time) -> bool {
        let fast = self.fast_roi && self.logic.mode == Some(Mode::Roi);
        time >= shown.since + if fast { FAST_ROI_DELAY } else { OUTPUT_DELAY }
    }
}
