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
use linescan_core::waveform::{Deadline, Op, Protocol, SKIP, Section, Signals, Step};
use linescan_core::{ConfigError, Flags, Nanos, Schedule};

use crate::burst::{Burst, NEVER, PHASE, READOUT, WATCH};
use crate::chip::{self, Mode};
use crate::pins::TMS;
use crate::{Config, patterns, reset};

const NEEDS_TMS: Rule =
    Rule::needed("programmed mode needs the `tms` pin", "wire it with `Pins::tms`");
/// Leaves room for the set-up times that stretch a cycle, so that 100 kHz itself is legal.
const LONGEST_PERIOD: Nanos = chip::MIN_CLOCK.period().minus(Nanos::ns(50));

// The phases of a line, of which each section has a range. Before a reset the chip is at rest, and
// TCK may have stopped for any time.
const REST: u32 = 0;
const OPEN: u32 = 1;
const BEAT: u32 = 2;
const EXPOSE: u32 = 3;
const READ: u32 = 4;
const DONE: u32 = 5;

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing<'a> {
    pub(crate) config: Config<'a>,
    exposure_ns: u64,
    /// The time from read to read in MRDI.
    apart_ns: u64,
    pub(crate) times: [Nanos; 4],
    /// The times of `READ` and its prelude.
    pub(crate) reading: [Nanos; 4],
    /// The clock of a BRAI readout at which the next reset begins.
    next_tx: u16,
    pub(crate) reset_clocks: u16,
}

impl<'a> Timing<'a> {
    pub(crate) const fn new(config: Config<'a>) -> Self {
        let period = config.clock.period().at_most(LONGEST_PERIOD);
        let (high, clocks) = (period.half(), config.exposure_clocks());
        // As early as the exposure can begin and still end after the readout.
        let room = ((READOUT - config.reset_clocks()) as u64).saturating_sub(clocks) as u16;
        Self {
            config,
            exposure_ns: config.exposure_ns(),
            apart_ns: config.clock.periods_ns(clocks),
            times: [high, period.minus(high), chip::RESET_PULSE, chip::SETUP],
            reading: [high, Nanos::ZERO, period, chip::SETUP],
            next_tx: if room > 1 { room } else { 1 },
            reset_clocks: config.reset_clocks() as u16,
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

    /// The next step of the reset that opens an exposure.
    #[inline(never)]
    fn open(&self, stream: bool, at: &mut u32) -> Option<Step<'_>> {
        let (clocks, tdi) = match self.config.mode {
            Mode::Roi => (READOUT, 1),
            // Counted, not timed: however slow the board, TX pulses stay a readout apart.
            Mode::Brai if stream => (READOUT - u32::from(self.next_tx), 0),
            // It takes in the first clock of the exposure, and lasts until TX has fallen.
            _ => (u32::from(self.reset_clocks).max(1) + 1, 0),
        };
        Burst { clocks, tx: 0, tdi, reads: false }.step(self, at)
    }

    /// The next step of the readout.
    // Inlined, as `Burst::step` is: on a Cortex-M0+, finding a step takes a quarter of the 10 µs
    // that a clock may last.
    #[inline(always)]
    fn read(&self, stream: bool, at: &mut u32) -> Option<Step<'_>> {
        let tx = match self.config.mode {
            Mode::Roi => 0,
            Mode::Brai if stream => self.next_tx.into(),
            _ => NEVER,
        };
        let tdi = 1 + u32::from(self.config.programmed);
        Burst { clocks: READOUT, tx, tdi, reads: true }.step(self, at)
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
        let (reads, stream) = match section {
            Section::Reset => return reset::step(self, at),
            Section::Open => (false, false),
            Section::Read => (true, false),
            Section::OpenStream => (false, true),
            Section::Next => (true, true),
        };
        let (mode, rereads) = (self.config.mode, stream && self.config.reads > 1);
        let overlaps = mode == Mode::Roi || stream && mode == Mode::Brai || rereads;
        let (first, end) = match (reads, overlaps) {
            (true, true) => (EXPOSE, DONE),
            // Nothing overlaps, so no exposure is left running while the caller has the CPU.
            (true, false) => (REST, DONE),
            (false, true) => (REST, if rereads { EXPOSE } else { BEAT }),
            (false, false) => return None,
        };
        let mut phase = first + *at / PHASE;
        if phase == READ {
            return self.read(stream, at);
        } else if phase >= end {
            return None;
        }
        if phase == BEAT && !rereads {
            (phase, *at) = (EXPOSE, *at + PHASE);
        }
        let deadline = match phase {
            REST => {
                *at += PHASE;
                return Some(self.once(&[]));
            }
            OPEN => return self.open(stream, at),
            BEAT => Deadline::Interval(0),
            _ if rereads => Deadline::Interval(self.apart_ns),
            // The exposure ends at the clock that lies nearest to its deadline.
            _ => {
                let half_ns = self.times[usize::from(patterns::HIGH)].as_ns();
                Deadline::Exposure(self.exposure_ns.saturating_sub(half_ns.into()))
            }
        };
        *at += PHASE;
        Some(self.once(&SKIP).until(deadline).watching(WATCH))
    }

    fn finish(&self, _line: &mut [u16], _spare: &[u16], _record: &Record) -> Flags {
        if self.config.programmed { Flags::EXPOSURE_UNKNOWN } else { Flags::empty() }
    }
}
