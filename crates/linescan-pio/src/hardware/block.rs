//! A PIO block, and the state machines that the engine runs on it.

use pio::JmpCondition::Always;
use pio::{MovDestination, MovSource, SetDestination as Set};
use rp_pac::dma::vals::TreqSel;
use rp_pac::pio::regs::{SmExecctrl, SmPinctrl, SmShiftctrl};
use rp_pac::pio::{Pio, StateMachine};

use super::dma::address;
use crate::board::{Board, Kind};
use crate::error::PioError;
use crate::program::assembly::{Flag, Line, Program, SLOTS, jmp, mov, pull, set};
use crate::program::clock::IdleClock;
use crate::program::reader::{Reader, SPI_SIDE_SET, TURN_BITS};
use crate::program::sequencer::{self, FETCH};
use crate::program::watcher::{HELD, Watcher};

const SEQUENCER: usize = 0;
/// Where two drive a pin in one cycle, the higher number wins.
const READER: usize = 1;
const IDLE_CLOCK: usize = 2;
const WATCHER: usize = 3;
const BOTH: u8 = (1 << SEQUENCER) | (1 << READER);

/// A FIFO, as the DMA reaches it.
#[derive(Clone, Copy)]
pub(super) struct Port {
    pub(super) address: u32,
    pub(super) request: TreqSel,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PioBlock(pub(super) u8);

impl PioBlock {
    fn registers(self) -> Pio {
        match self.0 {
            0 => rp_pac::PIO0,
            #[cfg(all(target_os = "none", target_has_atomic = "32"))]
            2 => rp_pac::PIO2,
            _ => rp_pac::PIO1,
        }
    }

    /// The requests of each block lie as those of the first do.
    fn request(self, of_first_block: TreqSel) -> TreqSel {
        let per_block = TreqSel::PIO1_TX0.to_bits() - TreqSel::PIO0_TX0.to_bits();
        TreqSel::from_bits(of_first_block.to_bits() + self.0 * per_block)
    }

    /// Where tokens go.
    pub(super) fn tokens(self) -> Port {
        let address = address(self.registers().txf(SEQUENCER));
        Port { address, request: self.request(TreqSel::PIO0_TX0) }
    }

    /// Where the sequencer's triggers and reports come out.
    pub(super) fn reports(self) -> Port {
        let address = address(self.registers().rxf(SEQUENCER));
        Port { address, request: self.request(TreqSel::PIO0_RX0) }
    }

    /// Where the reader's codes come out.
    pub(super) fn codes(self) -> Port {
        let address = address(self.registers().rxf(READER));
        Port { address, request: self.request(TreqSel::PIO0_RX1) }
    }

    /// Where a word raises flags.
    pub(super) fn raising_address(self) -> u32 {
        address(self.registers().irq_force())
    }

    /// Where the watcher takes the instructions of a probe, and where that comes out.
    pub(super) fn probing_address(self) -> u32 {
        address(self.registers().sm(WATCHER).instr())
    }

    pub(super) fn probe_address(self) -> u32 {
        address(self.registers().rxf(WATCHER))
    }

    /// Drives a GPIO of a halted block to a level, or lets it float.
    pub(super) fn drive(self, gpio: u8, level: Option<bool>) {
        let machine = self.registers().sm(READER);
        machine.execctrl().write_value(SmExecctrl::default());
        machine.pinctrl().write(|pins| {
            pins.set_set_base(gpio);
            pins.set_set_count(1);
        });
        level.inspect(|&high| execute(machine, &[set(Set::PINS, high.into())]));
        execute(machine, &[set(Set::PINDIRS, level.is_some().into())]);
    }

    /// Makes outputs of the pins of a halted block: low, but for those of SPI, which rest high.
    pub(super) fn take_pins(self, board: &Board) {
        let drive = |gpio, high| self.drive(gpio, Some(high));
        board.outputs.gpios().for_each(|gpio| drive(gpio, false));
        match board.converter.kind {
            Kind::OnChip(_) => {}
            Kind::Parallel(adc) => drive(adc.clock, false),
            Kind::Spi(adc) => {
                [adc.select, adc.clock].into_iter().for_each(|gpio| drive(gpio, true))
            }
        }
    }

    /// Writes the instructions from the address `first` on.
    pub(super) fn load(self, program: &Program, first: u8) {
        for (slot, word) in program.slots(first) {
            self.registers().instr_mem(slot).write(|memory| memory.set_instr_mem(word));
        }
    }

