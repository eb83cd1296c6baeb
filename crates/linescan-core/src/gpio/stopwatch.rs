//! The user's clock, made safe to time with.

use crate::clock::{Clock, NoClock, OptionalClock};
use crate::time::Nanos;

/// The `read_every` of a clock that does not wrap within the longest delay.
const SELDOM: Nanos = Nanos::ns(u32::MAX);

/// Gives readings that never fall, whatever the clock does.
#[derive(Debug)]
pub(super) struct Stopwatch<C> {
    pub(super) clock: C,
    pub(super) resolution: Nanos,
    /// The longest that the clock may go unread.
    pub(super) read_every: Nanos,
    /// Whether the clock has run backwards since [`catch_up`](Self::catch_up).
    pub(super) has_jumped: bool,
    last_ns: u64,
    /// What is added to the clock's time, to make up for its jumps.
    offset_ns: u64,
}

impl Stopwatch<NoClock> {
    pub(super) fn absent() -> Self {
        Self::with(NoClock, Nanos::ZERO, SELDOM)
    }
}

impl<C: Clock> Stopwatch<C> {
    pub(super) fn new(clock: C) -> Self {
        let read_every = clock.read_every().unwrap_or(SELDOM).at_least(Nanos::ns(1));
        let resolution = clock.resolution();
        Self::with(clock, resolution, read_every)
    }
}

impl<C: OptionalClock> Stopwatch<C> {
    fn with(clock: C, resolution: Nanos, read_every: Nanos) -> Self {
        Self { clock, resolution, read_every, has_jumped: false, last_ns: 0, offset_ns: 0 }
    }

    /// Whether the clock can wrap during a line, and so must be read all through it.
    pub(super) fn wraps_soon(&self) -> bool {
        C::PRESENT && self.read_every < SELDOM
    }

    /// The time, if there is a clock. A jump backwards counts as no time.
    pub(super) fn read(&mut self) -> Option<u64> {
        let now_ns = self.clock.read()?.wrapping_add(self.offset_ns);
        if now_ns < self.last_ns {
            self.offset_ns = self.offset_ns.wrapping_add(self.last_ns - now_ns);
            self.has_jumped = true;
        } else {
            self.last_ns = now_ns;
        }
        Some(self.last_ns)
    }

    /// After a jump, moves on to `known_ns` if that is later, and returns the time.
    pub(super) fn catch_up(&mut self, known_ns: u64) -> u64 {
        let lost_ns = known_ns.saturating_sub(self.last_ns);
        self.offset_ns = self.offset_ns.wrapping_add(lost_ns);
        self.last_ns += lost_ns;
        self.has_jumped = false;
        self.last_ns
    }
}
