//! DMA channels.

use rp_pac::DMA;
use rp_pac::common::{RW, Reg};
use rp_pac::dma::regs::CtrlTrig;
use rp_pac::dma::vals::{DataSize, TreqSel};

use crate::compile::tape::{BLOCK_WORDS, Block};

/// The interrupt lines that both chips have.
const LINES: usize = 2;

pub(super) fn address<T: Copy>(register: Reg<T, RW>) -> u32 {
    register.as_ptr() as usize as u32
}

/// How a channel makes its transfers.
#[derive(Clone, Copy)]
pub(super) struct Mode(CtrlTrig);

impl Mode {
    /// Words between fixed addresses, at full speed and with no interrupt. Then `next` is started,
    /// unless it is the channel itself.
    pub(super) fn then(next: Channel) -> Self {
        let mut control = CtrlTrig::default();
        control.set_en(true);
        control.set_high_priority(true);
        control.set_data_size(DataSize::SIZE_WORD);
        control.set_treq_sel(TreqSel::PERMANENT);
        control.set_irq_quiet(true);
        control.set_chain_to(next.0);
        Self(control)
    }

    fn with(mut self, change: impl FnOnce(&mut CtrlTrig)) -> Self {
        change(&mut self.0);
        self
    }

    pub(super) fn paced_by(self, request: TreqSel) -> Self {
        self.with(|control| control.set_treq_sel(request))
    }

    pub(super) fn halfwords(self) -> Self {
        self.with(|control| control.set_data_size(DataSize::SIZE_HALFWORD))
    }

    pub(super) fn reading_on(self) -> Self {
        self.with(|control| control.set_incr_read(true))
    }

    pub(super) fn writing_on(self) -> Self {
        self.with(|control| control.set_incr_write(true))
    }

    pub(super) fn interrupting(self, interrupts: bool) -> Self {
        self.with(|control| control.set_irq_quiet(!interrupts))
    }

    pub(super) fn block(self, from: u32, to: u32, count: usize) -> Block {
        Block { control: self.0.0, to, count: count as u32, from }
    }
}

/// Makes a block's control word read round a ring of 2ⁿ bytes.
pub(super) fn ring(control: u32, size_log2: u8) -> u32 {
    Mode(CtrlTrig(control)).with(|control| control.set_ring_size(size_log2)).0.0
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Channel(pub(super) u8);

impl Channel {
    fn registers(self) -> rp_pac::dma::Channel {
        DMA.ch(self.0.into())
    }

    pub(super) fn bit(self) -> u32 {
        1 << self.0
    }

    pub(super) fn start(self, block: Block) {
        let registers = self.registers();
        registers.dbg_ctdreq().write_value(Default::default());
        registers.al3_ctrl().write_value(block.control);
        registers.al3_write_addr().write_value(block.to);
        registers.al3_trans_count().write_value(block.count);
        registers.al3_read_addr_trig().write_value(block.from);
    }

    /// Hands `worker` the block at `first`, and another whenever `worker` starts this channel.
    pub(super) fn steer(self, worker: Self, first: u32) {
        let mode = Mode::then(self).reading_on().writing_on().with(|control| {
            control.set_ring_sel(true);
            control.set_ring_size(size_of::<Block>().ilog2() as u8);
        });
        worker.registers().dbg_ctdreq().write_value(Default::default());
        self.start(mode.block(first, address(worker.registers().al3_ctrl()), BLOCK_WORDS));
    }

    /// The address that it reads next.
    pub(super) fn place(self) -> u32 {
        self.registers().read_addr().read()
    }

    /// The address of the register that holds its [`place`](Self::place).
    pub(super) fn place_register(self) -> u32 {
        address(self.registers().read_addr())
    }

    /// The address of the register that starts it again, for so many transfers.
    pub(super) fn restart_register(self) -> u32 {
        address(self.registers().al1_trans_count_trig())
    }

    /// An abort can start the channel that this one is chained to (erratum RP2350-E5), and ends
    /// before the last transfer does (RP2040-E13). So it is first disabled and chained to itself,
    /// and BUSY is what tells that it has stopped.
    pub(super) fn stop(self) {
        let registers = self.registers();
        registers.al1_ctrl().write_value(Mode::then(self).with(|it| it.set_en(false)).0.0);
        DMA.chan_abort().write(|abort| abort.set_chan_abort(1 << self.0));
        while registers.ctrl_trig().read().busy() {}
    }

    /// Whether it raises each interrupt line.
    pub(super) fn interrupts(self) -> [bool; LINES] {
        core::array::from_fn(|line| DMA.inte(line).read() & self.bit() != 0)
    }

    /// Other channels have their bits in the same registers, so it writes to the aliases that set
    /// and clear single bits (RP2040 datasheet, section 2.1.2).
    #[allow(unsafe_code)]
    pub(super) fn set_interrupts(self, lines: [bool; LINES]) {
        const SETTING: usize = 0x2000;
        const CLEARING: usize = 0x3000;
        for (line, enabled) in lines.into_iter().enumerate() {
            let alias = if enabled { SETTING } else { CLEARING };
            // SAFETY: every register of the DMA has these aliases, and the bit is this channel's.
            unsafe { DMA.inte(line).as_ptr().wrapping_byte_add(alias).write_volatile(self.bit()) }
        }
    }
}

/// Clears the interrupts of some channels, a bit for each.
pub(super) fn acknowledge(channels: u32) {
    DMA.intr(0).write_value(channels);
}

/// The channels that are raising `DMA_IRQ_0`.
#[cfg(feature = "async")]
pub(super) fn interrupting() -> u32 {
    DMA.ints(0).read()
}
