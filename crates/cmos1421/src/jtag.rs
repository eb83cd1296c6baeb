//! The JTAG port: the start-up of programmed mode, and raw shifts.
//!
//! Table 2 leaves the TAP in Shift-DR, so that is where it rests.

use linescan_core::ConfigError;
use linescan_core::engine::Record;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::Op::{self, ExpectBit, Follow, High, Low, Wait};
use linescan_core::waveform::{Bits, CLOCK, Operation, Protocol, Signals, Step};

use crate::patterns::{HIGH, LOW, SETUP, cycle};
use crate::pins::{TDI, TMS};
use crate::{Timing, chip};

const WALK: &[Op] = cycle!([Low(TDI), Follow(TMS), Wait(SETUP)] [] []);
const LOAD: [&[Op]; 2] = [
    cycle!([Low(TMS), Follow(TDI), Wait(SETUP)] [] []),
    cycle!([High(TMS), Follow(TDI), Wait(SETUP)] [] []),
];
/// [`LOAD`], listening to TDO. The second of each pair is for a register's last bit.
const SWAP: [&[Op]; 2] = [
    cycle!([Low(TMS), Follow(TDI), Wait(SETUP), ExpectBit] [] []),
    cycle!([High(TMS), Follow(TDI), Wait(SETUP), ExpectBit] [] []),
];

/// Levels of TMS, the first in bit 0, and how many.
type Path = (u32, u32);
/// Through Test-Logic-Reset: the first ten columns of Table 2.
const ANYWHERE_TO_SHIFT_IR: Path = (0b00_1101_1111, 10);
const EXIT_TO_SHIFT_DR: Path = (0b0011, 4);
const EXIT_TO_SHIFT_IR: Path = (0b0_0111, 5);
const SHIFT_DR_TO_SHIFT_IR: Path = (0b00_1111, 6);

const WORD: u8 = 32;
const PROGRAMMED: Rule =
    Rule::needed("JTAG needs programmed mode", "use `Config::programmed_rai` or `programmed_mrdi`");
const NO_INSTRUCTION: Rule =
    Rule::at_least("the length of the instruction", Unit::Count, "a shift needs a bit");
const LONG_INSTRUCTION: Rule =
    Rule::at_most("the length of the instruction", Unit::Count, "it is a `u32`");
const LONG_DATA: Rule = Rule::at_most("the length of the data", Unit::Count, "it is a `u128`");

/// Some bits of a register, with the paths that lead to them and away.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    before: Path,
    patterns: [&'static [Op]; 2],
    word: u32,
    bits: u8,
    /// Whether the register ends with these bits.
    exits: bool,
    after: Path,
}

impl Shift {
    /// Loads the instruction that selects the ports.
    fn ports(timing: &Timing<'_>, before: Path) -> Self {
        let word = chip::PORT_INSTRUCTIONS[usize::from(timing.config.dual)];
        let bits = chip::INSTRUCTION_BITS;
        Self { before, patterns: LOAD, word, bits, exits: true, after: EXIT_TO_SHIFT_DR }
    }

    fn step<'a>(&self, timing: &'a Timing<'_>, place: u32) -> Option<Step<'a>> {
        let inner = u32::from(self.bits.saturating_sub(self.exits.into()));
        let (pattern, (word, cycles)) = match place {
            0 => (WALK, self.before),
            1 => (self.patterns[0], (self.word, inner)),
            2 => (self.patterns[1], (self.word.wrapping_shr(inner), self.exits.into())),
            3 => (WALK, self.after),
            _ => return None,
        };
        Some(timing.once(pattern).with_bits(Bits::word(word)).repeat(cycles))
    }
}

/// Table 2 but for its last column, which is the TX pulse that begins every line.
pub(crate) fn start_up<'a>(timing: &'a Timing<'_>, place: u32) -> Option<Step<'a>> {
    Shift::ports(timing, ANYWHERE_TO_SHIFT_IR).step(timing, place)
}

