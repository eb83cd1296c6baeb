// The Cortex-M33's moves of 64-bit floats, which rp2350js lacks or takes for 32-bit ones. Its copy
// between registers also changes half of such a float, if that looks like a signalling NaN.
// Encodings: Armv7-M Architecture Reference Manual, sections A6.5 and A6.7.

import { field } from './bus.js';

const PC = 15;

export interface Machine {
  /** R0 to R15. R15 holds the address of the instruction. */
  core: Uint32Array;
  /** The bits of S0 to S31. Dn is S2n and S2n+1. */
  floats: Uint32Array;
  read: (address: number) => number;
  write: (address: number, word: number) => void;
}

/** What the instruction with these halves does, if it is such a move. */
export function floatMove(first: number, second: number): ((machine: Machine) => void) | null {
  const [d, m] = [field(second, 12, 4), field(second, 0, 4)];
  if ((first & 0xffbf) === 0xeeb0 && (second & 0x0fd0) === 0x0a40) {
    return ({ floats }): void => {
      floats[2 * d + field(first, 6, 1)] = floats[2 * m + field(second, 5, 1)] ?? 0;
    };
  }
  if ((first & 0xfe00) !== 0xec00 || field(second, 8, 4) !== 0xb) return null;
  const [n, isLoad] = [field(first, 0, 4), field(first, 4, 1) === 1];
  if ((first & 0xffe0) === 0xec40) {
    return ({ core, floats }): void => {
      [d, n].forEach((register, half) => {
        if (isLoad) core[register] = floats[2 * m + half] ?? 0;
        else floats[2 * m + half] = core[register] ?? 0;
      });
    };
  }
  const [indexes, adds, writesBack] = [8, 7, 5].map((bit) => field(first, bit, 1) === 1);
  const count = field(second, 0, 8);
  return ({ core, floats, read, write }): void => {
    const base = n === PC ? ((core[PC] ?? 0) + 4) & ~3 : (core[n] ?? 0);
    const moved = base + (adds ? 4 : -4) * count;
    const words = indexes && !writesBack ? 2 : count;
    for (let word = 0; word < words; word++) {
      const address = ((indexes ? moved : base) + 4 * word) >>> 0;
      if (isLoad) floats[2 * d + word] = read(address);
      else write(address, floats[2 * d + word] ?? 0);
    }
    if (writesBack) core[n] = moved;
  };
}
