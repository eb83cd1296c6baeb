//! The check of a config, and the times that follow from it.

use linescan_core::driver::Equations;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::times;
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::Config;
use crate::chip::{self, Part};
use crate::patterns::{AFTER_ICG_RISES, BEFORE_ICG_FALLS, BEFORE_ICG_RISES, HALF, ICG_LEAD};

const ROOM: Rule = Rule::at_most(
    "the settling time",
    Unit::Nanoseconds,
    "it must fit into an element, so a longer one needs a slower clock",
);
const WIDEST: Rule =
    Rule::at_most("the width of SH", Unit::Nanoseconds, "the widest that the driver plays");
const MAX_SHIFT_WIDTH: Nanos = Nanos::us(1_000);

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pub(crate) config: Config,
    equations: Equations,
    pub(crate) times: [Nanos; 5],
    pub(crate) clocks: Clocks,
    pub(crate) longest_periods: LongestPeriods,
    /// How much earlier than at its end an element may be sampled.
    pub(crate) leeway: Nanos,
}

/// The periods of φM beyond which a line is flagged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct LongestPeriods {
    pub(crate) usual: Nanos,
    /// It holds t2, and so proves that as well.
    pub(crate) after_icg_falls: Nanos,
    pub(crate) between_lines: Nanos,
}

/// How many clocks the parts of the waveform take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Clocks {
    /// How long one of them is.
    pub(crate) period: Nanos,
    /// SH high.
    pub(crate) shift: u32,
    /// From the fall of a clearing pulse to the clock before the next pulse.
    pub(crate) recovery: u32,
    /// From the fall of SH to the clock in which ICG rises.
    pub(crate) icg_delay: u32,
}

linescan_core::timing!(Config => Timing);

impl Config {
    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let (clock, supply_mv) = (self.settings.clock.as_hz() as u64, self.supply_mv);
        const_try!(chip::LOWEST_SUPPLY.check(chip::MIN_SUPPLY_MV as u64, supply_mv as u64));
        const_try!(chip::HIGHEST_SUPPLY.check(chip::MAX_SUPPLY_MV as u64, supply_mv as u64));
        const_try!(chip::SLOWEST.check(self.part.min_clock().as_hz() as u64, clock));
        if matches!(self.part, Part::Tcd1304) && supply_mv < chip::LOW_SUPPLY_UNDER_MV {
            let fastest = chip::LOW_SUPPLY_MAX_CLOCK.as_hz() as u64;
            const_try!(chip::FASTEST_AT_LOW_SUPPLY.check(fastest, clock));
        }
        const_try!(chip::FASTEST.check(chip::MAX_CLOCK.as_hz() as u64, clock));
        let width = self.shift_width.as_ns() as u64;
        const_try!(chip::NARROWEST.check(chip::MIN_SHIFT_WIDTH.as_ns() as u64, width));
        const_try!(WIDEST.check(MAX_SHIFT_WIDTH.as_ns() as u64, width));
        const_try!(ROOM.check(self.element().as_ns() as u64, self.settling.as_ns() as u64));

        let timing = Timing::new(self);
        const_try!(self.settings.check(&timing.equations));
        Ok(timing)
    }

    const fn half_clock(&self) -> Nanos {
        self.settings.clock.period_above(self.part.min_clock()).half()
    }

    const fn element(&self) -> Nanos {
        Nanos::ns(2 * self.half_clock().as_ns() * self.part.clocks_per_element())
    }

    pub(crate) const fn clearing_pulses(&self) -> u8 {
        self.settings.flushes_or(chip::CLEARING_PULSES)
    }
}

impl Clocks {
    const fn of(config: &Config) -> Self {
        let period_ns = 2 * config.half_clock().as_ns();
        let shift = config.shift_width.as_ns().div_ceil(period_ns);
        let recovery = chip::MIN_INTEGRATION.as_ns().div_ceil(period_ns).saturating_sub(shift + 1);
        Self {
            period: Nanos::ns(period_ns),
            shift,
            recovery: if recovery > 1 { recovery } else { 1 },
            icg_delay: chip::ICG_DELAY.as_ns().div_ceil(period_ns),
        }
    }

    pub(crate) const fn ns(&self, clocks: u32) -> u64 {
        self.period.as_ns() as u64 * clocks as u64
    }

    /// A pulse of SH and the clock before it.
    pub(crate) const fn pulse(&self) -> u32 {
        1 + self.shift
    }

    /// From the fall of SH that ends an exposure to the end of its readout.
    const fn after_exposure(&self, part: Part) -> u32 {
        self.icg_delay + 1 + part.readout_clocks()
    }

    /// The least exposure that holds the readout of the line before.
    const fn least_plain_ns(&self, part: Part) -> u64 {
        self.ns(self.after_exposure(part) + self.pulse())
    }
}

impl Timing {
    pub(crate) const fn new(config: Config) -> Self {
        let (clocks, part, half) = (Clocks::of(&config), config.part, config.half_clock());
        let least = clocks.recovery + clocks.pulse();
        let clearing = (least * config.clearing_pulses() as u32).saturating_sub(clocks.recovery);
        let gap_ns = clocks.ns(clearing + clocks.after_exposure(part));
        let overhead_ns = clocks.ns(part.readout_clocks()) + gap_ns;
        let sample_rate = Hertz::hz(1_000_000_000 / config.element().as_ns());
        let is_plain = config.settings.exposure_ns >= clocks.least_plain_ns(part);
        let equations = Equations::new(&chip::SHORTEST, clocks.ns(least), overhead_ns, sample_rate)
            .with_gap(if is_plain { 0 } else { gap_ns + clocks.ns(1) })
            .with_rounding(clocks.period.plus(half));
        let icg_lead = half.at_most(chip::ICG_LEAD);
        let times = times([
            (HALF, half),
            (BEFORE_ICG_FALLS, half.minus(icg_lead)),
            (ICG_LEAD, icg_lead),
            (BEFORE_ICG_RISES, half.half()),
            (AFTER_ICG_RISES, half.minus(half.half())),
        ]);
        let usual = part.min_clock().period();
        let beside_t2 = clocks.period.minus(icg_lead);
        let longest_periods = LongestPeriods {
            usual,
            after_icg_falls: usual.at_most(chip::MAX_ICG_LEAD.plus(beside_t2)),
            between_lines: Nanos::ns(clocks.ns(part.readout_clocks()) as u32),
        };
        let leeway = config.element().minus(config.settling.at_least(half));
        Self { config, equations, times, clocks, longest_periods, leeway }
    }

    /// How many pixels a line has; for a raw one, how many elements.
    pub const fn pixels(&self) -> usize {
        if self.config.raw { self.config.part.elements() } else { self.config.part.pixels() }
    }

    /// Whether the exposure is shorter than a readout. In a stream it then follows that, and the light
    /// that came meanwhile is dumped. Otherwise each exposure begins as the last one ends.
    pub const fn uses_shutter(&self) -> bool {
        self.config.settings.exposure_ns < self.clocks.least_plain_ns(self.config.part)
    }
}
