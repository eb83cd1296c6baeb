//! Runs of counted clocks with a TX or TDI pulse in them: a reset, a readout, or both at once.

use linescan_core::Nanos;
use linescan_core::waveform::Op::{self, ExpectHigh, ExpectLow, High, Low, Wait};
use linescan_core::waveform::{Marks, READ, SKIP, Step, Target, Watch};

use crate::Timing;
use crate::chip::{self, Mode};
use crate::patterns::{self, SETUP};
use crate::pins::{TDI, TX};

/// The clocks from TDI until the chip may be given its next pulse.
pub(crate) const READOUT: u32 = chip::SLOTS + 1;
/// A bookmark is the number of phases that are done times this, plus a clock of a burst.
pub(crate) const PHASE: u32 = 1 << 16;
/// A clock that no burst reaches.
pub(crate) const NEVER: u32 = 1 << 16;
pub(crate) const WATCH: Watch = Watch::Period(chip::MIN_CLOCK.period());

/// The clocks before which TDO is read: the TDI pulse has yet to reach it, and it has.
const BEFORE_PROOF: u32 = chip::SLOTS - 1;
const PROOF: u32 = chip::SLOTS;

/// What happens at which clock, counted from 0. TX and TDI are low before and after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Burst {
    pub(crate) clocks: u32,
    /// The clock that samples TX.
    pub(crate) tx: u32,
    /// How many clocks sample TDI high, from clock 0 on.
    pub(crate) tdi: u32,
    /// Whether clock 0 ends the exposure, and the pixels are sampled.
    pub(crate) reads: bool,
}

impl Burst {
    /// The clocks from the bookmark on that are all alike.
    #[inline(always)]
    pub(crate) fn step<'a>(&self, timing: &'a Timing<'_>, at: &mut u32) -> Option<Step<'a>> {
        let clock = *at % PHASE;
        let config = &timing.config;
        let opens = self.tx + u32::from(timing.reset_clocks);
        let (mut even, mut odd): (&[Op], &[Op]) = (&SKIP, &SKIP);
        let (mut times, mut target): (&[Nanos], _) = (&timing.times, Target::Discard);
        let first = chip::DUMMIES << u32::from(config.dual);
        let last = first + chip::PIXELS as u32;
        // Dual-port RAI samples each pixel one clock before it stores it.
        let lead = || first - u32::from(config.dual && config.mode == Mode::Rai);
        let mut end = if clock < self.tdi {
            self.tdi
        } else if !self.reads {
            self.clocks
        } else if clock >= last {
            clock + 1
        } else if clock < lead() {
            lead()
        } else {
            match patterns::sampling(config) {
                Some(patterns) if clock % 2 == 0 => [even, odd] = patterns,
                Some(patterns) => [odd, even] = patterns,
                None => (even, odd, times) = (&READ, &READ, &timing.reading),
            }
            let end;
            (target, end) = match clock.checked_sub(first) {
                Some(pixel) => (Target::Line(pixel as usize), last.min(BEFORE_PROOF)),
                None => (Target::Spare(0), first),
            };
            end.max(clock + 1)
        };
        if clock <= self.tx {
            end = end.min(self.tx.max(clock + 1));
        } else if clock < opens {
            end = end.min(opens);
        }
        *at += if end < self.clocks { end } else { PHASE } - clock;

        let marks = match clock {
            0 if self.reads => Marks::Close,
            _ if clock == opens => Marks::Open,
            _ => Marks::None,
        };
        let step =
            Step::new(even, times).alternating(odd).after(self.prelude(clock, !config.programmed));
        Some(step.repeat(end - clock).storing(target).marking(marks).watching(WATCH))
    }

    /// What goes before `clock`. A whole period has held the old levels of TX and TDI, and the wait
    /// stretches the cycle for the new ones. No pin is written in vain: a slow CPU has no time to.
    #[inline(always)]
    fn prelude(&self, clock: u32, proves: bool) -> &'static [Op] {
        let tdi_moves = self.tdi > 0 && (clock == 0 || clock == self.tdi);
        match (clock.wrapping_sub(self.tx), tdi_moves, clock) {
            (0, true, 0) => &[High(TX), High(TDI), Wait(SETUP)],
            (0, true, _) => &[Low(TDI), High(TX), Wait(SETUP)],
            (0, false, _) => &[High(TX), Wait(SETUP)],
            (1, true, _) => &[Low(TX), Low(TDI), Wait(SETUP)],
            (1, false, _) => &[Low(TX), Wait(SETUP)],
            (_, true, 0) => &[High(TDI), Wait(SETUP)],
            (_, true, _) => &[Low(TDI), Wait(SETUP)],
            (.., BEFORE_PROOF) if self.reads && proves => &[Wait(SETUP), ExpectLow],
            (.., PROOF) if self.reads && proves => &[Wait(SETUP), ExpectHigh],
            _ => &[],
        }
    }
}
