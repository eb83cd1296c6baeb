//! The waveform.
//!
//! ```text
//! φX   __/‾‾\_________________ … ___________________________/‾‾\__
//! φT   ________/‾‾‾\___/‾‾‾\__ … __/‾‾‾\______ … _/‾\_/‾\_________
//! slot          0   1   2   3      2080  2081     sweep
//!           |<------------------- exposure ------------------->|
//! ```

use core::time::Duration;

use linescan_core::engine::Record;
use linescan_core::rule::Rule;
use linescan_core::waveform::Op::{self, Add, High, Low, Store, Subtract, Wait};
use linescan_core::waveform::{
    CLOCK, Deadline, Marks, Protocol, SKIP, Section, Signals, Step, Target,
};
use linescan_core::{ConfigError, Flags, Nanos, Schedule};

use crate::chip::{CELLS, PIXELS, SLOTS};
use crate::config::Wiring;
use crate::pins::{PHI_RA, PHI_RB, PHI_X};
use crate::{Config, restore};

// What a pattern's waits stand for. The first two are those of `SKIP`.
const HIGH: u8 = 0;
const LOW: u8 = 1;
const WIDTH: u8 = 2;
const GUARD: u8 = 3;
const RESET_WIDTH: u8 = 4;
const SETTLING: u8 = 5;
/// What a reset leaves of a half.
const REST: u8 = 6;

// Each cycle is one slot: half a period of φT.
const SLOT_A: &[Op] = &[High(CLOCK), Wait(HIGH), Add(0), Store];
const SLOT_B: &[Op] = &[Low(CLOCK), Wait(LOW), Add(1), Store];
const SWITCHED_B: &[Op] = &[Low(CLOCK), Wait(LOW), Add(0), Store];
#[rustfmt::skip]
const RESET_A: &[Op] = &[
    High(PHI_RA), Wait(RESET_WIDTH), Low(PHI_RA), Wait(SETTLING), Subtract(0),
    High(CLOCK), Wait(REST), Add(0), Store,
];
#[rustfmt::skip]
const RESET_B: &[Op] = &[
    High(PHI_RB), Wait(RESET_WIDTH), Low(PHI_RB), Wait(SETTLING), Subtract(1),
    Low(CLOCK), Wait(REST), Add(1), Store,
];
/// Completes the last low half, which no reset follows.
const RESET_NONE: &[Op] = &[Wait(RESET_WIDTH), Wait(SETTLING)];
/// φX up to its falling edge and from it on, while φT is low.
const TRANSFER_LOW: [&[Op]; 2] =
    [&[Wait(GUARD), High(PHI_X), Wait(WIDTH)], &[Low(PHI_X), Wait(GUARD)]];
const TRANSFER_HIGH: [&[Op]; 2] = [
    &[High(CLOCK), Wait(GUARD), High(PHI_X), Wait(WIDTH)],
    &[Low(PHI_X), Wait(GUARD), Wait(HIGH), Low(CLOCK), Wait(LOW)],
];
/// Lowers every pin from any state. The clocks that follow empty the registers.
#[rustfmt::skip]
const IDLE: &[Op] = &[
    Wait(WIDTH), Wait(RESET_WIDTH), Low(PHI_X), Low(PHI_RA), Low(PHI_RB),
    Wait(GUARD), Wait(HIGH), Low(CLOCK), Wait(LOW),
];

const NEEDS_RESETS: Rule = Rule::needed(
    "an external reset needs the `phi_ra` and `phi_rb` pins",
    "wire them with `Pins::phi_ra` and `Pins::phi_rb`",
);
/// Leaves room for a difference of either sign in a raw line.
const RAW_PEDESTAL: u16 = 1 << 15;

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pub(crate) config: Config,
    times: [Nanos; 7],
}

impl Timing {
    pub(crate) const fn new(config: Config) -> Self {
        let Config { transfer_width, transfer_guard, reset_width, settling, .. } = config;
        let period = config.clock.period();
        let (high, low) = (period.half(), period.minus(period.half()));
        let rest = high.minus(config.resetting());
        Self {
            config,
            times: [high, low, transfer_width, transfer_guard, reset_width, settling, rest],
        }
    }

