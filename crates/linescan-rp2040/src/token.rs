//! The PIO program, and the words that it plays.
//!
//! The program is the same for every sensor. A token sets all the outputs at once, holds them, and
//! ends in an action. Its bits, from the lowest: 11 of levels, 16 of argument, 5 of address.

/// How many neighbouring GPIOs the outputs may spread over.
pub(crate) const WINDOW: u32 = 11;

/// The cycles of the shortest token: one for each of its three fields.
pub(crate) const SHORTEST: u64 = 3;
/// The cycles of the shortest token that converts. It does so in its last cycle.
pub(crate) const SHORTEST_CONVERSION: u64 = 4;
/// The cycles of the longest token.
pub(crate) const LONGEST: u64 = 1 << 16;
/// The cycles of a token that reads the input, which it sees as it was 2 cycles in.
pub(crate) const LISTEN_CYCLES: u64 = 10;

// Where the routines lie. Each `HOLD` is one instruction that counts down, and then falls through.
pub(crate) const PARK: u16 = 0;
const HOLD: u16 = 1;
pub(crate) const FETCH: u16 = 2;
const HOLD_AND_CONVERT: [u16; 2] = [5, 10];
const LISTEN: u16 = 15;

/// What a token ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Nothing.
    Hold,
    /// Clocks the parallel converters, and reads this one.
    Read(bool),
    /// Hands the DMA a value for the on-chip ADC's control register.
    Trigger(u16),
    /// Reads the input, which should have this level.
    Listen(bool),
    /// Stays for good.
    Park,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) levels: u16,
    pub(crate) cycles: u32,
    pub(crate) action: Action,
}

impl Token {
    /// How many of its cycles it could give up to a plain token before it.
    pub(crate) fn slack(self) -> u32 {
        match self.action {
            Action::Hold => self.cycles - SHORTEST as u32,
            Action::Read(_) => self.cycles - SHORTEST_CONVERSION as u32,
            _ => 0,
        }
    }

    pub(crate) fn word(self) -> u32 {
        let counting = |hold: u16| match self.slack().checked_sub(1) {
            Some(count) => (hold, count as u16),
            None => (hold + 1, 0),
        };
        let (address, argument) = match self.action {
            Action::Hold => counting(HOLD),
            Action::Read(second) => counting(HOLD_AND_CONVERT[usize::from(second)]),
            Action::Trigger(control) => (HOLD_AND_CONVERT[0] + 1, control),
            Action::Listen(high) => (LISTEN, high.into()),
            Action::Park => (PARK, 0),
        };
        u32::from(self.levels) | (u32::from(argument) << WINDOW) | (u32::from(address) << 27)
    }
}

/// Instructions, encoded as in the RP2040 datasheet, section 3.4.
pub(crate) mod instruction {
    pub(super) const PINS: u16 = 0;
    pub(super) const X: u16 = 1;
    pub(crate) const Y: u16 = 2;
    pub(super) const NULL: u16 = 3;
    pub(super) const PC: u16 = 5;
    pub(super) const ISR: u16 = 6;
    pub(super) const INVERTED: u16 = 1 << 3;

    pub(crate) const ALWAYS: u16 = 0;
    pub(super) const X_ZERO: u16 = 1;
    pub(super) const X_COUNTS_DOWN: u16 = 2;
    pub(super) const PIN_HIGH: u16 = 6;

    /// `irq set 0`.
    pub(super) const RAISE: u16 = 0xc000;
    /// `pull block`.
    pub(crate) const PULL: u16 = 0x80a0;
    /// `set y, 0`.
    pub(crate) const CLEAR_Y: u16 = 0xe040;
    /// `set pindirs, 1`.
    pub(crate) const MAKE_OUTPUT: u16 = 0xe081;

    pub(crate) const fn jump(condition: u16, address: u16) -> u16 {
        (condition << 5) | address
    }

    pub(crate) const fn shift_in(source: u16, bits: u16) -> u16 {
        0x4000 | (source << 5) | (bits % 32)
    }

    pub(super) const fn shift_out(destination: u16, bits: u16) -> u16 {
        0x6000 | (destination << 5) | bits
    }

    pub(super) const fn copy(destination: u16, source: u16) -> u16 {
        0xa000 | (destination << 5) | source
    }
}

/// The program for parallel converters of `bits` bits each, or else for the on-chip ADC.
///
/// Both registers shift right. Two bits or more push the input register, so a converter's code
/// arrives at the top of a word. Y keeps the input's last levels, and IRQ 0 marks a wrong one.
pub(crate) fn program(bits: Option<u8>) -> [u16; 27] {
    use instruction::*;
    // The one side-set pin is the parallel converters' clock, high for four cycles.
    let (first, second, clock) = match bits.map(u16::from) {
        Some(bits) => (shift_in(PINS, bits), shift_in(PINS, 2 * bits), 1 << 12),
        None => (shift_in(X, 32), shift_in(X, 32), 0),
    };
    let (levels, argument) = (shift_out(PINS, WINDOW as u16), shift_out(X, 16));
    let dispatch = shift_out(PC, 5);
    let (high, keep) = (LISTEN + 6, LISTEN + 10);
    [
        jump(ALWAYS, PARK),
        // Each action has its own copy of the fetch, which saves it a jump.
        jump(X_COUNTS_DOWN, HOLD),
        levels,
        argument,
        dispatch,
        jump(X_COUNTS_DOWN, HOLD_AND_CONVERT[0]),
        first | clock,
        levels | clock,
        argument | clock,
        dispatch | clock,
        jump(X_COUNTS_DOWN, HOLD_AND_CONVERT[1]),
        second | clock,
        levels | clock,
        argument | clock,
        dispatch | clock,
        // LISTEN, with the expected level in X.
        copy(ISR, Y),
        jump(PIN_HIGH, high),
        jump(X_ZERO, LISTEN + 4),
        RAISE,
        shift_in(NULL, 1),
        jump(ALWAYS, keep),
        // high
        jump(X_COUNTS_DOWN, high + 2),
        RAISE,
        copy(X, NULL | INVERTED),
        shift_in(X, 1),
        // keep
        copy(Y, ISR),
        jump(ALWAYS, FETCH),
    ]
}