    /// Sets up the sequencer of a halted block.
    pub(super) fn set_up_sequencer(self, board: &Board) {
        let (machine, input) = (self.registers().sm(SEQUENCER), board.input.unwrap_or(0));
        machine.clkdiv().write(|divider| divider.set_int(1));
        machine.execctrl().write(|control| {
            control.set_wrap_top(sequencer::program(board).end() - 1);
            control.set_wrap_bottom(FETCH);
            control.set_jmp_pin(input);
            control.set_side_en(sequencer::SIDE_SET.optional());
        });
        machine.shiftctrl().write(|shift| {
            shift.set_autopull(true);
            shift.set_out_shiftdir(true);
        });
        machine.pinctrl().write(|pins| {
            pins.set_out_base(board.outputs.base);
            pins.set_out_count(board.outputs.span);
            pins.set_in_base(input);
            pins.set_sideset_base(board.outputs.clock());
            pins.set_sideset_count(sequencer::SIDE_SET.bits());
        });
        execute(machine, &sequencer::BEGIN);
    }

    /// Sets up the reader of a halted block, and starts it if there is an external converter.
    pub(super) fn start_reader(self, board: &Board, reader: &Reader) {
        let (registers, machine) = (self.registers(), self.registers().sm(READER));
        let (mut control, mut shift, mut pins, mut divider) =
            (SmExecctrl::default(), SmShiftctrl::default(), SmPinctrl::default(), 1);
        control.set_wrap_bottom(reader.first);
        control.set_wrap_top(reader.last);
        shift.set_out_shiftdir(true);
        pins.set_set_count(1);
        match board.converter.kind {
            Kind::OnChip(_) => return,
            Kind::Parallel(adc) => {
                // The clock may lie among the sensor's pins, all of which the sequencer writes.
                control.set_out_sticky(true);
                shift.set_in_shiftdir(true);
                shift.set_autopush(true);
                shift.set_pull_thresh(TURN_BITS);
                pins.set_set_base(adc.clock);
                pins.set_in_base(adc.data);
            }
            Kind::Spi(adc) => {
                divider = adc.divider;
                pins.set_set_base(adc.select);
                pins.set_in_base(adc.data);
                pins.set_sideset_base(adc.clock);
            }
        }
        machine.clkdiv().write(|clock| clock.set_int(divider));
        machine.execctrl().write_value(control);
        machine.shiftctrl().write_value(shift);
        machine.pinctrl().write_value(pins);
        registers.txf(READER).write_value(reader.turns);
        let is_spi = matches!(board.converter.kind, Kind::Spi(_));
        let (turns, rest) = (mov(MovDestination::X, MovSource::OSR), set(Set::PINS, is_spi.into()));
        execute(machine, &[pull(false), turns, rest, jmp(Always, reader.first)]);
        // Only now, for a forced instruction would drive the side-set pin as well.
        pins.set_sideset_count(if is_spi { SPI_SIDE_SET.bits() } else { 0 });
        machine.pinctrl().write_value(pins);
        shift.set_fjoin_rx(true);
        machine.shiftctrl().write_value(shift);
        self.enable(READER);

        // A frame that was cut short can leave an SPI converter asleep, and a whole one wakes it.
        if is_spi {
            self.raise(Flag::Convert);
            while registers.fstat().read().rxempty() & (1 << READER) != 0 {}
            registers.rxf(READER).read();
        }
    }

    /// Sets up an idle clock that is stopped. It then waits for the sequencer.
    pub(super) fn start_clock(self, board: &Board, clock: &IdleClock) {
        let (registers, machine) = (self.registers(), self.registers().sm(IDLE_CLOCK));
        self.reset(IDLE_CLOCK);
        machine.clkdiv().write(|divider| divider.set_int(1));
        machine.execctrl().write(|control| {
            control.set_wrap_bottom(clock.first);
            control.set_wrap_top(clock.last());
            control.set_side_en(sequencer::SIDE_SET.optional());
        });
        machine.pinctrl().write(|pins| {
            pins.set_sideset_base(board.outputs.clock());
            pins.set_sideset_count(sequencer::SIDE_SET.bits());
        });
        for (count, register) in
            clock.counts().into_iter().zip([MovDestination::ISR, MovDestination::Y])
        {
            registers.txf(IDLE_CLOCK).write_value(count);
            execute(machine, &[pull(false), mov(register, MovSource::OSR)]);
        }
        execute(machine, &[jmp(Always, clock.first)]);
        self.raise(Flag::HoldClock);
        self.enable(IDLE_CLOCK);
    }

