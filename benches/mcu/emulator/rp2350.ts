// The RP2350 on rp2350js, with what that lacks or gets wrong in the core and the clocks mended.

import { conditionPassed, ConsoleLogger, RP2350 } from 'rp2350js';

import { field, Storage } from './bus.js';
import { floatMove, type Machine } from './fpu.js';
import type { Model } from './model.js';

const FLASH = 0x1000_0000;
const [CLOCKS, PSM, XOSC, PLL_SYS, PLL_USB, TICKS] = [
  0x40010, 0x40018, 0x40048, 0x40050, 0x40058, 0x40108,
];
const [REF_CTRL, SYS_CTRL, SELECTED, GENERATOR_BYTES] = [0x30, 0x3c, 8, 12];
const [ISPR, STIR] = [0xe000_e200, 0xe000_ef00];
const ERRORS_ONLY = 3;
/** MOV.W R0, R0. The core lacks NOP.W. */
const WIDE_NOP = [0xea4f, 0x0000];
const [XIP_CTRL, OTP_DATA] = [0x400c8, 0x40130];
/** The first four rows of the OTP, in pairs. */
const CHIP_ID = [0x89ab_cdef, 0x0123_4567];

export class Rp2350 implements Model {
  private readonly chip = new RP2350({ coreArch: 'arm' });
  readonly mcu = this.chip as unknown as Model['mcu'];
  private readonly core = this.chip.armCore0;
  readonly dma = { channels: 16, incrWrite: 6, ring: 8, busy: 26, abort: 0x464, countBits: 28, irq: 10 };
  readonly adc = { page: 0x400a0, request: 48 };
  readonly pllPage = PLL_SYS;
  readonly adcClock = { page: CLOCKS, ctrl: 0x6c, units: 16 };
  readonly usbIrq = 14;
  readonly rom = { family: 0xe48b_ff59, lookupPointer: 0x16, codeRegister: 0 };
  readonly registers = this.core.regs.r;

  constructor() {
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- Its enum is not exported.
    this.chip.logger = new ConsoleLogger(ERRORS_ONLY, true);
    const { peripherals } = this.mcu;
    const readyAt = (register: number): Storage =>
      new Storage((offset) => (offset === register ? 1 << 31 : 0));
    peripherals[XOSC] = readyAt(4);
    peripherals[PLL_SYS] = readyAt(0);
    peripherals[PLL_USB] = readyAt(0);
    peripherals[PSM] = new Storage(() => 0);
    // A tick generator runs once it is enabled.
    peripherals[TICKS] = new Storage((offset, ticks) =>
      offset % GENERATOR_BYTES === 0 ? (ticks.stored(offset) & 1) << 1 : 0,
    );
    peripherals[CLOCKS] = new Storage((offset, clocks) => {
      if (offset === REF_CTRL + SELECTED) return 1 << (clocks.stored(REF_CTRL) & 3);
      if (offset === SYS_CTRL + SELECTED) return 1 << (clocks.stored(SYS_CTRL) & 1);
      return Number(offset % GENERATOR_BYTES === SELECTED);
    });
    // A GPIO's overrides lie four bits higher than on the RP2040: RP2350 datasheet, section 9.11.1.
    for (const pin of this.chip.gpio) {
      Object.defineProperty(pin, 'outputOverride', { get: () => field(pin.ctrl, 12, 2) });
      Object.defineProperty(pin, 'outputEnableOverride', { get: () => field(pin.ctrl, 14, 2) });
    }
    // A write to STIR makes an interrupt pending.
    const write = this.chip.writeUint32.bind(this.chip);
    this.chip.writeUint32 = (address, value): void => {
      if (address >>> 0 === STIR) write(ISPR + 4 * (value >> 5), 1 << (value & 31));
      else write(address, value);
    };
    // SEV must reach this core too.
    this.core.fireSEV = (): void => {
      this.core.eventRegistered = true;
    };
  }

  get pc(): number {
    return this.core.PC;
  }

  /** The boot ROM finds the image by itself. */
  boot(): void {
    this.chip.reset();
  }

