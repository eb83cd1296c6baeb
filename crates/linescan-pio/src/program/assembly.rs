//! The `pio` crate's instructions, in a form short enough to read as a listing.

use pio::{
    InSource, Instruction, InstructionOperands as Operands, IrqIndexMode, JmpCondition,
    MovDestination, MovOperation, MovSource, OutDestination, SetDestination, SideSet, WaitSource,
};

/// The instructions that a PIO block holds.
pub(crate) const SLOTS: u8 = 32;
/// The most instructions at the start of a program that can be left out.
pub(crate) const OPTIONAL: u8 = 5;

pub(crate) const NO_SIDE_SET: SideSet = SideSet::new(false, 0, false);

/// The flags by which the state machines talk. None of them is let interrupt the CPU.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flag {
    /// The idle clock is to begin no period.
    HoldClock = 0,
    /// The sequencer waits for the idle clock's period to end.
    Tick = 1,
    /// The watcher may begin.
    Watch = 2,
    /// The sequencer waits for the watcher to fire.
    Armed = 3,
    /// The reader is to convert.
    Convert = 4,
    /// The sensor's digital output had a level that was not expected.
    Unproven = 5,
    /// It is never raised.
    Never = 6,
    /// It tells the CPU that the pass waits for the trigger.
    Waiting = 7,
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

    /// How long it lasts, unless it waits.
    pub(crate) const fn cycles(self) -> u8 {
        self.0.delay + 1
    }

    pub(crate) fn encode(self, side_set: SideSet) -> u16 {
        self.0.encode(side_set)
    }
}

pub(crate) const fn jmp(condition: JmpCondition, address: u8) -> Line {
    Line::new(Operands::JMP { condition, address: address % SLOTS })
}

const fn await_level(source: WaitSource, index: u8, high: bool) -> Line {
    Line::new(Operands::WAIT { polarity: high as u8, source, index, relative: false })
}

/// Waits until `flag` is raised, and lowers it.
pub(crate) const fn wait(flag: Flag) -> Line {
    await_level(WaitSource::IRQ, flag as u8, true)
}

pub(crate) const fn await_lowered(flag: Flag) -> Line {
    await_level(WaitSource::IRQ, flag as u8, false)
}

pub(crate) const fn await_gpio(gpio: u8, high: bool) -> Line {
    await_level(WaitSource::GPIO, gpio, high)
}

const fn irq(flag: Flag, clear: bool, wait: bool) -> Line {
    Line::new(Operands::IRQ { clear, wait, index: flag as u8, index_mode: IrqIndexMode::DIRECT })
}

pub(crate) const fn raise(flag: Flag) -> Line {
    irq(flag, false, false)
}

pub(crate) const fn lower(flag: Flag) -> Line {
    irq(flag, true, false)
}

/// Raises `flag`, and waits until another state machine lowers it.
pub(crate) const fn request(flag: Flag) -> Line {
    irq(flag, false, true)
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
///
/// Addresses wrap at [`SLOTS`], as the program counter does. So a program that leaves its first
/// instructions out can run on into their slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Program {
    words: [u16; (SLOTS + OPTIONAL) as usize],
    left_out: u8,
    length: u8,
}

impl Program {
    /// One whose first `left_out` instructions will never run.
    pub(crate) const fn without(left_out: u8) -> Self {
        Self { words: [0; (SLOTS + OPTIONAL) as usize], left_out, length: 0 }
    }

    /// The slot and the word of each instruction from the address `first` on.
    pub(crate) fn slots(&self, first: u8) -> impl Iterator<Item = (usize, u16)> {
        let slots = (0..SLOTS.into()).cycle().zip(self.words().iter().copied());
        slots.skip(first.max(self.left_out).into())
    }

    /// The address of the next instruction.
    pub(crate) const fn end(&self) -> u8 {
        self.length
    }

    pub(crate) fn words(&self) -> &[u16] {
        self.words.get(..self.length.into()).unwrap_or(&self.words)
    }

    /// How many slots all that was added takes.
    pub(crate) const fn needs(&self) -> u8 {
        self.length.saturating_sub(self.left_out)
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
