//! An exposure that HOLD ends ahead of the readout; TAOS043E, Integration Time.
//!
//! ```text
//! SI   _/‾‾‾\_________________ … _______________________/‾‾‾\____
//! HOLD ‾‾‾‾‾\_________________ … ________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\____
//! CLK  __/‾\_ … _/‾\_ … _/‾\__ … ________________________/‾\_/‾\_
//!        1       19      n+1                             1   2
//!                |<----- exposure ------>|<--- lead --->|
//! ```
//!
//! HOLD stays high until clock 1 has passed, as it does when it is tied to SI. So it does not matter
//! whether the chip goes by its edge or by its level.

use core::time::Duration;

use embedded_hal::digital::OutputPin;
use linescan_core::driver::{Checked, Diagram, Equations, Settings};
use linescan_core::engine::Record;
use linescan_core::gpio::PinsFor;
use linescan_core::rule::{Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::{Deadline, Flow, Marks, Signals, Step, Steps, Watch};
use linescan_core::{ConfigError, Flags, Schedule, const_try};

use crate::chip::{self, HOLD};
use crate::patterns::{FIXED_TIMES, RaiseHold, RaiseSi};
use crate::protocol::Scan;
use crate::{Config, Pins, Timing};

const HAS_HOLD: Rule = Rule::needed(
    "holding ahead needs a part with a HOLD pin",
    "the TSL1401CL and TSL1402R have none",
);
const NEEDS_HOLD: Rule =
    Rule::needed("holding ahead needs the `hold` pin", "wire it with `Pins::hold`");
const BETWEEN_PULSES: &str = "100 ms may pass between SI pulses; TAOS043E, Integration Time";
const LONGEST_LEAD: Rule = Rule::at_most("the lead of HOLD", Unit::Nanoseconds, BETWEEN_PULSES);
const LONGEST_PERIOD: Rule = Rule::at_most("the line period", Unit::Nanoseconds, BETWEEN_PULSES);
const LONGEST: Rule = Rule::at_most(
    "the exposure",
    Unit::Nanoseconds,
    "with the lead of HOLD it may take 100 ms; TAOS043E, Integration Time",
);

const MOST_NS: u64 = chip::MAX_EXPOSURE.as_ns() as u64;

/// From one scan to the next. A line that waits too long for its readout is flagged.
const WATCH: Watch = Watch::Period(chip::MAX_EXPOSURE);
const FIXED: Step<'static> = Step::timed(FIXED_TIMES).watching(WATCH);

/// A [`Config`] whose exposure HOLD ends ahead of the readout. [`Config::hold_ahead`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct HeldConfig {
    config: Config,
    lead_ns: u64,
}

/// A [`HeldConfig`] that has passed its check. Its sensor is a [`HeldTsl1410r`](crate::HeldTsl1410r).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct HeldTiming {
    /// The scans. They know nothing of the line period.
    scans: Timing,
    equations: Equations,
    lead_ns: u64,
    line_period_ns: Option<u64>,
}

impl<Clk, Si, Hold: OutputPin, So> PinsFor<HeldTiming> for Pins<Clk, Si, Hold, So> {}

impl Config {
    /// Has a wired HOLD end the exposure, and the readout begin `lead` later. Set all else first.
    ///
    /// With a [line period](Self::line_period), the readout waits for the beat too. A stream then needs
    /// no flushes, so the period can be as short as the exposure, the lead and 18 clocks.
    pub const fn hold_ahead(self, lead: Duration) -> HeldConfig {
        HeldConfig { config: self, lead_ns: nanoseconds(lead) }
    }
}

impl HeldConfig {
    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<HeldTiming, ConfigError> {
        let Self { mut config, lead_ns } = self;
        let line_period_ns = config.settings.line_period_ns.take();
        const_try!(HAS_HOLD.require(config.part.has_hold()));
        let scans = match config.check() {
            Ok(scans) => scans,
            Err(error) => return Err(error),
        };
        const_try!(LONGEST_LEAD.check(MOST_NS - config.least_exposure_ns(), lead_ns));
        if let Some(period_ns) = line_period_ns {
            const_try!(LONGEST_PERIOD.check(MOST_NS, period_ns));
        }
        let gap_ns = config.gap_ns() + lead_ns;
        let equations =
            config.equations(gap_ns).at_most(&LONGEST, MOST_NS - lead_ns).with_gap(gap_ns);
        const_try!(equations.check(config.settings.exposure_ns, line_period_ns));
        Ok(HeldTiming { scans, equations, lead_ns, line_period_ns })
    }

    /// [`check`](Self::check) for a `const`: an illegal config fails the build.
    ///
    /// # Panics
    ///
    /// On an illegal config, if it is called at run time instead.
    #[track_caller]
    pub const fn checked(self) -> HeldTiming {
        match self.check() {
            Ok(timing) => timing,
            Err(error) => error.fail_build(),
        }
    }
}

impl HeldTiming {
    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        self.scans.pixels()
    }

    /// The least exposure, the line rate and the other figures on ideal hardware.
    pub const fn schedule(&self) -> Schedule {
        self.equations.schedule(self.scans.config.settings.exposure_ns, self.line_period_ns)
    }

    fn hold<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.play(wait(Deadline::Exposure(self.scans.config.settings.exposure_ns)))?;
        out.once(RaiseHold, FIXED.marking(Marks::Close))?;
        out.play(wait(Deadline::After(self.lead_ns)))
    }

    fn await_beat<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.line_period_ns.map_or(Ok(()), |ns| out.play(wait(Deadline::Interval(ns))))
    }

    fn read_held<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        out.once(RaiseSi, FIXED)?;
        self.scans.clock_out(Scan::Read, WATCH, out)
    }
}

const fn wait(deadline: Deadline) -> Step<'static> {
    Step::pause(deadline).watching(WATCH)
}

impl Checked for HeldTiming {
    fn settings(&self) -> Settings {
        let mut settings = self.scans.settings();
        settings.line_period_ns = self.line_period_ns;
        settings
    }

    fn equations(&self) -> &Equations {
        &self.equations
    }

    fn set_exposure_ns(&mut self, exposure_ns: u64) {
        self.scans.set_exposure_ns(exposure_ns);
    }
}

impl Diagram for HeldTiming {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn signals(&self) -> Signals {
        self.scans.signals().requiring(1 << HOLD, &NEEDS_HOLD)
    }

    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.scans.reset(out)
    }

    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.scans.open(out)
    }

    fn open_triggered<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.scans.open_triggered(out)
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.hold(out)?;
        self.read_held(out)
    }

    /// The last flush is the first scan on the beat.
    fn open_stream<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        (1..self.scans.flushes()).try_for_each(|_| self.scans.scan(Scan::Flush, out))?;
        self.await_beat(out)?;
        self.scans.scan(Scan::Flush, out)
    }

    fn next<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.hold(out)?;
        self.await_beat(out)?;
        self.read_held(out)
    }

    fn keeps_line_period(&self) -> bool {
        true
    }

    fn finish(&self, line: &mut [u16], spare: &[u16], record: &Record) -> Flags {
        self.scans.finish(line, spare, record)
    }
}
