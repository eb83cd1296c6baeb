//! What must be true of each line's exposure and flags.

use std::ops::Range;
use std::time::Duration;

use linescan_core::{Flags, LineInfo, Schedule};
use linescan_sim::{Quantity, Time, Violation};

use crate::board::Board;

/// A line, and what the model saw while it was taken.
pub(crate) struct Line {
    pub(crate) pixels: Vec<u16>,
    pub(crate) info: LineInfo,
    pub(crate) true_exposure: Duration,
    pub(crate) exposed: Range<Time>,
    /// The part of it in which all pixels integrated.
    pub(crate) common_time: Range<Time>,
    /// How much longer than its due the exposure may be on an ideal board.
    pub(crate) leeway: Duration,
    /// How long the call took.
    pub(crate) took: Duration,
    pub(crate) broken_maximums: Vec<Violation>,
    /// Whether the chip's clock may have broken a maximum, in this line or in what led up to it.
    pub(crate) clock_was_slow: bool,
    /// Whether the board's clock was set back during the call, if that is known.
    pub(crate) time_jumped: Option<bool>,
    pub(crate) schedule: Schedule,
    /// The share of the schedule's exposure that this read is due.
    pub(crate) due: Duration,
    pub(crate) board: Board,
}

pub(crate) fn is_about_exposure(violation: &Violation) -> bool {
    violation.rule.name.contains("exposure")
}

#[track_caller]
pub(crate) fn assert_within_a_percent(value: Duration, of: Duration) {
    assert!(value.abs_diff(of) <= of / 100, "{value:?} is not within 1 % of {of:?}");
}

impl Line {
    fn has(&self, flag: Flags) -> bool {
        self.info.flags().contains(flag)
    }

    /// The reported exposure is right to within the clock's resolution, or is a lower bound.
    pub(crate) fn assert_exposure(&self) {
        let Self { info, true_exposure, board, .. } = self;
        let lost = self.has(Flags::TIME_LOST);
        assert!(self.time_jumped.is_none_or(|jumped| jumped == lost), "{info:?}");
        assert_eq!(self.has(Flags::LOWER_BOUND), board.timer.is_none() || lost, "{info:?}");
        if self.has(Flags::LOWER_BOUND) {
            let most = *true_exposure + if lost { self.doubt() } else { Duration::ZERO };
            assert!(info.exposure() <= most, "{info:?} is over {true_exposure:?}");
        } else {
            let error = info.exposure().abs_diff(*true_exposure);
            assert!(error <= self.doubt(), "{info:?} is not {true_exposure:?}");
        }
    }

    /// How far a measured exposure may lie from the true one.
    fn doubt(&self) -> Duration {
        self.true_exposure / 100 + self.board.resolution() + Duration::from_nanos(1)
    }

    /// Whatever the clock could prove is flagged.
    pub(crate) fn assert_flagged(&self) {
        let Self { info, true_exposure, .. } = self;
        if self.has(Flags::LOWER_BOUND) {
            return;
        }
        let unproved = 2 * self.board.resolution();
        for violation in &self.broken_maximums {
            let proved = match (violation.measured, violation.rule.limit) {
                (Quantity::Time(time), Quantity::Time(most)) => time > most + unproved.into(),
                _ => unproved.is_zero(),
            };
            let too_long = is_about_exposure(violation);
            let flag = if too_long { Flags::EXPOSURE_TOO_LONG } else { Flags::SLOW_CLOCK };
            assert!(!proved || self.has(flag), "{info:?} does not show: {violation}");
        }
        let overran = *true_exposure > self.due + self.due / 128 + self.leeway + 2 * self.doubt();
        assert!(!overran || self.has(Flags::OVERRUN), "{info:?} was due {:?}", self.due);
    }

    /// No flag is false.
    pub(crate) fn assert_flags_proved(&self) {
        let Self { info, true_exposure, due, .. } = self;
        // The clock is read beside the edges that bound the exposure, and not at them.
        let at_most = *true_exposure + self.board.grain();
        let allowed = [
            (Flags::SLOW_CLOCK, self.clock_was_slow),
            (Flags::OVERRUN, at_most > *due + *due / 128),
            (Flags::EXPOSURE_TOO_LONG, at_most > self.schedule.max_exposure()),
            (Flags::GAP | Flags::NO_REFERENCE, false),
        ];
        for (flag, allowed) in allowed {
            let flagged = info.flags().intersects(flag);
            assert!(allowed || !flagged, "{info:?} had {true_exposure:?} of {due:?}");
        }
    }
}