    /// The config, to derive another from.
    pub const fn config(&self) -> Config {
        self.config
    }

    /// How many pixels a line has; for a raw one, how many slots.
    pub const fn pixels(&self) -> usize {
        if self.config.raw { SLOTS } else { PIXELS }
    }

    /// The least exposure, the line rate and the other figures on ideal hardware.
    pub const fn schedule(&self) -> Schedule {
        self.config.equations().schedule(self.config.exposure_ns, self.config.line_period_ns)
    }

    fn once(&self, pattern: &'static [Op]) -> Step<'_> {
        Step::new(pattern, &self.times)
    }

    fn transfer(&self, falling: bool, marks: Marks) -> Step<'_> {
        let halves = if self.config.transfer_while_high { TRANSFER_HIGH } else { TRANSFER_LOW };
        self.once(halves[usize::from(falling)]).marking(if falling { marks } else { Marks::None })
    }

    /// Samples the slots from `start` up to `end`.
    fn slots(&self, start: usize, end: usize, target: Target) -> Step<'_> {
        let patterns = match self.config.wiring {
            Wiring::TwoChannels => [SLOT_A, SLOT_B],
            Wiring::Multiplexed => [SLOT_A, SWITCHED_B],
            Wiring::ExternalReset => [RESET_A, RESET_B],
        };
        let step = self.once(patterns[start % 2]).alternating(patterns[1 - start % 2]);
        step.repeat((end - start) as u32).storing(target)
    }

    fn read(&self, place: u32) -> Option<Step<'_>> {
        let config = &self.config;
        let first = if config.raw { 0 } else { config.layout.first_pixel() };
        let last = first + self.pixels();
        // Dark signal gathers in registers that stand still, so the exposure ends with a sweep.
        let transfer_ns = config.exposure_ns - config.lead_ns();
        let period_ns = u64::from(self.times[0].plus(self.times[1]).as_ns());
        let sweep_ns = transfer_ns.saturating_sub(period_ns * u64::from(CELLS));
        Some(match place {
            0 => Step::pause(Deadline::Exposure(sweep_ns)),
            1 => self.once(&SKIP).until(Deadline::Exposure(transfer_ns - period_ns / 2)),
            2 | 3 => self.transfer(place == 3, Marks::Reopen),
            4 => self.slots(0, first, Target::Spare(0)),
            5 => self.slots(first, last, Target::Line(0)),
            6 => self.slots(last, SLOTS, Target::Spare(first)),
            7 if config.wiring == Wiring::ExternalReset => self.once(RESET_NONE),
            _ => return None,
        })
    }
}

impl Protocol for Timing {
    const USES_SPARE: bool = true;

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

    /// Codes are stored as they are; `finish` turns them the right way up.
    fn signals(&self) -> Signals {
        let mut signals = Signals::new(1 + u8::from(self.config.wiring != Wiring::Multiplexed));
        signals.inverted = self.config.inverted_pins;
        if self.config.wiring == Wiring::ExternalReset {
            signals = signals.requiring((1 << PHI_RA) | (1 << PHI_RB), &NEEDS_RESETS);
            signals.offset = RAW_PEDESTAL;
        } else {
            signals.leeway = self.times[usize::from(LOW)].minus(self.config.settling);
        }
        signals
    }

    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        let place = *at;
        *at += 1;
        let sweep = self.once(&SKIP).repeat(CELLS);
        match section {
            Section::Reset => [self.once(IDLE), sweep].get(place as usize).copied(),
            Section::Open | Section::OpenStream if place / 3 == u32::from(self.config.flushes) => {
                None
            }
            Section::Open | Section::OpenStream if place % 3 == 2 => Some(sweep),
            Section::Open | Section::OpenStream => Some(self.transfer(place % 3 == 1, Marks::Open)),
            Section::Read | Section::Next => self.read(place),
        }
    }

    fn finish(&self, line: &mut [u16], spare: &[u16], _record: &Record) -> Flags {
        if self.config.raw { Flags::empty() } else { restore::line(&self.config, line, spare) }
    }
}
