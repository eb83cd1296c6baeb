//! The check of a config, and the times that follow from it.

use linescan_core::driver::Equations;
use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::Config;
use crate::chip::{self, PIXELS};

const ROOM: Rule = Rule::at_most(
    "the settling time",
    Unit::Nanoseconds,
    "Video lasts half a clock, so a longer one needs a slower clock",
);

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pub(crate) config: Config,
    equations: Equations,
    /// Half of the clock's period.
    pub(crate) half: Nanos,
}

linescan_core::timing!(Config => Timing);

impl Config {
    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let clock = self.settings.clock;
        const_try!(chip::SLOWEST.check(chip::MIN_CLOCK.as_hz() as u64, clock.as_hz() as u64));
        const_try!(chip::FASTEST.check(chip::MAX_CLOCK.as_hz() as u64, clock.as_hz() as u64));
        let half = clock.period_above(chip::MIN_CLOCK).half();
        const_try!(ROOM.check(half.as_ns() as u64, self.settling.as_ns() as u64));

        let equations = equations(half.plus(half));
        const_try!(self.settings.check(&equations));
        Ok(Timing { config: self, equations, half })
    }
}

const fn equations(period: Nanos) -> Equations {
    let period_ns = period.as_ns() as u64;
    let least_ns = period_ns * chip::LEAST_EXPOSURE as u64;
    // The clock in which ST rises and H1 to H3; and L52 to the last.
    let gap_ns = period_ns * (chip::OPENS_AT_H + chip::LAST_L + 1 - chip::CLOSES_AT_L) as u64;
    Equations::new(&chip::SHORTEST, least_ns, gap_ns, Hertz::hz(1_000_000_000 / period.as_ns()))
        .with_gap(gap_ns)
        .with_rounding(period)
}

impl Timing {
    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        PIXELS
    }
}
