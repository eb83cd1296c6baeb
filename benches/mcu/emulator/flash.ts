// The flash chip, behind the boot ROM's routines. Neither emulator has the serial link that those use,
// so the ROM's lookup hands out addresses at which this file does their work.

import { writeFileSync } from 'node:fs';

import type { Chip } from './chip.js';

/** What a Pico has. */
const BYTES = 2 << 20;
const [SECTOR, PAGE] = [4096, 256];
/** Typical times of the W25Q16JV, which is on a Pico. */
const [ERASE_NS, PROGRAM_NS] = [45e6, 0.4e6];
/** Connect, leave XIP, flush the cache, enter XIP, erase, program. */
const ROUTINES = ['IF', 'EX', 'FC', 'CX', 'RE', 'RP'];
/** Where they seem to be: past the end of both ROMs. */
const FIRST_ROUTINE = 0x8000;
export const ROM_END = FIRST_ROUTINE + 2 * ROUTINES.length;
const [LR, PC] = [14, 15];

export class Flash {
  /**
   * @param file Gets the contents after each change.
   * @param hasPower Says whether the power lasts to the end of the next sector or page.
   */
  constructor(
    private readonly chip: Chip,
    private readonly file: string,
    private readonly hasPower: () => boolean,
  ) {}

  /** Call it when the core is about to run an instruction under `ROM_END`. */
  intercept(): void {
    const { model, mcu } = this.chip;
    const { registers, rom, pc } = model;
    if (pc === (mcu.readUint16(rom.lookupPointer) & ~1)) {
      const code = registers[rom.codeRegister] ?? 0;
      const index = ROUTINES.indexOf(String.fromCharCode(code & 0xff, code >> 8));
      if (index < 0) return;
      registers[0] = FIRST_ROUTINE + 2 * index + 1;
    } else if (pc >= FIRST_ROUTINE) {
      const [routine, [start = 0, second = 0, third = 0]] = [ROUTINES[(pc - FIRST_ROUTINE) / 2], registers];
      const programmed = (at: number): number => (mcu.flash[at] ?? 0) & mcu.readUint8(second + at - start);
      if (routine === 'RE') this.change(start, second, SECTOR, ERASE_NS, () => 0xff);
      if (routine === 'RP') this.change(start, third, PAGE, PROGRAM_NS, programmed);
    } else return;
    registers[PC] = (registers[LR] ?? 0) & ~1;
  }

  private change(start: number, length: number, unit: number, ns: number, value: (at: number) => number): void {
    const { flash } = this.chip.mcu;
    if (start % unit !== 0 || length % unit !== 0 || start + length > BYTES) {
      throw new Error(`the flash cannot change ${String(length)} bytes at 0x${start.toString(16)}`);
    }
    let isCut = false;
    for (let first = start; first < start + length && !isCut; first += unit) {
      isCut = !this.hasPower();
      // A cut leaves every other bit as it was.
      const stale = isCut ? 0x55 : 0;
      for (let at = first; at < first + unit; at++) flash[at] = ((flash[at] ?? 0) & stale) | (value(at) & ~stale);
      this.chip.passUntil(this.chip.nowNs + ns);
    }
    writeFileSync(this.file, flash.subarray(0, BYTES));
    if (isCut) process.exit(0);
  }
}
