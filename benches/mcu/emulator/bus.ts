// What the peripherals in this folder have in common.

/** The system bus, as the DMA sees it. */
export interface Bus {
  readUint8(address: number): number;
  readUint16(address: number): number;
  readUint32(address: number): number;
  writeUint8(address: number, value: number): void;
  writeUint16(address: number, value: number): void;
  writeUint32(address: number, value: number): void;
}

/** A block of registers, which both emulators can map. */
export abstract class Registers {
  abstract readUint32(offset: number): number;
  abstract writeUint32(offset: number, value: number): void;

  /** A write to one of the aliases that flip, set or clear bits. */
  writeUint32Atomic(offset: number, value: number, alias: number): void {
    const old = alias === 0 ? 0 : this.readUint32(offset);
    this.writeUint32(offset, ([value, old ^ value, old | value, old & ~value][alias] ?? 0) >>> 0);
  }
}

/** Registers that read as they were written, with the bits that `status` adds. */
export class Storage extends Registers {
  private readonly values = new Map<number, number>();

  constructor(private readonly status: (offset: number, stored: Storage) => number) {
    super();
  }

  stored(offset: number): number {
    return this.values.get(offset) ?? 0;
  }

  readUint32(offset: number): number {
    return (this.stored(offset) | this.status(offset, this)) >>> 0;
  }

  writeUint32(offset: number, value: number): void {
    this.values.set(offset, value);
  }
}

export function field(word: number, lowest: number, bits: number): number {
  return (word >>> lowest) & ((1 << bits) - 1);
}

/** The least and the most that something can be. */
export type Range = readonly [number, number];

/** Whole numbers from a range: each end half as often as all the rest. They repeat in every run. */
export function draws([least, most]: Range): () => number {
  let state = 1;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    const share = Math.min(1, Math.max(0, 2 * (state / 2 ** 32) - 0.5));
    return least + Math.round(share * (most - least));
  };
}
