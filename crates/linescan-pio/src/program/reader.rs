//! The programs that work an external converter. Each waits for the sequencer's flag, makes its
//! first edge in the next cycle, and pushes codes in the low bits of a word.

use pio::JmpCondition::{Always, XDecNonZero};
use pio::{
    InSource as In, MovDestination as To, MovSource as From, OutDestination as Out,
    SetDestination as Set, SideSet,
};

use super::assembly::{
    Flag, NO_SIDE_SET, Program, jmp, mov, nop, out, pull, push, set, shift_in, wait,
};
use crate::board::{Converter, Kind, ParallelAdc, SpiAdc};
use crate::sampling::{Lanes, TURNS};

/// The side-set pin of the SPI program is SCLK.
pub(crate) const SPI_SIDE_SET: SideSet = SideSet::new(false, 1, false);
/// The most cycles of one instruction, beside that side-set.
pub(crate) const LONGEST_SPI_LINE: u8 = 16;
/// The cycles of the SPI program from its last clock to the next frame.
pub(crate) const AFTER_SPI_FRAME: u64 = 6;
const ADDRESS_BITS: u8 = 5;
/// The bits of [`Reader::turns`].
pub(crate) const TURN_BITS: u8 = ADDRESS_BITS * TURNS as u8;

/// Where the reader lies in the program. It wraps from its last instruction to its first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reader {
    pub(crate) first: u8,
    pub(crate) last: u8,
    /// What X must hold: for two converters that take turns, the address that reads each turn.
    pub(crate) turns: u32,
    /// The cycles that a conversion keeps it busy.
    pub(crate) spacing: u64,
}

impl Reader {
    /// Adds the reader for `converter` to `program`. The on-chip ADC needs none.
    pub(crate) fn add(program: &mut Program, converter: &Converter, lanes: Lanes) -> Self {
        let first = program.end();
        let mut reader = match converter.kind {
            Kind::OnChip(_) => return Self::default(),
            Kind::Parallel(adc) => parallel(program, adc, lanes),
            Kind::Spi(adc) => spi(program, adc),
        };
        (reader.first, reader.last) = (first, program.end() - 1);
        reader
    }
}

/// The pins are read one cycle after the clock is raised, which through the synchroniser shows them
/// as they were a cycle before. The input shifts right, and pushes at 32 bits.
fn parallel(program: &mut Program, adc: ParallelAdc, lanes: Lanes) -> Reader {
    let ParallelAdc { bits, half, lag, .. } = adc;
    let (rise, fall) = (set(Set::PINS, 1), set(Set::PINS, 0));
    let (first, second) = (shift_in(In::Y, bits), shift_in(In::Y, 2 * bits));
    let align = shift_in(In::NULL, 32 - bits);
    // The fewest cycles for which the clock is high, and low.
    let (least_high, least_low) = match lanes {
        Lanes::One => (3, 2),
        Lanes::Both => (3, 5),
        Lanes::Turns(_) => (5, 4),
    };
    let stretch = 1 + half.saturating_sub(least_high);
    let latch = mov(To::Y, From::PINS).lasting(stretch);
    let mut turns = 0;
    program.add(NO_SIDE_SET, &[wait(Flag::Convert), rise]);
    match lanes {
        Lanes::One => {
            program.add(NO_SIDE_SET, &[shift_in(In::PINS, bits), align.lasting(stretch), fall]);
        }
        Lanes::Both => program.add(NO_SIDE_SET, &[latch, first, fall, align, second, align]),
        Lanes::Turns(is_second) => {
            program.add(NO_SIDE_SET, &[latch, out(Out::PC, ADDRESS_BITS)]);
            let read_first = program.end();
            let (read_second, join) = (read_first + 2, read_first + 3);
            let rest = [first, jmp(Always, join), second.lasting(2), fall, align, pull(true)];
            program.add(NO_SIDE_SET, &rest);
            for (sampled, is_second) in is_second.into_iter().enumerate() {
                let address = if is_second { read_second } else { read_first };
                let turn = (sampled + usize::from(lag)) % TURNS;
                turns |= u32::from(address) << (turn * usize::from(ADDRESS_BITS));
            }
        }
    }
    let spacing = (half.max(least_high) + half.max(least_low)).into();
    Reader { turns, spacing, ..Reader::default() }
}

/// SPI mode 2. Each bit is read as it was a cycle before the falling edge that ends it, or two
/// cycles before if the state machine's clock is divided. The input shifts left.
fn spi(program: &mut Program, adc: SpiAdc) -> Reader {
    let SpiAdc { clocks, bits, trailing, high, low, .. } = adc;
    let select = [
        wait(Flag::Convert).side(true),
        set(Set::PINS, 0).side(true),
        set(Set::X, clocks - 1).side(true).lasting(high),
    ];
    program.add(SPI_SIDE_SET, &select);
    let read = shift_in(In::PINS, 1);
    // One divided step after the edge would be too late to see the bit.
    let (first, second) = if adc.divider == 1 { (nop(), read) } else { (read, nop()) };
    let frame = [
        first.side(false),
        second.side(false).lasting(low - 1),
        jmp(XDecNonZero, program.end()).side(true).lasting(high),
    ];
    program.add(SPI_SIDE_SET, &frame);
    let deselect = [
        set(Set::PINS, 1),
        mov(To::OSR, From::ISR),
        if trailing == 0 { nop() } else { out(Out::NULL, trailing) },
        out(Out::ISR, bits),
        push(),
    ];
    program.add(SPI_SIDE_SET, &deselect.map(|line| line.side(true)));
    Reader::default()
}
