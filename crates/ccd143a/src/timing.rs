//! The check of a config, and the times that follow from it.

use linescan_core::driver::Equations;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::times;
use linescan_core::waveform::wait::{HIGH, LOW};
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::chip::{self, PIXELS, SLOTS};
use crate::config::{Config, Wiring};
use crate::patterns::{GUARD, RESET_WIDTH, REST, SETTLING, TRANSFER_WIDTH};

const STOPPED: Rule = Rule::at_least("the clock frequency", Unit::Hertz, "the clock must run");
const ROOM: Rule = Rule::at_most(
    "the clock frequency",
    Unit::Hertz,
    "the settling time, and a pulse of a reset or a gate with its own, must fit into half a period",
);
const OPEN_GATES: Rule = Rule::needed(
    "an external reset needs the sample-and-hold gates open",
    "leave `sample_and_hold` out, and the driver holds wired gates open",
);
const GATE_WIDTH: Rule =
    Rule::at_least("the settling time", Unit::Nanoseconds, "it is the width of φSHGA and φSHGB");
const NO_WIDTH: Rule =
    Rule::at_least("the width of φX, φRA and φRB", Unit::Nanoseconds, "a pulse needs a width");
const NO_WHITE: Rule = Rule::needed(
    "automatic gain needs a layout with a white reference",
    "find the layout with V(EI) lowered",
);
const WHITE_LEVEL: Rule =
    Rule::at_least("the level of the white reference", Unit::Count, "it scales the line");

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pub(crate) config: Config,
    equations: Equations,
    pub(crate) times: [Nanos; 7],
    /// One period of φT.
    pub(crate) period: Nanos,
}

linescan_core::timing!(Config => Timing);

impl Config {
    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let clock = self.settings.clock.as_hz() as u64;
        let fastest = if self.typical_limit { chip::TYPICAL_MAX_CLOCK } else { chip::MAX_CLOCK };
        const_try!(STOPPED.check(1, clock));
        const_try!(chip::FASTEST.check(fastest.as_hz() as u64, clock));
        if self.sample_and_hold {
            const_try!(OPEN_GATES.require(!matches!(self.wiring, Wiring::ExternalReset)));
            const_try!(GATE_WIDTH.check(1, self.settling.as_ns() as u64));
        }
        let half = self.least_half().at_least(Nanos::ns(1));
        const_try!(ROOM.check(500_000_000 / half.as_ns() as u64, clock));
        let narrowest = self.transfer_width.at_most(self.reset_width);
        const_try!(NO_WIDTH.check(1, narrowest.as_ns() as u64));

        const_try!(self.layout.check());
        if let Some(level) = self.white {
            const_try!(NO_WHITE.require(self.layout.first_white().is_some()));
            const_try!(WHITE_LEVEL.check(1, level as u64));
        }

        let timing = Timing::new(self);
        const_try!(self.settings.check(&timing.equations));
        Ok(timing)
    }

    /// The part of each half of φT that the pulse of a reset or a gate takes, up to its sample.
    const fn pulsing(&self) -> Nanos {
        match self.wiring {
            Wiring::ExternalReset => self.reset_width.plus(self.settling),
            _ if self.sample_and_hold => self.settling.plus(self.settling),
            _ => Nanos::ZERO,
        }
    }

    /// A cell settles while its gate is open, but only after its reset has been sampled.
    const fn least_half(&self) -> Nanos {
        if self.sample_and_hold { self.pulsing() } else { self.pulsing().plus(self.settling) }
    }

    /// The time from the last period of φT to the falling edge of φX.
    pub(crate) const fn lead_ns(&self) -> u64 {
        self.transfer_guard.as_ns() as u64 + self.transfer_width.as_ns() as u64
    }

    const fn equations(&self) -> Equations {
        let clock = self.settings.clock;
        let periods = chip::CELLS + self.transfer_while_high as u32;
        let transfer_ns = self.lead_ns() + self.transfer_guard.as_ns() as u64;
        let line_ns = clock.periods_ns(periods as u64) + transfer_ns;
        let samples = if matches!(self.wiring, Wiring::ExternalReset) { 4 } else { 2 };
        let sample_rate = Hertz::hz(clock.as_hz() * samples);
        let flushes = self.settings.flushes_or(1) as u64;
        // With a pulse in them both halves are equal, so an odd period is a nanosecond longer.
        let evened_ns = if self.pulsing().as_ns() > 0 { clock.period().as_ns() % 2 } else { 0 };
        let rounding = clock.rounding(periods).plus(Nanos::ns(evened_ns * chip::CELLS));
        Equations::new(&chip::SHORTEST, line_ns, line_ns * flushes, sample_rate)
            .with_rounding(rounding.plus(clock.period()))
    }
}

impl Timing {
    const fn new(config: Config) -> Self {
        let period = config.settings.clock.period();
        Self {
            config,
            equations: config.equations(),
            times: times([
                (HIGH, period.half()),
                (LOW, period.minus(period.half())),
                (TRANSFER_WIDTH, config.transfer_width),
                (GUARD, config.transfer_guard),
                (RESET_WIDTH, config.reset_width),
                (SETTLING, config.settling),
                (REST, period.half().minus(config.pulsing())),
            ]),
            period,
        }
    }

    /// How many pixels a line has; for a raw one, how many slots.
    pub const fn pixels(&self) -> usize {
        if self.config.raw { SLOTS } else { PIXELS }
    }
}
