//! The waveform. TCK runs all through it, and N is the mode's reset period.
//!
//! ```text
//!              TX                     TDI                  TX
//! RAI, MRDI    |-- N --|-- exposure --|------ readout -----|-- N --|-- exposure …
//!
//!              TX                     TDI  TX                      TDI
//! BRAI         |-- N --|-- exposure --|----|-- N --|-- exposure ---|
//!                                     |------ readout -----|
//!              TX, TDI                TX, TDI                TX, TDI
//! ROI          |-- N --|-- exposure --|-- N --|-- exposure --|
//!                                     |------ readout -----|
//! ```

use core::time::Duration;

use linescan_core::engine::Record;
use linescan_core::rule::Rule;
use linescan_core::waveform::{Deadline, Op, Protocol, Section, Signals, Step};
use linescan_core::{ConfigError, Flags, Nanos, Schedule};

use crate::burst::{Burst, READOUT, WATCH};
use crate::chip::{self, Mode};
use crate::pins::TMS;
use crate::{Config, patterns, reset};

const NEEDS_TMS: Rule =
    Rule::needed("programmed mode needs the `tms` pin", "wire it with `Pins::tms`");
/// Leaves room for the set-up times that stretch a cycle, so that 100 kHz itself is legal.
const LONGEST_PERIOD: Nanos = chip::MIN_CLOCK.period().minus(Nanos::ns(50));

// A bookmark is a phase times `PHASE`, plus a place in its burst.
const PHASE: u32 = 1 << 16;

/// One stretch of a section.
#[derive(Clone, Copy)]
enum Phase {
    Burst(Burst),
    Until(Deadline),
}

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing<'a> {
    pub(crate) config: Config<'a>,
    exposure_ns: u64,
    /// The time from read to read in MRDI.
    apart_ns: u64,
    times: [Nanos; 5],
    /// The clock of a BRAI readout at which the next reset begins.
    next_tx: u32,
}

impl<'a> Timing<'a> {
    pub(crate) const fn new(config: Config<'a>) -> Self {
        let period = config.clock.period().at_most(LONGEST_PERIOD);
        let (high, clocks) = (period.half(), config.exposure_clocks());
        // As early as the exposure can begin and still end after the readout.
        let room = ((READOUT - config.reset_clocks()) as u64).saturating_sub(clocks) as u32;
        Self {
            config,
            exposure_ns: config.exposure_ns(),
            apart_ns: config.clock.periods_ns(clocks),
            times: [high, period.minus(high), period, chip::SETUP, chip::RESET_PULSE],
            next_tx: if room > 1 { room } else { 1 },
        }
    }

    /// The config, to derive another from.
    pub const fn config(&self) -> Config<'a> {
        self.config
    }

    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        chip::PIXELS
    }

    /// The least exposure, the line rate and the other figures on ideal hardware. With several
    /// reads, the line period is the time from one to the next.
    pub const fn schedule(&self) -> Schedule {
        self.config.equations().schedule(self.exposure_ns, self.config.line_period_ns)
    }

    /// One cycle of `pattern`.
    pub(crate) fn once(&self, pattern: &'static [Op]) -> Step<'_> {
        Step::new(pattern, &self.times)
    }

    /// Phase `index` of a section other than the reset.
    fn phase(&self, section: Section, index: u32) -> Option<Phase> {
        let Config { mode, programmed, reads, .. } = self.config;
        let stream = matches!(section, Section::OpenStream | Section::Next);
        // The exposure ends at the clock that lies nearest to its deadline.
        let half_ns = u64::from(self.times[usize::from(patterns::HIGH)].as_ns());
        let mut wait = Deadline::Exposure(self.exposure_ns.saturating_sub(half_ns));
        // It takes in the first clock of the exposure, and lasts until TX has fallen.
        let clocks = self.config.reset_clocks().max(1) + 1;
        let mut open = Burst { clocks, tx: Some(0), tdi: 0, reads: false };
        let mut read =
            Burst { clocks: READOUT, tx: None, tdi: 1 + u32::from(programmed), reads: true };
        match mode {
            Mode::Roi => (open, read.tx) = (Burst { clocks: READOUT, tdi: 1, ..open }, Some(0)),
            // Counted, not timed: however slow the board, TX pulses stay a readout apart.
            Mode::Brai if stream => {
                (open.clocks, read.tx) = (READOUT - self.next_tx, Some(self.next_tx));
            }
            Mode::Mrdi if stream && reads > 1 => wait = Deadline::Interval(self.apart_ns),
            // Nothing overlaps, so no exposure is left running while the caller has the CPU.
            _ => {
                return match (section, index) {
                    (Section::Read | Section::Next, 0) => Some(Phase::Burst(open)),
                    (Section::Read | Section::Next, 1) => Some(Phase::Until(wait)),
                    (Section::Read | Section::Next, 2) => Some(Phase::Burst(read)),
                    _ => None,
                };
            }
        }
        match (section, index, wait) {
            (Section::Read | Section::Next, 0, _) => Some(Phase::Until(wait)),
            (Section::Read | Section::Next, 1, _) => Some(Phase::Burst(read)),
            (_, 0, _) => Some(Phase::Burst(open)),
            (_, 1, Deadline::Interval(_)) => Some(Phase::Until(Deadline::Interval(0))),
            _ => None,
        }
    }
}

impl Protocol for Timing<'_> {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn exposure_ns(&self) -> u64 {
        self.exposure_ns
    }

    fn line_period_ns(&self) -> Option<u64> {
        self.config.line_period_ns
    }

    fn reads(&self) -> Option<(u32, u64)> {
        (self.config.reads > 1).then_some((self.config.reads.into(), self.apart_ns))
    }

    fn schedule(&self) -> Schedule {
        self.schedule()
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        self.config.exposure(exposure).check()
    }

    /// The reads of one exposure are evenly spaced, and an earlier TX could come too soon after
    /// the last.
    fn continues(&self, earlier: &Self) -> bool {
        self.config.reads == 1
            && (self.config.mode != Mode::Brai || self.next_tx >= earlier.next_tx)
    }

    fn signals(&self) -> Signals {
        let config = &self.config;
        let channels = config.channels_per_port() << u32::from(config.dual);
        let mut signals = Signals::new(channels).inverting(config.full_scale);
        signals = signals.requiring(u16::from(config.programmed) << TMS, &NEEDS_TMS);
        if config.samples_per_pixel() > 1 { signals.on_pedestal(config.pedestal) } else { signals }
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        if section == Section::Reset {
            return reset::step(self, at);
        }
        loop {
            let (index, mut place) = (*at / PHASE, *at % PHASE);
            *at = (index + 1) * PHASE;
            match self.phase(section, index)? {
                Phase::Until(deadline) => {
                    return Some(self.once(patterns::IDLE).until(deadline).watching(WATCH));
                }
                Phase::Burst(burst) => {
                    if let step @ Some(_) = burst.step(self, &mut place) {
                        *at = index * PHASE + place;
                        return step;
                    }
                }
            }
        }
    }

    fn finish(&self, _line: &mut [u16], _spare: &[u16], _record: &Record) -> Flags {
        if self.config.programmed { Flags::EXPOSURE_UNKNOWN } else { Flags::empty() }
    }
}