  bootWithRom(): void {
    this.mcu.peripherals[XIP_CTRL] = new Storage(() => 0);
    this.mcu.peripherals[OTP_DATA] = new Storage((offset) => CHIP_ID[offset / 4] ?? 0);
    this.boot();
  }

  execute(): number {
    const { core } = this;
    if (core.waiting) {
      // An interrupt that PRIMASK holds off ends a sleep too.
      const { nvicPending, nvicEnabled } = core.ppb();
      core.waiting = !(nvicPending[0] & nvicEnabled[0] || nvicPending[1] & nvicEnabled[1]);
      if (core.waiting) return 0;
    }
    if (core.interruptsUpdated && core.checkForInterrupts()) return 12;
    const at = (core.PC - FLASH) >> 1;
    const first = this.chip.flash16[at] ?? 0;
    if (first < 0xe800) return core.executeInstruction();
    const second = this.chip.flash16[at + 1] ?? 0;
    if ((first & 0xffe0) === 0xe840) return this.exclusiveWord(first, second);
    if ((first & 0xffe0) === 0xe8c0) return this.narrowAccess(at + 1, first, second);
    const move = floatMove(first, second);
    if (move) return this.executeInstead(at, move);
    const isSbcs = (first & 0xfff0) === 0xeb70 || ((first & 0xfbf0) === 0xf170 && second < 0x8000);
    return isSbcs ? this.subtractWithCarry(first, second) : core.executeInstruction();
  }

  /** The core only steps over the instruction. */
  private executeInstead(at: number, action: (machine: Machine) => void): number {
    const { chip, core } = this;
    if (this.isExecuted()) {
      action({
        core: core.regs.r,
        floats: new Uint32Array(core.regs.s.buffer),
        read: (address) => chip.readUint32(address),
        write: (address, word) => {
          chip.writeUint32(address, word);
        },
      });
    }
    const instruction = chip.flash16.slice(at, at + WIDE_NOP.length);
    chip.flash16.set(WIDE_NOP, at);
    const cycles = core.executeInstruction();
    chip.flash16.set(instruction, at);
    return cycles;
  }

  /** LDREX and STREX ignore their offset. */
  private exclusiveWord(first: number, second: number): number {
    const { r } = this.core.regs;
    const [base, offset] = [field(first, 0, 4), 4 * field(second, 0, 8)];
    const overwritesBase = field(first, 4, 1) === 1 && field(second, 12, 4) === base;
    const address = r[base] ?? 0;
    const applies = this.isExecuted();
    if (applies) r[base] = address + offset;
    const cycles = this.core.executeInstruction();
    if (applies && !overwritesBase) r[base] = address;
    return cycles;
  }

  /** LDAB, LDAH, STLEXB and STLEXH move a whole word. Their twins LDREXB to STREXH do not. */
  private narrowAccess(at: number, first: number, second: number): number {
    const broken = field(first, 4, 1) ? 0b100 : 0b110;
    if (field(second, 5, 3) !== broken) return this.core.executeInstruction();
    this.chip.flash16[at] = (second & ~0xe0) | 0x40;
    const cycles = this.core.executeInstruction();
    this.chip.flash16[at] = second;
    return cycles;
  }

  /** SBCS.W has wrong flags if the borrow makes its operand wrap. */
  private subtractWithCarry(first: number, second: number): number {
    const { regs } = this.core;
    const [minuend, needsMending] = [regs.r[field(first, 0, 4)] ?? 0, !regs.C && this.isExecuted()];
    const cycles = this.core.executeInstruction();
    if (needsMending) {
      const result = regs.r[field(second, 8, 4)] ?? 0;
      const operand = (minuend - result - 1) >>> 0;
      regs.C = minuend >>> 0 > operand;
      regs.V = ((minuend ^ operand) & (minuend ^ result)) < 0;
    }
    return cycles;
  }

  private isExecuted(): boolean {
    const { regs } = this.core;
    return regs.itState === 0 || conditionPassed(regs, field(regs.itState, 4, 4));
  }
}
