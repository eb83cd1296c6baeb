//! The check of a config, and the times that follow from it.

use linescan_core::driver::Equations;
use linescan_core::pipeline::MAX_READS;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::times;
use linescan_core::waveform::wait::{HIGH, LOW};
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::Config;
use crate::chip::{self, Mode, PULSE_SPACING};
use crate::patterns::{PERIOD, RESET_PULSE, SETUP};

const TWO_CLOCKS: Rule =
    Rule::at_least("the exposure", Unit::Nanoseconds, "two clocks, so that TX falls before TDI");
const NO_READ: Rule = Rule::at_least("the number of reads", Unit::Count, "a line needs one");
const READS: Rule = Rule::at_most(
    "the number of reads",
    Unit::Count,
    "a stream with a line period reads each exposure once",
);
const PAIRS: Rule =
    Rule::at_most("the number of Fowler pairs", Unit::Count, "their sums must fit 32 bits");

/// The fewest clocks from read to read in Fowler sampling, where the exposure has room for them.
/// Those beyond a readout let an engine that runs by itself turn from one line to the next.
const FOWLER_SPACING: u64 = PULSE_SPACING as u64 + 32;

/// The most clocks of a line that are stretched by a set-up time: for the two edges each of TX and
/// TDI, and the two reads of TDO.
const STRETCHED_CLOCKS: u32 = 6;

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing<'a> {
    pub(crate) config: Config<'a>,
    equations: Equations,
    /// The exposure, rounded to whole clocks.
    pub(crate) exposure_ns: u64,
    /// The time from read to read in MRDI.
    pub(crate) read_spacing_ns: u64,
    pub(crate) times: [Nanos; 5],
    /// The clocks from TX to the start of the exposure.
    pub(crate) reset_clocks: u32,
    /// The clock of a BRAI readout at which the next line's TX comes.
    pub(crate) next_tx: u32,
}

linescan_core::timing!(Config<'a> => Timing, exposure: exposure_ns);

impl<'a> Config<'a> {
    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing<'a>, ConfigError> {
        let clock = self.settings.clock.as_hz() as u64;
        let fastest = if self.fast { chip::FAST_ROI_CLOCK } else { self.mode.max_clock() };
        const_try!(chip::SLOWEST.check(chip::MIN_CLOCK.as_hz() as u64, clock));
        const_try!(chip::FASTEST.check((fastest.as_hz() * self.ports()) as u64, clock));
        const_try!(NO_READ.check(1, self.reads as u64));
        if self.fowler {
            const_try!(PAIRS.check(MAX_READS as u64, self.reads as u64));
        }
        if self.settings.line_period_ns.is_some() {
            const_try!(READS.check(1, self.all_reads() as u64));
        }

        let timing = Timing::new(self);
        const_try!(self.settings.check(&timing.equations));
        Ok(timing)
    }

    /// How many equal parts the exposure has, each a whole number of clocks.
    const fn parts(&self) -> u64 {
        if self.fowler { 1 } else { self.reads as u64 }
    }

    /// The datasheet's N(int); with evenly spaced reads, the clocks from one to the next.
    const fn exposure_clocks(&self) -> u64 {
        self.settings.clock.clocks_in(self.settings.exposure_ns / self.parts())
    }

    /// How many times the spacing of Fowler reads goes into an exposure of `exposure_ns`.
    ///
    /// It goes evenly, so that an engine which can only repeat one read still has one at each
    /// time that is due.
    pub(crate) const fn fowler_intervals(&self, exposure_ns: u64) -> u64 {
        let most = exposure_ns / (self.settings.clock.period().as_ns() as u64 * FOWLER_SPACING);
        if most > self.reads as u64 { most } else { self.reads as u64 }
    }

    /// The time from read to read in MRDI.
    const fn read_spacing_ns(&self) -> u64 {
        let ns = self.settings.clock.periods_ns(self.exposure_clocks());
        if self.fowler { ns / self.fowler_intervals(ns) } else { ns }
    }

    /// Integration Time and Line Rate Calculations.
    const fn equations(&self) -> Equations {
        let (reset, readout) = (self.reset_clocks() as u64, PULSE_SPACING as u64);
        let exposing = reset.saturating_add(self.exposure_clocks());
        // In clocks: the least exposure, and the time from line to line.
        let (least, rule, line) = match self.mode {
            Mode::Mrdi if self.fowler => {
                let spacing = self.settings.clock.clocks_in(self.read_spacing_ns());
                let last_group = spacing.saturating_mul(self.reads as u64 - 1) + readout;
                let line = exposing.saturating_add(1 + last_group);
                (readout * self.reads as u64, &chip::ALL_READS, line)
            }
            Mode::Mrdi if self.reads > 1 => {
                (readout * self.reads as u64, &chip::ALL_READS, self.exposure_clocks())
            }
            _ if self.programmed => (2, &TWO_CLOCKS, exposing.saturating_add(readout)),
            Mode::Rai | Mode::Mrdi => (1, &chip::ONE_CLOCK, exposing.saturating_add(readout)),
            Mode::Brai if exposing < readout => (1, &chip::ONE_CLOCK, readout),
            Mode::Brai => (1, &chip::ONE_CLOCK, exposing.saturating_add(1)),
            Mode::Roi => (readout - reset, &chip::ONE_READOUT, exposing),
        };
        let clock = self.settings.clock;
        let sample_rate = Hertz::hz(clock.as_hz() * self.samples_per_pixel() as u32);
        let stretching = chip::SETUP.as_ns() * STRETCHED_CLOCKS;
        let counted = if self.all_reads() > 1 { readout } else { least };
        let rounding =
            clock.rounding(counted as u32).plus(clock.period().half()).plus(Nanos::ns(stretching));
        Equations::new(
            rule,
            clock.periods_ns(least),
            clock.periods_ns(reset + readout),
            sample_rate,
        )
        .streaming(clock.periods_ns(line))
        .with_rounding(rounding)
    }
}

impl<'a> Timing<'a> {
    pub(crate) const fn new(config: Config<'a>) -> Self {
        let (clock, clocks) = (config.settings.clock, config.exposure_clocks());
        let exposure_ns = clock.periods_ns(clocks.saturating_mul(config.parts()));
        let period = clock.period_above(chip::MIN_CLOCK);
        // BRAI's next TX comes as early as it can, if its exposure is to outlast this readout. That
        // goes by the period as it is played: 80 MHz is 13 ns.
        let played_clocks = exposure_ns / period.as_ns() as u64;
        let after_reset = (PULSE_SPACING - config.reset_clocks()) as u64;
        let earliest_tx =
            after_reset.saturating_sub(if played_clocks > 1 { played_clocks } else { 1 });
        Self {
            config,
            equations: config.equations(),
            exposure_ns,
            read_spacing_ns: config.read_spacing_ns(),
            times: times([
                (HIGH, period.half()),
                (LOW, period.minus(period.half())),
                (SETUP, chip::SETUP),
                (PERIOD, period),
                (RESET_PULSE, chip::RESET_PULSE),
            ]),
            reset_clocks: config.reset_clocks(),
            // Clock 0 belongs to TDI.
            next_tx: if earliest_tx > 1 { earliest_tx as u32 } else { 1 },
        }
    }

    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        chip::PIXELS
    }
}
