//! The `pio` crate's instructions, in a form short enough to read as a listing.

use pio::{
    InSource, Instruction, InstructionOperands as Operands, IrqIndexMode, JmpCondition,
    MovDestination, MovOperation, MovSource, OutDestination, SetDestination, SideSet, WaitSource,
};

/// The instructions that a PIO block holds.
const SLOTS: usize = 32;

/// The flags by which the state machines talk. None of them can interrupt the CPU.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flag {
    /// The reader is to convert.
    Convert = 4,
    /// The sensor's digital output had a level that was not expected.
    Unproven = 5,
    /// It is never raised.
    Never = 6,
}

impl Flag {
    pub(crate) const fn bit(self) -> u8 {
        1 << self as u8
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line(Instruction);

impl Line {
    const fn new(operands: Operands) -> Self {
        Self(Instruction { operands, delay: 0, side_set: None })
    }

    /// Makes it last `cycles` in all.
    pub(crate) const fn lasting(self, cycles: u8) -> Self {
        Self(Instruction { delay: cycles.saturating_sub(1), ..self.0 })
    }

    /// Drives the side-set pin as well.
    pub(crate) const fn side(self, high: bool) -> Self {
        Self(Instruction { side_set: Some(high as u8), ..self.0 })
    }

    /// The word of an instruction with neither a delay nor a side-set.
    pub(crate) const fn plain(self) -> u16 {
        self.0.operands.encode()
    }

    pub(crate) fn encode(self, side_set: SideSet) -> u16 {
        self.0.encode(side_set)
    }
}

pub(crate) const fn jmp(condition: JmpCondition, address: u8) -> Line {
    Line::new(Operands::JMP { condition, address })
}

pub(crate) const fn wait(flag: Flag) -> Line {
    let (source, index) = (WaitSource::IRQ, flag as u8);
    Line::new(Operands::WAIT { polarity: 1, source, index, relative: false })
}

pub(crate) const fn raise(flag: Flag) -> Line {
    let (index, index_mode) = (flag as u8, IrqIndexMode::DIRECT);
    Line::new(Operands::IRQ { clear: false, wait: false, index, index_mode })
}

pub(crate) const fn shift_in(source: InSource, bit_count: u8) -> Line {
    Line::new(Operands::IN { source, bit_count })
}

pub(crate) const fn out(destination: OutDestination, bit_count: u8) -> Line {
    Line::new(Operands::OUT { destination, bit_count })
}

/// It never waits. A word that finds no room is dropped, and the block notes a stall.
pub(crate) const fn push() -> Line {
    Line::new(Operands::PUSH { if_full: false, block: false })
}

/// With nothing in the FIFO, it takes X.
pub(crate) const fn pull(if_empty: bool) -> Line {
    Line::new(Operands::PULL { if_empty, block: false })
}

pub(crate) const fn mov(destination: MovDestination, source: MovSource) -> Line {
    Line::new(Operands::MOV { destination, op: MovOperation::None, source })
}

pub(crate) const fn mov_inverted(destination: MovDestination, source: MovSource) -> Line {
    Line::new(Operands::MOV { destination, op: MovOperation::Invert, source })
}

pub(crate) const fn set(destination: SetDestination, data: u8) -> Line {
    Line::new(Operands::SET { destination, data })
}

pub(crate) const fn nop() -> Line {
    mov(MovDestination::Y, MovSource::Y)
}

/// The contents of a block's instruction memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Program {
    words: [u16; SLOTS],
    length: u8,
}

impl Program {
    /// The address of the next instruction.
    pub(crate) const fn end(&self) -> u8 {
        self.length
    }

    pub(crate) fn words(&self) -> &[u16] {
        self.words.get(..self.length.into()).unwrap_or(&self.words)
    }

    /// Whether all that was added has room.
    pub(crate) const fn fits(&self) -> bool {
        self.length as usize <= SLOTS
    }

    pub(crate) fn add(&mut self, side_set: SideSet, lines: &[Line]) {
        for line in lines {
            if let Some(word) = self.words.get_mut(usize::from(self.length)) {
                *word = line.encode(side_set);
            }
            self.length = self.length.saturating_add(1);
        }
    }

    /// The program as it was when it ended at `address`.
    pub(crate) fn up_to(&self, address: u8) -> Self {
        Self { length: address, ..*self }
    }
}
