//! The waveform.
//!
//! ```text
//! SI   _/‾‾‾\_____________________ … ______________________/‾‾\__
//! CLK  __/‾\_/‾\_ … _/‾‾\_ … _/‾\_/‾‾‾\____________________ _/‾\_
//!        1   2       19       n   n+1   at least 20 µs
//! AO   --<p1><p2> …  <p19> … <pn>-------------------------------
//!                    |<------------- exposure ------------->|
//! ```

use core::time::Duration;

use linescan_core::engine::Record;
use linescan_core::waveform::Op::{
    self, Add, ExpectHigh, ExpectLow, High, Low, Settle, Store, StoreAhead, Wait,
};
use linescan_core::waveform::{
    CLOCK, Deadline, Marks, Protocol, Section, Signals, Step, Target, Watch,
};
use linescan_core::{ConfigError, Flags, Nanos, Schedule};

use crate::pins::{HOLD, SI};
use crate::{Config, chip};

// What a pattern's waits stand for.
const HIGH: u8 = 0;
const SAMPLE: u8 = 1;
const REST: u8 = 2;
const SETUP: u8 = 3;

/// The first half of clock 1. HOLD ends the exposure if it is wired, and SI otherwise. Both fall
/// after the clock: in the high half, their writes would count towards `Settle` and cut the low one.
const START: &[Op] =
    &[High(HOLD), High(SI), Wait(SETUP), High(CLOCK), Wait(HIGH), Low(CLOCK), Low(SI), Low(HOLD)];
/// How many ops of the next four patterns [`START`] stands in for.
const FIRST_HALF: usize = 3;
const SKIP: &[Op] = &[High(CLOCK), Wait(HIGH), Low(CLOCK), Wait(REST)];
// A pixel stays until the next rising edge, and at 8 MHz it needs nearly all that time to settle.
const READ_NEAR: &[Op] =
    &[High(CLOCK), Wait(HIGH), Low(CLOCK), Settle(SAMPLE), Add(0), Store, Wait(REST)];
const READ_FAR: &[Op] =
    &[High(CLOCK), Wait(HIGH), Low(CLOCK), Settle(SAMPLE), Add(1), Store, Wait(REST)];
#[rustfmt::skip]
const READ_BOTH: &[Op] = &[
    High(CLOCK), Wait(HIGH), Low(CLOCK),
    Settle(SAMPLE), Add(1), StoreAhead, Add(0), Store, Wait(REST),
];
/// Clock n + 1. Its width is fixed, so that it fits into the charge transfer at any clock rate.
const END: &[Op] = &[ExpectHigh, High(CLOCK), Wait(0), Low(CLOCK), ExpectLow, Settle(1)];
const END_TIMES: &[Nanos] = &[Nanos::us(5), chip::CHARGE_TRANSFER];
/// Lowers every pin from any state. The clocks that follow push out a scan that was cut short.
const IDLE: &[Op] = &[Wait(HIGH), Low(SI), Low(HOLD), Low(CLOCK), Wait(REST)];

/// A rest too short to be worth a call to the delay.
const SHORTEST_REST: Nanos = Nanos::ns(50);
const WATCH: Watch = Watch::Period(chip::MIN_CLOCK.period());

// A bookmark is a place in a scan, plus `SCAN` for each flush that is done.
const PAUSE: u32 = 0;
const PULSE: u32 = 1;
const FIRST_CLOCK: u32 = 2;
const SCAN: u32 = 1 << 20;

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    config: Config,
    reading: [Nanos; 4],
    skipping: [Nanos; 4],
}

impl Timing {
    pub(crate) const fn new(config: Config) -> Self {
        let (period, skip) = (config.clock.period(), config.skipping().period());
        // The middle of the low half is the quietest moment.
        let mut rest = period.minus(period.half()).half().at_most(period.minus(config.settling));
        if rest.as_ns() < SHORTEST_REST.as_ns() {
            rest = Nanos::ZERO;
        }
        let sample = period.minus(rest).at_least(config.settling);
        Self {
            config,
            reading: [period.half(), sample, rest, chip::SI_SETUP],
            skipping: [skip.half(), Nanos::ZERO, skip.minus(skip.half()), chip::SI_SETUP],
        }
    }

