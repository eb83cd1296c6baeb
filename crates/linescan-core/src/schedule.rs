//! Integration-time maths that all sensors share.

use core::time::Duration;

use crate::const_try;
use crate::rule::{ConfigError, Rule, Unit};
use crate::time::{Hertz, Nanos};

pub(crate) const HOUR_NS: u64 = 3_600_000_000_000;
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
    trigger_latency_ns: Option<u64>,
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

    /// The time from line to line in a stream. With a trigger, it is the least that misses none.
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

    /// The time from an edge of the [trigger](crate::sync::Trigger), if there is one, to the start
    /// of the exposure; or from that of an encoder to its end. The trigger's delay is part of it.
    pub const fn trigger_latency(&self) -> Option<Duration> {
        match self.trigger_latency_ns {
            Some(ns) => Some(Duration::from_nanos(ns)),
            None => None,
        }
    }

    pub(crate) const fn after_trigger(self, latency_ns: u64) -> Self {
        Self { trigger_latency_ns: Some(latency_ns), ..self }
    }

    pub(crate) const fn every(self, line_period_ns: u64) -> Self {
        Self { line_period_ns, ..self }
    }

    pub(crate) const fn exposing_at_least(self, limit: &'static Rule, least_ns: u64) -> Self {
        if least_ns > self.min_exposure_ns {
            Self { min_exposure_ns: least_ns, limit, ..self }
        } else {
            self
        }
    }
}

/// A chip's equations at one clock rate and exposure. They give a driver its [`Schedule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Equations {
    least_ns: u64,
    least_rule: &'static Rule,
    most_ns: u64,
    most_rule: &'static Rule,
    stream_period: StreamPeriod,
    overhead_ns: u64,
    sample_rate: Hertz,
    rounding: Nanos,
}

/// The time from line to line of a stream that has no line period set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum StreamPeriod {
    Fixed { ns: u64 },
    ExposurePlus { ns: u64 },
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
        Self {
            least_ns,
            least_rule: rule,
            most_ns: HOUR_NS,
            most_rule: &LONGEST_EXPOSURE,
            stream_period: StreamPeriod::ExposurePlus { ns: 0 },
            overhead_ns,
            sample_rate,
            rounding: Nanos::ZERO,
        }
    }

    /// Says that `rule` holds the exposure to at most `most_ns`.
    #[must_use]
    pub const fn at_most(self, rule: &'static Rule, most_ns: u64) -> Self {
        Self { most_ns, most_rule: rule, ..self }
    }

    /// Gives the line period of a stream at this exposure.
    #[must_use]
    pub const fn streaming(self, period_ns: u64) -> Self {
        Self { stream_period: StreamPeriod::Fixed { ns: period_ns }, ..self }
    }

    /// Says that in a stream `gap_ns` lie between one exposure and the next, whatever their length.
    #[must_use]
    pub const fn with_gap(self, gap_ns: u64) -> Self {
        Self { stream_period: StreamPeriod::ExposurePlus { ns: gap_ns }, ..self }
    }

    /// Gives the [rounding](crate::waveform::Protocol::rounding) of the waveform as it is played.
    #[must_use]
    pub const fn with_rounding(self, rounding: Nanos) -> Self {
        Self { rounding, ..self }
    }

    pub(crate) const fn rounding(&self) -> Nanos {
        self.rounding
    }

    /// Checks an exposure, and a line period that is set apart from it.
    pub const fn check(
        &self,
        exposure_ns: u64,
        line_period_ns: Option<u64>,
    ) -> Result<(), ConfigError> {
        const_try!(SOME_EXPOSURE.check(self.most_ns, self.least_ns));
        const_try!(self.least_rule.check(self.least_ns, exposure_ns));
        const_try!(self.most_rule.check(self.most_ns, exposure_ns));
        let Some(period_ns) = line_period_ns else { return Ok(()) };
        const_try!(SHORTEST_PERIOD.check(self.line_ns(exposure_ns), period_ns));
        LONGEST_PERIOD.check(HOUR_NS, period_ns)
    }

    /// How long a line takes that overlaps with no other.
    pub const fn line_ns(&self, exposure_ns: u64) -> u64 {
        exposure_ns.saturating_add(self.overhead_ns)
    }

    /// The figures for an exposure and a line period that have passed [`check`](Self::check).
    pub const fn schedule(&self, exposure_ns: u64, line_period_ns: Option<u64>) -> Schedule {
        let most_ns = self.most_ns;
        let (line_period_ns, room_ns) = match (line_period_ns, self.stream_period) {
            (Some(period_ns), _) => (period_ns, period_ns.saturating_sub(self.overhead_ns)),
            (None, StreamPeriod::Fixed { ns }) => (ns, most_ns),
            (None, StreamPeriod::ExposurePlus { ns }) => (exposure_ns.saturating_add(ns), most_ns),
        };
        Schedule {
            exposure_ns,
            min_exposure_ns: self.least_ns,
            max_exposure_ns: if room_ns < most_ns { room_ns } else { most_ns },
            line_period_ns,
            sample_rate: self.sample_rate,
            limit: self.least_rule,
            trigger_latency_ns: None,
        }
    }
}
