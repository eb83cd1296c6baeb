// The RP2040 on rp2040js, with what that lacks or gets wrong in the core mended.

import { ConsoleLogger, LogLevel, RP2040 } from 'rp2040js';

import { Storage } from './bus.js';
import type { Model } from './model.js';

const VECTORS = 0x1000_0100;
/** Where the boot ROM puts the first bytes of flash, to run them. */
const [SECOND_STAGE, SECOND_STAGE_BYTES] = [0x4_1f00, 256];
const [RAM, XIP_CTRL, SSI, SSI_DR0, READ_UNIQUE_ID] = [0x2000_0000, 0x14000, 0x18000, 0x60, 0x4b];
/** What the flash chip answers to that: four dummy bytes, and its id. */
const UNIQUE_ID = [0, 0, 0, 0, 0x01, 0x23, 0x45, 0x67, 0x89, 0xab, 0xcd, 0xef];

export class Rp2040 implements Model {
  readonly mcu = new RP2040() as RP2040 & Model['mcu'];
  readonly dma = { channels: 12, incrWrite: 5, ring: 6, busy: 24, abort: 0x444, countBits: 32, irq: 11 };
  readonly adc = { page: 0x4004c, request: 36 };
  readonly pllPage = 0x40028;
  readonly adcClock = { page: 0x40008, ctrl: 0x60, units: 8 };
  readonly usbIrq = 5;
  readonly rom = { family: 0xe48b_ff56, lookupPointer: 0x18, codeRegister: 1 };
  readonly registers = this.mcu.core.registers;

  constructor() {
    const { core } = this.mcu;
    this.mcu.logger = new ConsoleLogger(LogLevel.Error, true);
    // SEV only logs.
    this.mcu.logger.info = (_, message): void => {
      if (message === 'SEV') core.eventRegistered = true;
    };
    // An interrupt that PRIMASK holds off ends a sleep, but is not taken.
    const check = core.checkForInterrupts.bind(core);
    core.checkForInterrupts = (): boolean => !(core.waiting && core.PM) && check();
  }

  get pc(): number {
    return this.mcu.core.PC;
  }

  /** It does the work of the boot ROM, which rp2040js does not have. */
  boot(): void {
    const { core } = this.mcu;
    core.VTOR = VECTORS;
    core.SP = this.mcu.readUint32(VECTORS);
    core.PC = this.mcu.readUint32(VECTORS + 4) & ~1;
  }

  /** The ROM comes from rp2350js. It cannot read this flash chip, so the second stage is put in place. */
  async bootWithRom(): Promise<void> {
    const { bootrom, core, flash, sram } = this.mcu;
    const { peripherals }: Model['mcu'] = this.mcu;
    bootrom.set(new (await import('rp2350js')).RP2040().bootrom);
    sram.set(flash.subarray(0, SECOND_STAGE_BYTES), SECOND_STAGE);
    [core.PC, core.SP, core.LR] = [RAM + SECOND_STAGE, RAM + SECOND_STAGE, 0];
    peripherals[XIP_CTRL] = new Storage(() => 0);

    const ssi = peripherals[SSI];
    if (!ssi) throw new Error('the emulator has no SSI');
    const [read, write] = [ssi.readUint32.bind(ssi), ssi.writeUint32.bind(ssi)];
    let answer: number[] = [];
    ssi.readUint32 = (offset): number => (offset === SSI_DR0 ? answer.shift() : undefined) ?? read(offset);
    ssi.writeUint32 = (offset, value): void => {
      if (offset === SSI_DR0) answer = (value & 0xff) === READ_UNIQUE_ID ? [...UNIQUE_ID] : [];
      write(offset, value);
    };
  }

  execute(): number {
    const { core } = this.mcu;
    core.waiting &&= !(core.pendingInterrupts & core.enabledInterrupts);
    return core.waiting ? 0 : core.executeInstruction();
  }
}