    /// Stops the idle clock at the end of its period. The sequencer is halted.
    pub(super) fn stop_clock(self, clock: &IdleClock) {
        self.raise(Flag::HoldClock);
        while self.registers().sm(IDLE_CLOCK).addr().read().addr() != clock.first {}
        self.registers().ctrl().write_value(Default::default());
    }

    /// Sets up the watcher of a halted block. It then waits for the sequencer.
    pub(super) fn start_watcher(self, watcher: &Watcher) {
        let (registers, machine) = (self.registers(), self.registers().sm(WATCHER));
        machine.clkdiv().write(|divider| divider.set_int(1));
        machine.execctrl().write(|control| {
            control.set_wrap_bottom(watcher.first % SLOTS);
            control.set_wrap_top(watcher.last % SLOTS);
        });
        machine.shiftctrl().write(|shift| shift.set_autopush(true));
        machine.pinctrl().write(|pins| pins.set_in_base(watcher.gpio));
        registers.txf(WATCHER).write_value(watcher.skips);
        let counters = [set(Set::X, 0), set(Set::Y, 0)];
        execute(machine, &counters);
        execute(machine, &[pull(false), jmp(Always, watcher.first), HELD]);
        self.enable(WATCHER);
    }

    fn enable(self, machine: usize) {
        let control = self.registers().ctrl();
        control.modify(|block| block.set_sm_enable(block.sm_enable() | (1 << machine)));
    }

    fn raise(self, flag: Flag) {
        self.registers().irq_force().write(|flags| flags.set_irq_force(flag.bit()));
    }

    /// Waits for the first tokens, and readies the sequencer to play them.
    pub(super) fn cue(self) {
        let registers = self.registers();
        let await_tokens = || while registers.fstat().read().txfull() & (1 << SEQUENCER) == 0 {};
        await_tokens();
        execute(registers.sm(SEQUENCER), &[pull(false), jmp(Always, FETCH)]);
        await_tokens();
        registers.fdebug().write(|stalls| {
            stalls.set_txstall(BOTH);
            stalls.set_rxstall(BOTH);
            stalls.set_txover(BOTH);
            stalls.set_rxunder(BOTH);
        });
    }

    pub(super) fn run(self) {
        self.enable(SEQUENCER);
    }

    /// Stops at once, but for the idle clock if that is to be spared. The pins keep their levels.
    pub(super) fn halt(self, spares_clock: bool) {
        let spared = u8::from(spares_clock) << IDLE_CLOCK;
        self.registers().ctrl().write(|block| block.set_sm_enable(spared));
    }

    /// Empties the FIFOs and lowers the flags of a halted block that no DMA is serving. An idle clock
    /// that was spared then runs.
    pub(super) fn clear(self) {
        [SEQUENCER, READER, WATCHER].into_iter().for_each(|machine| self.reset(machine));
        self.registers().irq().write(|flags| flags.set_irq(u8::MAX));
    }

    fn reset(self, machine: usize) {
        // A change of the join empties both FIFOs.
        let shift = self.registers().sm(machine).shiftctrl();
        shift.write(|shift| shift.set_fjoin_tx(true));
        shift.write_value(SmShiftctrl::default());
        self.registers().ctrl().modify(|block| block.set_sm_restart(1 << machine));
    }

    /// The outputs' levels, as in a token.
    pub(super) fn levels(self, board: &Board) -> u16 {
        (self.registers().dbg_padout().read() >> board.outputs.base) as u16 & board.outputs.mask()
    }

    pub(super) fn check(self) -> Result<(), PioError> {
        let stalls = self.registers().fdebug().read();
        if (stalls.txstall() | stalls.txover()) & (1 << SEQUENCER) != 0 {
            Err(PioError::Starved)
        } else if (stalls.rxstall() | stalls.rxunder()) & BOTH != 0 {
            Err(PioError::LostSample)
        } else {
            Ok(())
        }
    }

    pub(super) fn is_raised(self, flag: Flag) -> bool {
        self.registers().irq().read().irq() & flag.bit() != 0
    }
}

fn execute(machine: StateMachine, lines: &[Line]) {
    lines.iter().for_each(|line| machine.instr().write(|forced| forced.set_instr(line.plain())));
}
