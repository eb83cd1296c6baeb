//! The check of a config, and the times that follow from it.

use linescan_core::driver::Equations;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::times;
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::patterns::{CLAMP_WIDTH, GUARD, HALF, RESET_WIDTH, SETTLING, SLACK};
use crate::{Config, chip};

const STOPPED: Rule = Rule::at_least("the clock frequency", Unit::Hertz, "the clock must run");
const ROOM: Rule = Rule::at_most(
    "the clock frequency",
    Unit::Hertz,
    "the reset, the clamp and the settling time must fit into half a period",
);

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pub(crate) config: Config,
    equations: Equations,
    pub(crate) times: [Nanos; 6],
}

linescan_core::timing!(Config => Timing);

impl Config {
    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let clock = self.settings.clock.as_hz() as u64;
        const_try!(STOPPED.check(1, clock));
        const_try!(chip::FASTEST.check(self.part.max_clock().as_hz() as u64, clock));
        let half = self.switching().plus(self.settling).plus(chip::GUARD);
        const_try!(ROOM.check(500_000_000 / half.as_ns() as u64, clock));

        let timing = Timing::new(self);
        const_try!(self.settings.check(&timing.equations));
        Ok(timing)
    }

    const fn switching(&self) -> Nanos {
        self.reset_width.plus(self.clamp_width)
    }

    /// The equations for a clock that is played at `clock`.
    const fn equations(&self, clock: Hertz) -> Equations {
        let scan_ns = clock.periods_ns(self.part.pixels() as u64 + chip::EXTRA_CLOCKS as u64);
        let sample_rate = Hertz::hz(clock.as_hz() * if self.digital_cds { 2 } else { 1 });
        let flushes = self.settings.flushes_or(1) as u64;
        Equations::new(&chip::SHORTEST, scan_ns, scan_ns * flushes, sample_rate)
    }
}

impl Timing {
    const fn new(config: Config) -> Self {
        let asked_half = config.settings.clock.period().half();
        let fixed = config.switching().plus(chip::GUARD);
        // ST falls, and INT rises, when the switching and the slack of a half are over.
        let least_slack = chip::ST_HOLD
            .at_least(config.part.recharge().minus(chip::GUARD))
            .minus(config.switching());
        // Time to spare goes equally to the diode and to the settling after it.
        let slack = asked_half.minus(fixed).minus(config.settling).half().at_least(least_slack);
        let half = asked_half.at_least(fixed.plus(slack).plus(config.settling));
        let clock = if half.as_ns() > asked_half.as_ns() {
            Hertz::hz(500_000_000_u32.div_ceil(half.as_ns()))
        } else {
            config.settings.clock
        };
        Self {
            config,
            equations: config.equations(clock),
            times: times([
                (RESET_WIDTH, config.reset_width),
                (CLAMP_WIDTH, config.clamp_width),
                (SLACK, slack),
                (SETTLING, half.minus(fixed).minus(slack)),
                (GUARD, chip::GUARD),
                (HALF, half),
            ]),
        }
    }

    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        self.config.part.pixels()
    }
}
