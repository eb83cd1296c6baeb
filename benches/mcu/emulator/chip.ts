// An RP2040 at 125 MHz: rp2040js, with what it lacks or gets wrong mended.

import { ConsoleLogger, LogLevel, RP2040, Simulator, type RPPIO } from 'rp2040js';

export const CYCLE_NS = 8;
const FLASH = 0x1000_0000;
const VECTORS = FLASH + 0x100;
/** An assumption: the cycles from a trigger or a request to a DMA channel's first write. */
const DMA_LATENCY = 4;

export class Chip {
  private readonly simulator = new Simulator();
  readonly mcu: RP2040 = this.simulator.rp2040;
  /** How long the core has slept. */
  idleNs = 0;
  /** For each state machine, the 256ths of a system cycle that it has in hand. */
  private readonly credits = new Map(this.mcu.pio.map((pio) => [pio, [0, 0, 0, 0]]));

  constructor() {
    this.mcu.logger = new ConsoleLogger(LogLevel.Error, true);
    for (const pio of this.mcu.pio) mendPio(this.mcu, pio);
    mendDma(this.mcu);
    mendAdc(this.mcu);
    mendSleep(this.mcu);
  }

  get nowNs(): number {
    return this.simulator.clock.nanos;
  }

  /** Loads an ELF file, and does the work of the boot ROM, which rp2040js does not have. */
  load(elf: Buffer): void {
    const [table, size, count] = [elf.readUInt32LE(28), elf.readUInt16LE(42), elf.readUInt16LE(44)];
    for (let index = 0; index < count; index++) {
      const field = (word: number): number => elf.readUInt32LE(table + index * size + 4 * word);
      const [type, offset, address, length] = [field(0), field(1), field(3), field(4)];
      if (type === 1 && length > 0) {
        this.mcu.flash.set(elf.subarray(offset, offset + length), address - FLASH);
      }
    }
    const { core } = this.mcu;
    core.VTOR = VECTORS;
    core.SP = this.mcu.readUint32(VECTORS);
    core.PC = this.mcu.readUint32(VECTORS + 4) & ~1;
  }

  /** Runs one instruction, or sleeps for one cycle. */
  step(): void {
    const { core } = this.mcu;
    core.waiting &&= !(core.pendingInterrupts & core.enabledInterrupts);
    if (core.waiting) {
      this.idleNs += CYCLE_NS;
      this.pass(1);
    } else {
      this.pass(core.executeInstruction());
    }
  }

  /** Lets cycles pass for all but the core. */
  pass(cycles: number): void {
    for (let cycle = 0; cycle < cycles; cycle++) {
      for (const pio of this.mcu.pio) {
        if (!pio.stopped) this.pace(pio);
      }
      this.simulator.clock.tick(CYCLE_NS);
    }
  }

  /** One system cycle of a PIO block, honouring each clock divider and each delay. */
  private pace(pio: RPPIO): void {
    const credits = this.credits.get(pio) ?? [];
    for (const machine of pio.machines) {
      if (!machine.enabled) continue;
      let credit = (credits[machine.index] ?? 0) + 256;
      if (credit > 0) {
        const before = machine.cycles;
        machine.step();
        const divider = 256 * (machine.clockDivInt || 0x10000) + machine.clockDivFrac;
        credit -= Math.max(1, machine.cycles - before) * divider;
      }
      credits[machine.index] = credit;
    }
    pio.checkChangedPins();
  }
}

function mendPio(mcu: RP2040, pio: RPPIO): void {
  const [SHIFTCTRL, JOIN] = [0x0d0, 0xc000_0000];
  // It would run from a JavaScript timer.
  pio.run = (): void => undefined;
  const write = pio.writeUint32.bind(pio);
  pio.writeUint32 = (offset, value): void => {
    const machine = pio.machines[(offset - SHIFTCTRL) / 0x18];
    // A change of either join bit empties both FIFOs.
    if (machine && (machine.shiftCtrl ^ value) & JOIN) {
      machine.rxFIFO.reset();
      machine.txFIFO.reset();
      mcu.dma.clearDREQ(machine.dreqRx);
      mcu.dma.setDREQ(machine.dreqTx);
      pio.txStall = pio.rxStall = 0;
    }
    write(offset, value);
    // An instruction that the CPU forces can move pins too.
    pio.checkChangedPins();
  };
}

function mendDma(mcu: RP2040): void {
  const [CHAN_ABORT, UNPACED] = [0x444, 0x3f];
  const { dma } = mcu;
  const read = dma.readUint32.bind(dma);
  dma.readUint32 = (offset): number => (offset === CHAN_ABORT ? 0 : read(offset));

  // Transfers would take no time, so no FIFO could ever run dry.
  for (const channel of dma.channels) {
    let flowing = false;
    const alarm = mcu.clock.createAlarm(() => {
      flowing = true;
      channel.transfer();
      flowing = false;
    });
    channel['transferAlarm'] = alarm;
    channel.scheduleTransfer = (): void => {
      if (channel.treq === UNPACED || dma.dreq[channel.treq]) {
        alarm.schedule(CYCLE_NS * (flowing ? 1 : DMA_LATENCY));
      }
    };
  }
}

function mendAdc({ adc, dma }: RP2040): void {
  const [FCS, DREQ_EN, START_ONCE] = [0x08, 1 << 3, 1 << 2];
  const write = adc.writeUint32.bind(adc);
  adc.writeUint32 = (offset, value): void => {
    write(offset, value);
    // START_ONCE clears itself, and the request falls when it is turned off.
    adc.cs &= ~START_ONCE;
    if (offset === FCS && !(value & DREQ_EN)) dma.clearDREQ(adc.dreq);
  };
}

/** An interrupt that PRIMASK holds off ends a sleep, but is not taken. */
function mendSleep({ core }: RP2040): void {
  const check = core.checkForInterrupts.bind(core);
  core.checkForInterrupts = (): boolean => !(core.waiting && core.PM) && check();
}
