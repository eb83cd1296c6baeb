//! The JTAG test access port (TAP), the state machine that TMS steers; Table 2.
//!
//! Table 2 leaves the TAP in the state Shift-DR, so that is where it rests.

use linescan_core::waveform::{Bits, Flow, Op, Step, Steps};

use crate::patterns::{Load, LoadLast, Swap, SwapLast, Walk};
use crate::{Timing, chip};

/// Some bits to shift, the lowest first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub(crate) value: u32,
    pub(crate) bits: u8,
}

/// The levels of TMS that lead from one state to another, in the order of their clocks.
const fn path(levels: &[u8]) -> Word {
    let (mut word, mut rest) = (Word { value: 0, bits: 0 }, levels);
    while let [level, later @ ..] = rest {
        word = Word { value: word.value | ((*level as u32) << word.bits), bits: word.bits + 1 };
        rest = later;
    }
    word
}

/// Through Test-Logic-Reset: the first ten columns of Table 2.
pub(crate) const ANYWHERE_TO_SHIFT_IR: Word = path(&[1, 1, 1, 1, 1, 0, 1, 1, 0, 0]);
/// A register's last bit leaves the TAP in Exit1.
pub(crate) const EXIT_TO_SHIFT_DR: Word = path(&[1, 1, 0, 0]);
pub(crate) const EXIT_TO_SHIFT_IR: Word = path(&[1, 1, 1, 0, 0]);
pub(crate) const SHIFT_DR_TO_SHIFT_IR: Word = path(&[1, 1, 1, 1, 0, 0]);

impl Timing<'_> {
    pub(crate) fn walk<'a>(&'a self, path: Word, out: &mut impl Steps<'a>) -> Flow {
        self.shift(Walk::OPS, path, out)
    }

    /// From Shift-IR, loads the instruction for one port or two, and goes on to Shift-DR.
    pub(crate) fn select_ports<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let value = if self.config.dual { chip::DUAL_PORT } else { chip::SINGLE_PORT };
        let (most, last) = Word { value, bits: chip::INSTRUCTION_BITS }.split_last();
        self.shift(Load::OPS, most, out)?;
        self.shift(LoadLast::OPS, last, out)?;
        self.walk(EXIT_TO_SHIFT_DR, out)
    }

    /// Shifts `word` into a register, and listens to what comes out.
    pub(crate) fn swap<'a>(&'a self, word: Word, out: &mut impl Steps<'a>) -> Flow {
        self.shift(Swap::OPS, word, out)
    }

    /// The same for a word that ends its register.
    pub(crate) fn swap_and_exit<'a>(&'a self, word: Word, out: &mut impl Steps<'a>) -> Flow {
        let (most, last) = word.split_last();
        self.swap(most, out)?;
        self.shift(SwapLast::OPS, last, out)
    }

    fn shift<'a>(&'a self, clock: &'a [Op], word: Word, out: &mut impl Steps<'a>) -> Flow {
        let step = Step::new(clock, &self.times).with_bits(Bits::word(word.value));
        out.play(step.repeat(word.bits.into()))
    }
}

impl Word {
    fn split_last(self) -> (Self, Self) {
        let bits = self.bits.saturating_sub(1);
        (Self { bits, ..self }, Self { value: self.value.wrapping_shr(bits.into()), bits: 1 })
    }
}