/// A raw JTAG access in programmed mode, for [`Sensor::run`](linescan_core::Sensor::run): it
/// shifts an instruction and then data, each lowest bit first, and restores Table 2's instruction.
///
/// The chip's counter registers are described only in Fairchild's JTAG application note, so this
/// crate names none. A reset of the chip, which follows any error or new timing, clears them.
#[derive(Clone, Copy, Debug)]
pub struct Jtag {
    instruction: (u32, u8),
    data: (u128, u8),
    restore: Option<Shift>,
    /// How many data bits have been shifted, once the instruction has.
    done: Option<u8>,
    captured: Captured,
}

/// What came out of TDO during a [`Jtag`] access, lowest bit first. It is 0 if TDO is not wired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Captured {
    /// What the instruction pushed out.
    pub instruction: u32,
    /// What the data pushed out.
    pub data: u128,
}

impl Jtag {
    /// Shifts the lowest `bits` bits of `instruction` through the instruction register. Those of
    /// Table 2 have 3.
    pub const fn instruction(instruction: u32, bits: u8) -> Self {
        let captured = Captured { instruction: 0, data: 0 };
        Self { instruction: (instruction, bits), data: (0, 0), restore: None, done: None, captured }
    }

    /// Then shifts the lowest `bits` bits of `data` through the register that it selects.
    #[must_use]
    pub const fn data(self, data: u128, bits: u8) -> Self {
        Self { data: (data, bits), ..self }
    }

    /// The next of the caller's bits to shift, unless all are done.
    fn next(&self) -> Option<Shift> {
        let ((instruction, length), (data, all)) = (self.instruction, self.data);
        let (before, word, bits, exits, after) = match self.done {
            None => (SHIFT_DR_TO_SHIFT_IR, instruction, length, true, EXIT_TO_SHIFT_DR),
            Some(done) if done == all => return None,
            Some(done) => {
                let left = all - done;
                (
                    (0, 0),
                    data.wrapping_shr(done.into()) as u32,
                    left.min(WORD),
                    left <= WORD,
                    (0, 0),
                )
            }
        };
        Some(Shift { before, patterns: SWAP, word, bits, exits, after })
    }
}

impl<'t> Operation<Timing<'t>> for Jtag {
    type Output = Captured;
    type Round = Option<Shift>;

    const PROVEN: bool = false;

    fn begin(&mut self, timing: &Timing<'t>) -> Result<(), ConfigError> {
        PROGRAMMED.require(timing.config.programmed)?;
        NO_INSTRUCTION.check(1, self.instruction.1.into())?;
        LONG_INSTRUCTION.check(WORD.into(), self.instruction.1.into())?;
        LONG_DATA.check(u128::BITS.into(), self.data.1.into())?;
        let back = if self.data.1 == 0 { SHIFT_DR_TO_SHIFT_IR } else { EXIT_TO_SHIFT_IR };
        self.restore = Some(Shift::ports(timing, back));
        (self.done, self.captured) = (None, Captured::default());
        Ok(())
    }

    fn round(&self) -> Option<Shift> {
        self.next().or(self.restore)
    }

    fn signals(timing: &Timing<'t>) -> Signals {
        timing.signals()
    }

    fn step<'a>(
        round: &'a Option<Shift>,
        timing: &'a Timing<'t>,
        at: &mut u32,
    ) -> Option<Step<'a>> {
        *at += 1;
        round.as_ref()?.step(timing, *at - 1)
    }

    fn finish(&mut self, _timing: &Timing<'t>, record: &Record) -> Option<Captured> {
        let Some(Shift { bits, .. }) = self.next() else { return Some(self.captured) };
        let word = record.levels.reverse_bits().wrapping_shr(WORD.saturating_sub(bits).into());
        match self.done {
            None => self.captured.instruction = word,
            Some(done) => self.captured.data |= u128::from(word).wrapping_shl(done.into()),
        }
        self.done = Some(self.done.map_or(0, |done| done + bits));
        None
    }
}
