//! The state machine and its DMA channels.
//!
//! ```text
//! blocks ─control─▶ feed ─tokens─▶ PIO ─┬─ parallel codes ─────────────┬─ results ─▶ a buffer
//!                                       └─ trigger ─▶ on-chip ADC ─────┘     ▲
//!                                                    swap: the other buffer ─┘
//! ```
//!
//! The on-chip ADC's `trigger` runs for one line, and starts again only when all the line's results
//! are in. So a lost conversion stalls the machine, and cannot shift the lines after it.

use core::sync::atomic::{Ordering, fence};

use super::register::{Adc, Block, Channel};
use crate::PioError;
use crate::board::{Board, Converter};
use crate::compile::{Layout, Links, ONWARD};
use crate::token::instruction::{ALWAYS, CLEAR_Y, MAKE_OUTPUT, PULL, Y, jump, shift_in};
use crate::token::{FETCH, PARK, program};

#[derive(Debug)]
pub(super) struct Machine {
    pub(super) block: Block,
    /// Control, feed, results and swap.
    pub(super) channels: [Channel; 4],
    pub(super) trigger: Option<Channel>,
    /// The address of the engine's memory.
    pub(super) base: u32,
}

/// The GPIOs that the program reads or clocks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Taps {
    pub(super) input: Option<u8>,
    /// The parallel converters' clock, and their lowest data bit.
    pub(super) parallel: Option<(u8, u8)>,
}

impl Machine {
    /// Loads the program into a block that was just reset, and drives the outputs low.
    pub(super) fn load(&self, board: &Board, taps: Taps) {
        let block = self.block;
        let bits = match board.converter {
            Converter::Parallel { bits, .. } => Some(bits),
            Converter::OnChip { .. } => None,
        };
        for (index, instruction) in program(bits).into_iter().enumerate() {
            block.instruction(index).write(instruction.into());
        }
        let (base, mask) = (u32::from(board.outputs.base), u32::from(board.outputs.mask()));
        let outputs = (mask << base) | taps.parallel.map_or(0, |(clock, _)| 1 << clock);
        for gpio in (0..u32::BITS).filter(|gpio| (outputs >> gpio) & 1 != 0) {
            block.pinctrl().write((1 << 26) | (gpio << 5));
            block.instr().write(MAKE_OUTPUT.into());
        }
        let parallel = taps.parallel.map_or(0, |(clock, data)| {
            (1 << 29) | (u32::from(data) << 15) | (u32::from(clock) << 10)
        });
        block.pinctrl().write(parallel | ((u32::BITS - mask.leading_zeros()) << 20) | base);
        block.execctrl().write((u32::from(taps.input.unwrap_or(0)) << 24) | (31 << 12));
    }

    pub(super) fn links(&self) -> Links {
        let [control, ..] = self.channels;
        let fields = Channel::WORDS | Channel::READ_ON | Channel::QUIET;
        Links {
            base: self.base,
            fifo: (self.block.txf().address(), control.started_by(self.block.tx_request(), fields)),
            jump: (control.read_addr().address(), control.started_by(Channel::UNPACED, fields)),
        }
    }

    /// The outputs' levels, as in a token.
    pub(super) fn levels(&self, board: &Board) -> u16 {
        (self.block.padout().read() >> board.outputs.base) as u16 & board.outputs.mask()
    }

