//! Raw shifts through the JTAG port.

use linescan_core::ConfigError;
use linescan_core::engine::Record;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::{Flow, Operation, Protocol, Signals, Steps};

use crate::Timing;
use crate::tap::{self, Word};

/// The most bits that a round shifts: a `Record` holds so many levels of TDO.
const WORD: u8 = 32;
const PROGRAMMED: Rule =
    Rule::needed("JTAG needs programmed mode", "use `Config::programmed_rai` or `programmed_mrdi`");
const NO_INSTRUCTION: Rule =
    Rule::at_least("the length of the instruction", Unit::Count, "a shift needs a bit");
const LONG_INSTRUCTION: Rule =
    Rule::at_most("the length of the instruction", Unit::Count, "it is a `u32`");
const LONG_DATA: Rule = Rule::at_most("the length of the data", Unit::Count, "it is a `u128`");

/// A raw JTAG access in programmed mode, for [`Sensor::run`](linescan_core::Sensor::run): it
/// shifts an instruction and then data, each lowest bit first, and restores Table 2's instruction.
///
/// The chip's counter registers are described only in Fairchild's JTAG application note, so this
/// crate names none. A reset of the chip, which follows any error or new timing, clears them.
#[derive(Clone, Copy, Debug)]
pub struct Jtag {
    instruction: Word,
    data: u128,
    data_bits: u8,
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
        let instruction = Word { value: instruction, bits };
        Self { instruction, data: 0, data_bits: 0, done: None, captured }
    }

    /// Then shifts the lowest `bits` bits of `data` through the register that it selects.
    #[must_use]
    pub const fn data(self, data: u128, bits: u8) -> Self {
        Self { data, data_bits: bits, ..self }
    }
}

/// One round of a [`Jtag`] access.
#[derive(Clone, Copy, Debug)]
pub struct Shift(Part);

#[derive(Clone, Copy, Debug)]
enum Part {
    Instruction(Word),
    Data {
        word: Word,
        is_last: bool,
    },
    /// Table 2's instruction again.
    Restore {
        after_data: bool,
    },
}

impl<'t> Operation<Timing<'t>> for Jtag {
    type Output = Captured;
    type Round = Shift;

    const PROVEN: bool = false;

    fn begin(&mut self, timing: &Timing<'t>) -> Result<(), ConfigError> {
        PROGRAMMED.require(timing.config.programmed)?;
        NO_INSTRUCTION.check(1, self.instruction.bits.into())?;
        LONG_INSTRUCTION.check(WORD.into(), self.instruction.bits.into())?;
        LONG_DATA.check(u128::BITS.into(), self.data_bits.into())?;
        (self.done, self.captured) = (None, Captured::default());
        Ok(())
    }

    fn round(&self) -> Shift {
        Shift(match self.done {
            None => Part::Instruction(self.instruction),
            Some(done) if done == self.data_bits => Part::Restore { after_data: done > 0 },
            Some(done) => {
                let (value, left) =
                    (self.data.wrapping_shr(done.into()) as u32, self.data_bits - done);
                Part::Data { word: Word { value, bits: left.min(WORD) }, is_last: left <= WORD }
            }
        })
    }

    fn signals(timing: &Timing<'t>) -> Signals {
        timing.signals()
    }

    fn steps<'a>(round: &'a Shift, timing: &'a Timing<'t>, out: &mut impl Steps<'a>) -> Flow {
        match round.0 {
            Part::Instruction(word) => {
                timing.walk(tap::SHIFT_DR_TO_SHIFT_IR, out)?;
                timing.swap_and_exit(word, out)?;
                timing.walk(tap::EXIT_TO_SHIFT_DR, out)
            }
            Part::Data { word, is_last: false } => timing.swap(word, out),
            Part::Data { word, is_last: true } => timing.swap_and_exit(word, out),
            Part::Restore { after_data } => {
                let path =
                    if after_data { tap::EXIT_TO_SHIFT_IR } else { tap::SHIFT_DR_TO_SHIFT_IR };
                timing.walk(path, out)?;
                timing.select_ports(out)
            }
        }
    }

    fn finish(&mut self, _timing: &Timing<'t>, record: &Record) -> Option<Captured> {
        // The record has the first level that came out in its highest place.
        let heard =
            |word: Word| record.levels.reverse_bits().wrapping_shr((WORD - word.bits).into());
        let done = self.done.unwrap_or(0);
        self.done = Some(match self.round().0 {
            Part::Instruction(word) => {
                self.captured.instruction = heard(word);
                0
            }
            Part::Data { word, .. } => {
                self.captured.data |= u128::from(heard(word)).wrapping_shl(done.into());
                done + word.bits
            }
            Part::Restore { .. } => return Some(self.captured),
        });
        None
    }
}
