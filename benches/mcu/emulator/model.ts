// What `Chip` needs of an emulator.

import type { Bus } from './bus.js';
import type { DmaLayout } from './dma.js';

export interface Gpio {
  readonly index: number;
  readonly outputEnable: boolean;
  readonly outputValue: boolean;
  readonly inputEnable: boolean;
  addListener(listener: () => void): unknown;
  checkForUpdates(): void;
}

export interface Peripheral {
  readUint32(offset: number): number;
  writeUint32(offset: number, value: number): void;
}

/** The chip as rp2040js and rp2350js both have it. */
export interface Mcu extends Bus {
  readonly flash: Uint8Array;
  readonly gpio: Gpio[];
  readonly uart: { onByte?: (byte: number) => void }[];
  readonly pio: unknown[];
  readonly peripherals: Record<number, Peripheral>;
  readonly sio: { readUint32(offset: number, core: number): number };
  readonly clock: { readonly nanos: number; tick(ns: number): void };
  setInterrupt(irq: number, level: boolean): void;
}

/** One of the two chips, mended. Peripherals go by the page of their registers. */
export interface Model {
  readonly mcu: Mcu;
  readonly dma: DmaLayout & { irq: number };
  readonly adc: { page: number; request: number };
  readonly pllPage: number;
  /** The ADC's CTRL among the clocks, and the bit where its DIV has its units. */
  readonly adcClock: { page: number; ctrl: number; units: number };
  readonly pc: number;
  /** Begins the program that is in flash. */
  boot(): void;
  /** Runs an instruction and returns its cycles; or 0, if the core sleeps. */
  execute(): number;
}