    /// Readies a halted machine for [`run`](Self::run).
    pub(super) fn arm(&self, layout: &Layout, conversions: u32) {
        // The tape is written before the DMA reads it.
        fence(Ordering::SeqCst);
        let (block, [control, feed, results, swap]) = (self.block, self.channels);
        let set_up = |channel: Channel, (from, to), count, fields| {
            channel.read_addr().write(from);
            channel.write_addr().write(to);
            channel.count().write(count);
            channel.ctrl().write(fields);
            channel.credits().write(0);
        };
        let quiet_words = Channel::WORDS | Channel::QUIET;

        let (source, request) = match self.trigger {
            // A code lies in the upper half of the word.
            None => (block.rxf().address() + 2, block.rx_request()),
            Some(trigger) => {
                Adc.cs().write(Adc::ENABLE);
                while Adc.cs().read() & Adc::READY == 0 {}
                while Adc.fcs().read() & Adc::FIFO_EMPTY == 0 {
                    Adc.fifo().read();
                }
                Adc.fcs().write(Adc::FIFO_TO_DMA);
                let fields = trigger.started_by(block.rx_request(), quiet_words);
                set_up(trigger, (0, Adc.cs().address()), conversions, fields);
                trigger.read_addr_trigger().write(block.rxf().address());
                (Adc.fifo().address(), Adc::REQUEST)
            }
        };
        let fields = quiet_words | Channel::READ_ON | Channel::READ_RING_OF_8;
        let fields = self.trigger.unwrap_or(swap).started_by(Channel::UNPACED, fields);
        set_up(
            swap,
            (self.address(layout.swap), results.write_addr_trigger().address()),
            1,
            fields,
        );
        let fields = swap.started_by(request, Channel::HALFWORDS | Channel::WRITE_ON);
        set_up(results, (source, 0), conversions, fields);
        results.write_addr_trigger().write(layout.buffers[0]);

        let fields = quiet_words | Channel::READ_ON | Channel::WRITE_ON | Channel::WRITE_RING_OF_16;
        set_up(
            control,
            (0, feed.block().address()),
            4,
            control.started_by(Channel::UNPACED, fields),
        );
        feed.credits().write(0);
        control.read_addr_trigger().write(self.address(layout.start));

        // The shortest tape has the tokens to fill the FIFO, or else it has been read to its end.
        let last = self.address(layout.end + 8);
        while block.fstat().read() & Block::TX_FULL == 0 && control.read_addr().read() != last {}
        for instruction in [CLEAR_Y, PULL, jump(ALWAYS, FETCH)] {
            block.instr().write(instruction.into());
        }
        block.fdebug().write(Block::TX_STALLED | Block::RX_STALLED);
        block.irq().write(1);
    }

    pub(super) fn run(&self) {
        self.block.ctrl().write(Block::ENABLE);
    }

    /// Lets a stream end after a line.
    #[allow(unsafe_code)]
    pub(super) fn wind_down(&self, layout: &Layout) {
        // SAFETY: the word lies in the engine's memory, and the DMA only reads it.
        unsafe { (self.address(ONWARD) as *mut u32).write_volatile(self.address(layout.end)) }
    }

    /// Stops at once. The pins keep their levels.
    pub(super) fn halt(&self) {
        self.block.ctrl().write(0);
        let channels = || self.channels.into_iter().chain(self.trigger);
        let all = channels().fold(0, |all, channel| all | channel.bit());
        // A write of `control` that was in flight may enable `feed` again.
        for _ in 0..2 {
            channels().for_each(|channel| channel.ctrl().write(0));
            Channel::ABORT.write(all);
            while Channel::ABORT.read() & all != 0 {}
        }
        Channel::INTERRUPTS.write(all);
        self.block.shiftctrl().write(Block::SHIFTING | Block::JOIN_RX);
        self.block.shiftctrl().write(Block::SHIFTING);
        self.block.ctrl().write(Block::RESTART);
        if self.trigger.is_some() {
            Adc.fcs().write(0);
        }
        fence(Ordering::SeqCst);
    }

    /// Clears the interrupt that each line raises.
    pub(super) fn acknowledge(&self) {
        let [_, _, results, _] = self.channels;
        Channel::INTERRUPTS.write(results.bit());
    }

    pub(super) fn is_parked(&self) -> bool {
        self.block.addr().read() == u32::from(PARK)
    }

    /// Whether an odd number of lines is done.
    pub(super) fn is_odd(&self) -> bool {
        let [.., swap] = self.channels;
        // Samples are read only between two of these calls.
        fence(Ordering::SeqCst);
        let odd = swap.read_addr().read() & 4 != 0;
        fence(Ordering::SeqCst);
        odd
    }

    pub(super) fn check(&self) -> Result<(), PioError> {
        match self.block.fdebug().read() {
            stalls if stalls & Block::RX_STALLED != 0 => Err(PioError::LostSample),
            stalls if stalls & Block::TX_STALLED != 0 => Err(PioError::Starved),
            _ => Ok(()),
        }
    }

    /// Whether the input has had a wrong level since the start.
    pub(super) fn is_unproven(&self) -> bool {
        self.block.irq().read() & 1 != 0
    }

    /// The input's last levels, the latest in bit 0. The machine must be halted.
    pub(super) fn heard(&self) -> u32 {
        self.block.instr().write(shift_in(Y, 32).into());
        self.block.rxf().read().reverse_bits()
    }

    /// The first `count` raw values of a buffer.
    #[allow(unsafe_code)]
    pub(super) fn buffer(&self, address: u32, count: u32) -> &[u16] {
        // SAFETY: the tape set this much of the engine's memory aside, and the DMA is filling the
        // other buffer. If it comes round meanwhile, whatever was read is thrown away.
        unsafe { core::slice::from_raw_parts(address as *const u16, count as usize) }
    }

    fn address(&self, index: usize) -> u32 {
        self.base + 4 * index as u32
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.halt();
    }
}
