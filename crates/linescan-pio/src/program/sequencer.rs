//! The program that plays [tokens](super::token). It is the same for every sensor.
//!
//! X counts within a token, Y counts lines downwards, and the input shift register keeps the levels
//! of the sensor's digital output. The side-set pin is the pixel clock.

use pio::JmpCondition::{Always, PinHigh, XDecNonZero, YDecNonZero};
use pio::{InSource, MovDestination as To, MovSource as From, OutDestination as Out, SideSet};

use super::assembly::{
    Flag, Line, OPTIONAL, Program, SLOTS, jmp, mov, mov_inverted, nop, out, push, raise, shift_in,
    wait,
};
use crate::board::{Board, Converter, WINDOW};

pub(crate) const ADDRESS_BITS: u8 = 5;
pub(crate) const ARGUMENT_BITS: u8 = 16;
pub(crate) const SIDE_SET: SideSet = SideSet::new(true, 1, false);
/// The most cycles of one instruction, beside that side-set.
const LONGEST_LINE: u8 = 8;

// Where the routines lie. Those before `HOLD` are left out if no digital output is wired.
pub(crate) const EXPECT_LOW: u8 = 0;
const RIGHT: u8 = 1;
pub(crate) const EXPECT_HIGH: u8 = 2;
const WRONG: u8 = 3;
const KEEP: u8 = 4;
pub(crate) const HOLD: u8 = OPTIONAL;
pub(crate) const FETCH: u8 = 7;
pub(crate) const EXECUTE: u8 = 9;
const RETURN: u8 = 10;
pub(crate) const CONVERT: u8 = 11;

/// The cycles from the sequencer's flag to the reader's edge.
pub(crate) const READER_DELAY: u64 = 2;

/// What readies the registers for a pass.
pub(crate) const BEGIN: [Line; 2] = [mov_inverted(To::Y, From::NULL), mov(To::ISR, From::NULL)];
/// What ends a line: it hands the DMA the levels, and how many lines are now done.
pub(crate) const REPORT: [Line; 4] =
    [push(), jmp(YDecNonZero, RETURN), mov_inverted(To::ISR, From::Y), push()];
/// What ends a pass.
pub(crate) const PARK: Line = wait(Flag::Never);

/// The cycles from a conversion to the end of its token. It is 0 if the two may coincide.
pub(crate) fn tail(converter: &Converter) -> u64 {
    converter.aperture.min(1)
}

/// The program. It wraps from its last instruction to [`FETCH`].
pub(crate) fn program(Board { converter, input, .. }: &Board) -> Program {
    let mut program = Program::without(if input.is_some() { 0 } else { HOLD });
    let argument = |destination| out(destination, ARGUMENT_BITS);
    let common = [
        // EXPECT_LOW and EXPECT_HIGH. Every way through takes as long, and goes on into HOLD.
        jmp(PinHigh, WRONG),
        jmp(Always, KEEP),
        jmp(PinHigh, RIGHT),
        raise(Flag::Unproven),
        shift_in(InSource::PINS, 1),
        // HOLD
        argument(Out::X),
        jmp(XDecNonZero, HOLD + 1),
        // FETCH
        out(Out::PINS, WINDOW),
        out(Out::PC, ADDRESS_BITS),
        // EXECUTE
        argument(Out::EXEC),
        jmp(Always, FETCH),
    ];
    program.add(SIDE_SET, &common);
    if converter.on_chip().is_some() {
        // The DMA takes the argument on to the ADC.
        let (save, restore) = (mov(To::X, From::ISR), mov(To::ISR, From::X));
        program.add(SIDE_SET, &[save, argument(Out::ISR), push(), restore]);
    } else {
        let convert = raise(Flag::Convert).lasting((READER_DELAY + tail(converter)) as u8);
        program.add(SIDE_SET, &[argument(Out::X), jmp(XDecNonZero, CONVERT + 1), convert]);
    }
    program
}

/// Some edges of the pixel clock and some conversions, which a loop of their own repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Train {
    /// The cycles of one turn, up to 32.
    pub(crate) period: u8,
    /// A bit for each cycle in which the pin is high.
    pub(crate) high: u32,
    /// A bit for each cycle in which the reader is told to convert. The last cycle is not one.
    pub(crate) converts: u32,
}

impl Train {
    /// Finds its routine in `program`, or adds it if there is room.
    pub(crate) fn place(self, program: &mut Program) -> Option<u8> {
        let added_at = |address| {
            let mut longer = program.up_to(address);
            self.add_to(&mut longer);
            longer
        };
        let argument = out(Out::X, ARGUMENT_BITS).plain();
        let starts =
            (0..).zip(program.words()).filter(|&(at, &word)| at > CONVERT && word == argument);
        let mut starts = starts.map(|(address, _)| address);
        if let Some(address) = starts.find(|&at| program.words().starts_with(added_at(at).words()))
        {
            return Some(address);
        }
        let (address, longer) = (program.end(), added_at(program.end()));
        (longer.needs() <= SLOTS).then(|| {
            *program = longer;
            address
        })
    }

    fn add_to(self, program: &mut Program) {
        program.add(SIDE_SET, &[out(Out::X, ARGUMENT_BITS)]);
        let top = program.end();
        let at = |bits: u32, cycle: u8| (bits >> cycle) & 1 != 0;
        let mut start = 0;
        while start < self.period {
            let (high, converts) = (at(self.high, start), at(self.converts, start));
            // The jump is an instruction too, so one that converts leaves it a cycle.
            let limit = (self.period - u8::from(converts)).min(start + LONGEST_LINE);
            let differs = |&cycle: &u8| at(self.high, cycle) != high || at(self.converts, cycle);
            let end = (start + 1..limit).find(differs).unwrap_or(limit).max(start + 1);
            let line = match (converts, end == self.period) {
                (true, _) => raise(Flag::Convert),
                (false, true) => jmp(XDecNonZero, top),
                (false, false) => nop(),
            };
            program.add(SIDE_SET, &[line.side(high).lasting(end - start)]);
            start = end;
        }
        program.add(SIDE_SET, &[jmp(Always, FETCH)]);
    }
}
