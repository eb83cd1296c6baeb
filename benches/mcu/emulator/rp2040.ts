// The RP2040 on rp2040js, with what that lacks or gets wrong in the core mended.

import { ConsoleLogger, LogLevel, RP2040 } from 'rp2040js';

import type { Model } from './model.js';

const VECTORS = 0x1000_0100;

export class Rp2040 implements Model {
  readonly mcu = new RP2040() as RP2040 & Model['mcu'];
  readonly dma = { channels: 12, incrWrite: 5, ring: 6, busy: 24, abort: 0x444, countBits: 32, irq: 11 };
  readonly adc = { page: 0x4004c, request: 36 };
  readonly pllPage = 0x40028;
  readonly adcClock = { page: 0x40008, ctrl: 0x60, units: 8 };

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

  execute(): number {
    const { core } = this.mcu;
    core.waiting &&= !(core.pendingInterrupts & core.enabledInterrupts);
    return core.waiting ? 0 : core.executeInstruction();
  }
}
