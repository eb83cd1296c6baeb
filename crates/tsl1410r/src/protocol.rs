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
    self, CLOCK, Deadline, Marks, Protocol, Section, Signals, Step, Target, Watch,
};
use linescan_core::{ConfigError, Flags, Nanos, Schedule};

use crate::pins::{HOLD, SI};
use crate::{Timing, chip};

// What a pattern's waits stand for, as in `waveform::READ`.
const HIGH: u8 = 0;
const REST: u8 = 1;
const SAMPLE: u8 = 2;
// Those of the steps that take the same time at any clock rate.
const FIXED: &[Nanos] = &[chip::SI_SETUP, Nanos::us(5), chip::CHARGE_TRANSFER];
const SETUP: u8 = 0;
const LAST_HIGH: u8 = 1;
const TRANSFER: u8 = 2;

/// HOLD ends the exposure if it is wired, and SI otherwise.
const PULSE: &[Op] = &[High(HOLD), High(SI), Wait(SETUP)];
/// The first half of clock 1, which stands in for that of its pattern. SI and HOLD fall after the
/// clock: in the high half, their writes would count towards `Settle` and cut the low one.
const START: &[Op] = &[High(CLOCK), Wait(HIGH), Low(CLOCK), Low(SI), Low(HOLD)];
const FIRST_HALF: usize = 3;
const SKIP: &[Op] = &waveform::SKIP;
// A pixel stays until the next rising edge, and at 8 MHz it needs nearly all that time to settle.
const READ_NEAR: &[Op] = &waveform::READ;
const READ_FAR: &[Op] =
    &[High(CLOCK), Wait(HIGH), Low(CLOCK), Settle(SAMPLE), Add(1), Store, Wait(REST)];
#[rustfmt::skip]
const READ_BOTH: &[Op] = &[
    High(CLOCK), Wait(HIGH), Low(CLOCK),
    Settle(SAMPLE), Add(1), StoreAhead, Add(0), Store, Wait(REST),
];
/// Clock n + 1. Its width is fixed, so that it fits into the charge transfer at any clock rate.
const END: &[Op] =
    &[ExpectHigh, High(CLOCK), Wait(LAST_HIGH), Low(CLOCK), ExpectLow, Settle(TRANSFER)];
const BLIND_END: &[Op] = &[High(CLOCK), Wait(LAST_HIGH), Low(CLOCK), Settle(TRANSFER)];
/// Lowers every pin from any state.
const IDLE: &[Op] = &[Wait(LAST_HIGH), Low(SI), Low(HOLD), Low(CLOCK), Wait(LAST_HIGH)];

const WATCH: Watch = Watch::Period(chip::MIN_CLOCK.period());

// A bookmark is a place in a scan times `PLACE`, plus the number of scans that are done.
const PLACE: u32 = 1 << u8::BITS;
const AT_PAUSE: u32 = 0;
const AT_PULSE: u32 = 1;
const AT_CLOCKS: u32 = 2;

impl Timing {
    /// The clocks from `clock` on that are all alike, which `at` moves past. Clock 1 stands alone.
    fn run(&self, clock: u32, read: bool, at: &mut u32) -> Option<Step<'_>> {
        let clocks = u32::from(self.clocks);
        // Channel 1 shows the pixel one section further on. In serial wiring that is past the end.
        // What lies behind wraps round, and so is far ahead. `more` counts up to the nearest change.
        let near = clock.wrapping_sub(self.start.into());
        let far = near.wrapping_add(clocks);
        let length = if read { self.pixels() as u32 } else { 0 };
        let to_edge = |index: u32| if index < length { length } else { 0 }.wrapping_add(!index);
        let mut more = (clocks - clock - 1).min((chip::RESET_CLOCKS - 1).wrapping_sub(clock));
        more = more.min(to_edge(near)).min(to_edge(far));
        let into = |index: u32| (&self.reading[..], Target::Line(index as usize));
        let (mut pattern, (times, target)) = match (near < length, far < length) {
            (false, false) => (SKIP, (&self.skipping[..], Target::Discard)),
            (false, true) => (READ_FAR, into(far)),
            (true, false) => (READ_NEAR, into(near)),
            (true, true) => (READ_BOTH, into(near)),
        };
        let mut prelude: &[Op] = &[];
        if clock == 0 {
            (prelude, pattern, more) = (START, pattern.get(FIRST_HALF..)?, 0);
        }
        *at += more * PLACE;
        let marks = if clock == chip::RESET_CLOCKS { Marks::Open } else { Marks::None };
        let step = Step::new(pattern, times).after(prelude).storing(target);
        Some(step.reaching(clocks as usize).repeat(more + 1).marking(marks).watching(WATCH))
    }
}

impl Protocol for Timing {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn exposure_ns(&self) -> u64 {
        self.exposure_ns.into()
    }

    fn line_period_ns(&self) -> Option<u64> {
        self.line_period_ns.map(u64::from)
    }

    fn schedule(&self) -> Schedule {
        self.schedule()
    }

    fn with_exposure(&self, exposure: Duration) -> Result<Self, ConfigError> {
        self.config().exposure(exposure).check()
    }

    fn signals(&self) -> Signals {
        Signals::new(1 + u8::from(self.parallel))
            .inverting(self.full_scale)
            .with_leeway(self.reading[SAMPLE as usize].minus(self.settling))
    }

    /// A reset is a scan without the pulse, whose clocks push out one that was cut short.
    fn step(&self, section: Section, at: &mut u32) -> Option<Step<'_>> {
        let reset = section == Section::Reset;
        let read = matches!(section, Section::Read | Section::Next);
        let (scans, place) = (*at % PLACE, *at / PLACE);
        if scans == if reset || read { 1 } else { self.flushes.into() } {
            return None;
        }
        *at += PLACE;
        let clock = place.wrapping_sub(AT_CLOCKS);
        let (pattern, marks) = match place {
            AT_PAUSE => {
                let exposure_ns = if read { self.exposure_ns } else { 0 };
                return Some(Step::pause(Deadline::Exposure(exposure_ns.into())));
            }
            AT_PULSE if reset => (IDLE, Marks::None),
            AT_PULSE => (PULSE, if read { Marks::Close } else { Marks::None }),
            _ if clock < u32::from(self.clocks) => return self.run(clock, read, at),
            _ => {
                *at = scans + 1;
                (if reset { BLIND_END } else { END }, Marks::None)
            }
        };
        Some(Step::new(pattern, FIXED).marking(marks).watching(WATCH))
    }

    fn finish(&self, _line: &mut [u16], _spare: &[u16], record: &Record) -> Flags {
        if record.exposure_ns > chip::MAX_EXPOSURE_NS {
            Flags::EXPOSURE_TOO_LONG
        } else {
            Flags::empty()
        }
    }
}
