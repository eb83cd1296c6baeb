//! The ticks of a hardware timer.

use linescan_core::Hertz;

use crate::Time;

const PS_PER_SECOND: u128 = 1_000_000_000_000;

/// The beat of a timer that has run freely since time zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beat {
    pub(super) hz: u128,
}

impl Beat {
    #[track_caller]
    pub(super) fn new(rate: Hertz) -> Self {
        assert!(rate.as_hz() > 0, "a timer's rate is above 0 Hz");
        Self { hz: rate.as_hz().into() }
    }

    /// How many ticks have come by `time`.
    pub(super) fn ticks_at(self, time: Time) -> u128 {
        u128::from(time.as_ps()) * self.hz / PS_PER_SECOND
    }

    /// When a wait ends that begins at `start`, and counts `span` in ticks, rounded up.
    pub(super) fn end_of_wait(self, start: Time, span: Time) -> Time {
        let ticks = (u128::from(span.as_ps()) * self.hz).div_ceil(PS_PER_SECOND);
        let end = ((self.ticks_at(start) + ticks) * PS_PER_SECOND).div_ceil(self.hz);
        u64::try_from(end).map_or(Time::MAX, Time::ps).max(start)
    }
}
