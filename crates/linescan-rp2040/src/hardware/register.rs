//! The registers that the engine uses, from the RP2040 datasheet, sections 2.5.7, 3.7 and 4.9.6.
//!
//! They go by address, because the DMA's control blocks do too.

/// A register of a peripheral that the engine owns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Register(u32);

#[allow(unsafe_code)]
impl Register {
    pub(super) fn address(self) -> u32 {
        self.0
    }

    pub(super) fn read(self) -> u32 {
        // SAFETY: only this module makes a `Register`, and each is the address of one.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    pub(super) fn write(self, value: u32) {
        // SAFETY: as for `read`. The engine owns the peripheral, or writes only its own bits; and
        // it points the DMA only at its `'static` memory and at those peripherals.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }
}

macro_rules! registers {
    ($($name:ident = $offset:literal),*) => {$(
        pub(super) fn $name(self) -> Register {
            Register(self.base() + $offset)
        }
    )*};
}

/// PIO0 or PIO1, and its state machine 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block(pub(super) u8);

impl Block {
    pub(super) const ENABLE: u32 = 1;
    pub(super) const RESTART: u32 = 1 << 4;
    pub(super) const TX_FULL: u32 = 1 << 16;
    pub(super) const TX_STALLED: u32 = 1 << 24;
    pub(super) const RX_STALLED: u32 = 1;
    /// Both shift right, pull by 32 bits and push by 2.
    pub(super) const SHIFTING: u32 = (0b1111 << 16) | (2 << 20);
    /// A change of this bit empties both FIFOs.
    pub(super) const JOIN_RX: u32 = 1 << 31;

    registers!(
        ctrl = 0x000,
        fstat = 0x004,
        fdebug = 0x008,
        txf = 0x010,
        rxf = 0x020,
        irq = 0x030,
        padout = 0x03c,
        execctrl = 0x0cc,
        shiftctrl = 0x0d0,
        addr = 0x0d4,
        instr = 0x0d8,
        pinctrl = 0x0dc
    );

    fn base(self) -> u32 {
        0x5020_0000 + (u32::from(self.0) << 20)
    }

    pub(super) fn instruction(self, index: usize) -> Register {
        Register(self.base() + 0x048 + 4 * index as u32)
    }

    pub(super) fn tx_request(self) -> u32 {
        8 * u32::from(self.0)
    }

    pub(super) fn rx_request(self) -> u32 {
        self.tx_request() + 4
    }
}

/// A DMA channel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channel(pub(super) u8);

impl Channel {
    const DMA: u32 = 0x5000_0000;
    pub(super) const INTERRUPTS: Register = Register(Self::DMA + 0x400);
    pub(super) const ABORT: Register = Register(Self::DMA + 0x444);

    // Fields of CTRL.
    pub(super) const HALFWORDS: u32 = 1 << 2;
    pub(super) const WORDS: u32 = 2 << 2;
    pub(super) const READ_ON: u32 = 1 << 4;
    pub(super) const WRITE_ON: u32 = 1 << 5;
    pub(super) const READ_RING_OF_8: u32 = 3 << 6;
    pub(super) const WRITE_RING_OF_16: u32 = (4 << 6) | (1 << 10);
    pub(super) const QUIET: u32 = 1 << 21;
    pub(super) const UNPACED: u32 = 0x3f;

    // `block` is the first of CTRL, WRITE_ADDR, TRANS_COUNT and READ_ADDR_TRIG.
    registers!(
        read_addr = 0x000,
        write_addr = 0x004,
        count = 0x008,
        ctrl = 0x010,
        write_addr_trigger = 0x02c,
        block = 0x030,
        read_addr_trigger = 0x03c,
        credits = 0x800
    );

    fn base(self) -> u32 {
        Self::DMA + 0x40 * u32::from(self.0)
    }

    pub(super) fn bit(self) -> u32 {
        1 << self.0
    }

    /// The CTRL of an enabled channel of high priority that `request` paces, and that starts this
    /// one when it is done. A channel cannot start itself.
    pub(super) fn started_by(self, request: u32, fields: u32) -> u32 {
        0b11 | fields | (u32::from(self.0) << 11) | (request << 15)
    }
}

/// The on-chip ADC.
#[derive(Clone, Copy, Debug)]
pub(super) struct Adc;

impl Adc {
    pub(super) const REQUEST: u32 = 36;
    pub(super) const ENABLE: u32 = 1;
    pub(super) const READY: u32 = 1 << 8;
    pub(super) const FIFO_EMPTY: u32 = 1 << 8;
    /// The FIFO is on, and asks the DMA to take each result.
    pub(super) const FIFO_TO_DMA: u32 = 1 | (1 << 3) | (1 << 24);

    registers!(cs = 0x00, fcs = 0x08, fifo = 0x0c);

    fn base(self) -> u32 {
        0x4004_c000
    }
}