    /// The config, to derive another from.
    pub const fn config(&self) -> Config {
        self.config
    }

    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        let pixels = self.config.pixels();
        pixels.end - pixels.start
    }

    /// The least exposure, the line rate and the other figures on ideal hardware.
    pub const fn schedule(&self) -> Schedule {
        self.config.equations().schedule(self.config.exposure_ns, self.config.line_period_ns)
    }

    /// The clocks from `clock` on that are all alike. `read` is false in a flush.
    fn run(&self, clock: usize, read: bool) -> (Step<'_>, usize) {
        let clocks = self.config.clocks();
        let window = if read { self.config.pixels() } else { 0..0 };
        let (mut step, mut end) = (Step::new(SKIP, &self.skipping), clocks);
        let mut stop_at = |pixel: usize, section: usize| {
            if pixel > clock + section {
                end = end.min(pixel - section);
            }
        };
        stop_at(1, 0);
        stop_at(chip::RESET_CLOCKS as usize, 0);
        // Channel 1 shows the pixel one section further on. In serial wiring that is past the end.
        for (section, pattern) in [(clocks, READ_FAR), (0, READ_NEAR)] {
            stop_at(window.start, section);
            stop_at(window.end, section);
            if window.contains(&(clock + section)) {
                let both = step.target != Target::Discard;
                step = Step::new(if both { READ_BOTH } else { pattern }, &self.reading)
                    .storing(Target::Line(clock + section - window.start))
                    .reaching(clocks);
            }
        }
        (step, end - clock)
    }

    fn scan(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        let read = matches!(section, Section::Read | Section::Next);
        if *at / SCAN == if read { 1 } else { self.config.flushes.into() } {
            return None;
        }
        let place = *at % SCAN;
        *at += 1;
        if place == PAUSE {
            let exposure_ns = if read { self.config.exposure_ns } else { 0 };
            return Some(Step::pause(Deadline::Exposure(exposure_ns)));
        }
        let clock = place.saturating_sub(FIRST_CLOCK) as usize;
        if clock == self.config.clocks() {
            *at = (*at | (SCAN - 1)) + 1;
            return Some(Step::new(END, END_TIMES).watching(WATCH));
        }
        let (mut step, cycles) = self.run(clock, read);
        if place == PULSE {
            step.patterns = [START; 2];
            step.marks = if read { Marks::Close } else { Marks::None };
        } else if clock == 0 {
            step.patterns[0] = step.patterns[0].get(FIRST_HALF..)?;
        } else {
            *at += cycles as u32 - 1;
            step = step.repeat(cycles as u32);
            if clock == chip::RESET_CLOCKS as usize {
                step.marks = Marks::Open;
            }
        }
        Some(step.watching(WATCH))
    }
}

impl Protocol for Timing {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn exposure_ns(&self) -> u64 {
        self.config.exposure_ns
    }

    fn line_period_ns(&self) -> Option<u64> {
        self.config.line_period_ns
    }

    fn schedule(&self) -> Schedule {
        self.schedule()
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        self.config.exposure(exposure).check()
    }

    fn signals(&self) -> Signals {
        Signals::new(1 + u8::from(self.config.parallel))
            .inverting(self.config.full_scale)
            .with_leeway(self.reading[SAMPLE as usize].minus(self.config.settling))
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        if section != Section::Reset {
            return self.scan(section, at);
        }
        *at += 1;
        match *at {
            1 => Some(Step::new(IDLE, &self.skipping)),
            2 => Some(Step::new(SKIP, &self.skipping).repeat(self.config.clocks() as u32 + 1)),
            3 => Some(Step::new(&[Wait(1)], END_TIMES)),
            _ => None,
        }
    }

    fn finish(&self, _line: &mut [u16], _spare: &[u16], record: &Record) -> Flags {
        if record.exposure_ns > chip::MAX_EXPOSURE_NS {
            Flags::EXPOSURE_TOO_LONG
        } else {
            Flags::empty()
        }
    }
}
