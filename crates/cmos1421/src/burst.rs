//! Runs of counted clocks with a TX or TDI pulse in them: a reset, a readout, or both at once.

use linescan_core::waveform::Op::{self, ExpectHigh, ExpectLow, High, Low, Wait};
use linescan_core::waveform::{Marks, Step, Target, Watch};

use crate::Timing;
use crate::chip::{self, Mode};
use crate::patterns::{self, SETUP};
use crate::pins::{TDI, TX};

/// The clocks from TDI until the chip may be given its next pulse.
pub(crate) const READOUT: u32 = chip::SLOTS + 1;
pub(crate) const WATCH: Watch = Watch::Period(chip::MIN_CLOCK.period());

/// Sets the pulses for the next clock: bit 0 of the index is TX, and bit 1 TDI. A whole period
/// holds the old levels, and the wait stretches the cycle for the new ones.
const LEVELS: [&[Op]; 4] = [
    &[Low(TX), Low(TDI), Wait(SETUP)],
    &[Low(TDI), High(TX), Wait(SETUP)],
    &[Low(TX), High(TDI), Wait(SETUP)],
    &[High(TX), High(TDI), Wait(SETUP)],
];
/// The clocks before which TDO is read: the TDI pulse has yet to reach it, and it has.
const PROOFS: [(u32, &[Op]); 2] =
    [(chip::SLOTS - 1, &[Wait(SETUP), ExpectLow]), (chip::SLOTS, &[Wait(SETUP), ExpectHigh])];

/// What happens at which clock, counted from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Burst {
    pub(crate) clocks: u32,
    /// The clock that samples TX.
    pub(crate) tx: Option<u32>,
    /// How many clocks sample TDI high, from clock 0 on.
    pub(crate) tdi: u32,
    /// Whether clock 0 ends the exposure, and the pixels are sampled.
    pub(crate) reads: bool,
}

impl Burst {
    /// The next step. A bookmark is four times the clock, plus the place among its steps.
    pub(crate) fn step<'a>(&self, timing: &'a Timing<'_>, at: &mut u32) -> Option<Step<'a>> {
        loop {
            let (clock, place) = (*at / 4, *at % 4);
            if clock >= self.clocks {
                return None;
            }
            *at += 1;
            let pattern = match place {
                0 if clock == 0 || self.levels(clock) != self.levels(clock - 1) => {
                    LEVELS.get(self.levels(clock)).copied()
                }
                1 if self.reads && !timing.config.programmed => {
                    PROOFS.iter().find(|proof| proof.0 == clock).map(|proof| proof.1)
                }
                2 => {
                    let (step, end) = self.run(timing, clock);
                    *at = 4 * end;
                    return Some(step.repeat(end - clock).watching(WATCH));
                }
                _ => None,
            };
            if let Some(pattern) = pattern {
                // Before a reset the chip is at rest, and TCK may have stopped for any time.
                let rested = clock == 0 && !self.reads;
                return Some(timing.once(pattern).watching(if rested {
                    Watch::None
                } else {
                    WATCH
                }));
            }
        }
    }

    fn levels(&self, clock: u32) -> usize {
        usize::from(self.tx == Some(clock)) | (usize::from(clock < self.tdi) << 1)
    }

    /// The clocks from `clock` on that are all alike, and the first that is not.
    fn run<'a>(&self, timing: &'a Timing<'_>, clock: u32) -> (Step<'a>, u32) {
        let config = &timing.config;
        let opens = self.tx.map(|tx| tx + config.reset_clocks());
        let first = chip::DUMMIES << u32::from(config.dual);
        let last = first + chip::PIXELS as u32;
        // Dual-port RAI samples each pixel one clock before it stores it.
        let lead = first - u32::from(config.dual && config.mode == Mode::Rai);
        let mut end = self.clocks;
        let mut stop_at = |other: u32| {
            if other > clock && other < end {
                end = other;
            }
        };
        stop_at(self.tdi);
        if let (Some(tx), Some(opens)) = (self.tx, opens) {
            [tx, tx + 1, opens].into_iter().for_each(&mut stop_at);
        }
        if self.reads {
            [lead, first, last, PROOFS[0].0, PROOFS[1].0].into_iter().for_each(stop_at);
        }

        let mut step = timing.once(patterns::IDLE);
        if self.reads && (lead..last).contains(&clock) {
            let [even, odd] = patterns::sampling(config);
            step.patterns = if clock % 2 == 0 { [even, odd] } else { [odd, even] };
            step.target = match clock.checked_sub(first) {
                Some(pixel) => Target::Line(pixel as usize),
                None => Target::Spare(0),
            };
        }
        if self.reads && clock == 0 {
            step.marks = Marks::Close;
        } else if opens == Some(clock) {
            step.marks = Marks::Open;
        }
        (step, end)
    }
}
