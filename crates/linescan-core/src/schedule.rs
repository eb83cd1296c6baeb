//! Integration-time maths that all sensors share.

use core::time::Duration;

use crate::const_try;
use crate::rule::{ConfigError, Rule, Unit};
use crate::time::Hertz;

const HOUR_NS: u64 = 3_600_000_000_000;
const LONGEST_EXPOSURE: Rule =
    Rule::at_most("the exposure", Unit::Nanoseconds, "the longest that linescan times");
const LONGEST_PERIOD: Rule =
    Rule::at_most("the line period", Unit::Nanoseconds, "the longest that linescan times");
const SOME_EXPOSURE: Rule = Rule::at_most(
    "the least exposure",
    Unit::Nanoseconds,
    "at this clock, reading a line takes too long",
);
const SHORTEST_PERIOD: Rule = Rule::at_least(
    "the line period",
    Unit::Nanoseconds,
    "each line needs its own reset, exposure and readout",
);

/// What a timing gives on ideal hardware, by the datasheet's equations.
///
/// A real board is slower by its pin writes and conversions. Each line's
/// [`LineInfo`](crate::LineInfo) has the exposure that it really had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Schedule {
    exposure_ns: u64,
    min_exposure_ns: u64,
    max_exposure_ns: u64,
    line_period_ns: u64,
    sample_rate: Hertz,
    limit: &'static Rule,
}

impl Schedule {
    /// The exposure.
    pub const fn exposure(&self) -> Duration {
        Duration::from_nanos(self.exposure_ns)
    }

    /// The least exposure at this clock.
    pub const fn min_exposure(&self) -> Duration {
        Duration::from_nanos(self.min_exposure_ns)
    }

    /// The longest exposure that the chip, and the line period if one is set, allow.
    pub const fn max_exposure(&self) -> Duration {
        Duration::from_nanos(self.max_exposure_ns)
    }

    /// The time from line to line in a stream.
    pub const fn line_period(&self) -> Duration {
        Duration::from_nanos(self.line_period_ns)
    }

    /// Lines a second in a stream.
    pub const fn line_rate(&self) -> f32 {
        1e9 / self.line_period_ns as f32
    }

    /// Conversions a second during readout, over all channels.
    pub const fn sample_rate(&self) -> Hertz {
        self.sample_rate
    }

    /// The rule that sets the least exposure.
    pub const fn min_exposure_rule(&self) -> &'static Rule {
        self.limit
    }
}

/// A chip's equations at one clock rate and exposure. They give a driver its [`Schedule`].
#[derive(Clone, Copy, Debug)]
pub struct Equations {
    shortest: (u64, &'static Rule),
    longest: (u64, &'static Rule),
    stream_period_ns: Option<u64>,
    overhead_ns: u64,
    sample_rate: Hertz,
}

impl Equations {
    /// The rule of a driver that lets the number of flushes be set.
    pub const FLUSHES: &Rule =
        &Rule::at_least("the number of flushes", Unit::Count, "a flush begins the exposure");

    /// A chip whose exposure `rule` holds to at least `least_ns`, whose line takes `overhead_ns`
    /// beyond its exposure when it overlaps with no other, and whose readout needs `sample_rate`
    /// conversions a second. It may expose for up to an hour, and streams one line an exposure.
    pub const fn new(
        rule: &'static Rule,
        least_ns: u64,
        overhead_ns: u64,
        sample_rate: Hertz,
    ) -> Self {
        let (shortest, longest) = ((least_ns, rule), (HOUR_NS, &LONGEST_EXPOSURE));
        Self { shortest, longest, stream_period_ns: None, overhead_ns, sample_rate }
    }

    /// Says that `rule` holds the exposure to at most `most_ns`.
    #[must_use]
    pub const fn at_most(self, rule: &'static Rule, most_ns: u64) -> Self {
        Self { longest: (most_ns, rule), ..self }
    }

    /// Gives the line period of a stream, where that is not the exposure.
    #[must_use]
    pub const fn streaming(self, period_ns: u64) -> Self {
        Self { stream_period_ns: Some(period_ns), ..self }
    }

    /// Checks an exposure, and a line period that is set apart from it.
    pub const fn check(
        &self,
        exposure_ns: u64,
        line_period_ns: Option<u64>,
    ) -> Result<(), ConfigError> {
        let ((least_ns, shortest), (most_ns, longest)) = (self.shortest, self.longest);
        const_try!(SOME_EXPOSURE.check(most_ns, least_ns));
        const_try!(shortest.check(least_ns, exposure_ns));
        const_try!(longest.check(most_ns, exposure_ns));
        let Some(period_ns) = line_period_ns else { return Ok(()) };
        const_try!(SHORTEST_PERIOD.check(exposure_ns.saturating_add(self.overhead_ns), period_ns));
        LONGEST_PERIOD.check(HOUR_NS, period_ns)
    }

    /// The figures for an exposure and a line period that have passed [`check`](Self::check).
    pub const fn schedule(&self, exposure_ns: u64, line_period_ns: Option<u64>) -> Schedule {
        let most_ns = self.longest.0;
        let (line_period_ns, room_ns) = match (line_period_ns, self.stream_period_ns) {
            (Some(period_ns), _) => (period_ns, period_ns.saturating_sub(self.overhead_ns)),
            (None, Some(period_ns)) => (period_ns, most_ns),
            (None, None) => (exposure_ns, most_ns),
        };
        Schedule {
            exposure_ns,
            min_exposure_ns: self.shortest.0,
            max_exposure_ns: if room_ns < most_ns { room_ns } else { most_ns },
            line_period_ns,
            sample_rate: self.sample_rate,
            limit: self.shortest.1,
        }
    }
}
