//! The waveform.
//!
//! ```text
//! ST     _/‾‾‾‾‾‾‾‾‾\____________________________ … ____________
//! CLK    ‾‾\__________/‾‾‾‾‾‾‾‾‾‾\__________/‾‾‾‾ … ‾\___/‾\___/‾
//!          1                     2                  N+1   N+2
//! RESET  ___/‾\___________________/‾\____________
//! CLAMP  ______/‾\___________________/‾\_________
//! INT    ‾‾‾‾‾‾‾‾‾‾‾\_______/‾‾‾‾‾‾‾‾‾‾‾‾‾\______ … ‾‾‾‾‾‾‾‾‾‾‾‾
//! sample          (^)         ^         (^)
//! ```

use core::time::Duration;

use linescan_core::rule::Rule;
use linescan_core::waveform::Op::{
    self, Add, ExpectHigh, ExpectLow, Follow, High, Low, Pace, Store, Subtract, Wait,
};
use linescan_core::waveform::{
    Bits, CLOCK, Deadline, Marks, Protocol, Section, Signals, Step, Target, Watch,
};
use linescan_core::{ConfigError, Nanos, Schedule};

use crate::pins::{CLAMP, INT, RESET, ST};
use crate::{Config, chip};

// What a pattern's waits stand for.
const RESET_WIDTH: u8 = 0;
const CLAMP_WIDTH: u8 = 1;
const SETTLING: u8 = 2;
const GUARD: u8 = 3;
const HALF: u8 = 4;
const SLACK: u8 = 5;

/// One clock. Its halves have the same writes, waits and conversions, some of them to no other
/// end, so that the duty is 50 % however slow the pins, the delay and the ADC are. A set bit keeps
/// INT high, and so the pixel's charge. The pixel is sampled after INT has risen: the light that
/// came between an earlier sample and that edge would be in no line.
macro_rules! cycle {
    ($first_sample:expr $(, $expect:expr)?) => {
        &[
            Low(CLOCK),
            High(RESET), Wait(RESET_WIDTH), Low(RESET),
            High(CLAMP), Wait(CLAMP_WIDTH), Low(CLAMP),
            Wait(SLACK), Low(ST),
            Wait(SETTLING), $first_sample, $($expect,)? Follow(INT), Wait(GUARD),
            High(CLOCK),
            Low(RESET), Wait(RESET_WIDTH), Low(RESET),
            Low(CLAMP), Wait(CLAMP_WIDTH), Low(CLAMP),
            Wait(SLACK), High(INT),
            Wait(SETTLING), Add(0), $($expect,)? Low(ST), Wait(GUARD),
            Store,
        ]
    };
}

const CLAMPED: &[Op] = cycle!(Pace(0));
const DIGITAL_CDS: &[Op] = cycle!(Subtract(0));
/// The two clocks after the last pixel: EOS pulses low in the first.
const END: [&[Op]; 2] = [cycle!(Pace(0), ExpectLow), cycle!(Pace(0), ExpectHigh)];
const START: &[Op] = &[High(ST), Wait(GUARD)];
/// Brings every pin to rest from any state, so that ST spans one falling edge even if it was left
/// high. The clocks that follow push out a scan that was cut short.
#[rustfmt::skip]
const IDLE: &[Op] = &[
    Wait(HALF), High(INT), Wait(GUARD), Low(CLOCK),
    Wait(HALF), Low(ST), Low(RESET), Low(CLAMP), High(CLOCK), Wait(HALF),
];

const NEEDS_RESET: Rule =
    Rule::needed("digital CDS needs the `reset` pin", "wire it with `Pins::reset`");
const KEEP_ALL: Bits<'static> = Bits::all(true);
const WATCH: Watch = Watch::Duty(chip::MAX_DUTY);
const SCAN_STEPS: u32 = 4;

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pub(crate) config: Config,
    times: [Nanos; 6],
}

impl Timing {
    pub(crate) const fn new(config: Config) -> Self {
        let half = config.clock.period().half();
        let Config { reset_width, clamp_width, .. } = config;
        // What is left of a half goes equally to the connection and to the settling after it.
        let left = half.minus(config.switching());
        let slack = left.minus(config.settling).half();
        Self {
            config,
            times: [reset_width, clamp_width, left.minus(slack), chip::GUARD, half, slack],
        }
    }

    /// The config, to derive another from.
    pub const fn config(&self) -> Config {
        self.config
    }

    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        self.config.part.pixels()
    }

    /// The least exposure, the line rate and the other figures on ideal hardware.
    pub const fn schedule(&self) -> Schedule {
        self.config.equations().schedule(self.config.exposure_ns, self.config.line_period_ns)
    }

    /// The steps of the scan that reads the pixels whose bit in `kept` is clear, or, for `None`, of
    /// the flushes. A flush is paced like a read, so that every pixel has the same exposure.
    pub(crate) fn scan<'a>(&'a self, kept: Option<Bits<'a>>, at: &mut u32) -> Option<Step<'a>> {
        let (exposure_ns, marks, target, scans) = match kept {
            Some(_) => (self.config.exposure_ns, Marks::Reopen, Target::Line(0), 1),
            None => (0, Marks::Open, Target::Discard, self.config.flushes.into()),
        };
        let (scan, place) = (*at / SCAN_STEPS, *at % SCAN_STEPS);
        *at += 1;
        let pixel = if self.config.digital_cds { DIGITAL_CDS } else { CLAMPED };
        let eos = usize::from(self.config.eos_active_high);
        (scan < scans).then(|| match place {
            0 => Step::pause(Deadline::Exposure(exposure_ns)),
            1 => Step::new(START, &self.times).marking(marks),
            2 => Step::new(pixel, &self.times)
                .repeat(self.pixels() as u32)
                .with_bits(kept.unwrap_or(Bits::all(false)))
                .storing(target)
                .watching(WATCH),
            _ => Step::new(END[eos], &self.times)
                .alternating(END[1 - eos])
                .repeat(chip::EXTRA_CLOCKS)
                .with_bits(KEEP_ALL)
                .watching(WATCH),
        })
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
        let config = &self.config;
        let mut signals = Signals::new(1).inverting(config.full_scale);
        signals.leeway = self.times[usize::from(SETTLING)].minus(config.settling);
        signals = signals.requiring(u16::from(config.digital_cds) << RESET, &NEEDS_RESET);
        signals.inverted = u16::from(config.switches_active_low) * ((1 << RESET) | (1 << CLAMP));
        if config.digital_cds { signals.on_pedestal(config.pedestal) } else { signals }
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        match section {
            Section::Open | Section::OpenStream => self.scan(None, at),
            Section::Read | Section::Next => self.scan(Some(Bits::all(false)), at),
            Section::Reset => {
                *at += 1;
                let clocks = self.pixels() as u32 + chip::EXTRA_CLOCKS;
                match *at {
                    1 => Some(Step::new(IDLE, &self.times)),
                    2 => Some(Step::new(CLAMPED, &self.times).repeat(clocks).with_bits(KEEP_ALL)),
                    _ => None,
                }
            }
        }
    }
}
