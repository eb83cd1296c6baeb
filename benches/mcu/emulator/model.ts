// What `Chip` needs of an emulator.

import type { Bus } from './bus.js';
import type { DmaLayout } from './dma.js';

export interface Gpio {
  readonly index: number;
  readonly outputEnable: boolean;
  readonly outputValue: boolean;
  readonly inputEnable: boolean;
  readonly pullupEnabled: boolean;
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
  readonly sram: Uint8Array;
  readonly usbDPRAM: Uint8Array;
  readonly usbCtrl: { DPRAMUpdated(offset: number, value: number): void };
  readonly gpio: Gpio[];
  readonly uart: { onByte?: (byte: number) => void }[];
  readonly pio: unknown[];
  readonly peripherals: Record<number, Peripheral>;
  readonly sio: { readUint32(offset: number, core: number): number };
  readonly clock: { readonly nanos: number; readonly nanosToNextAlarm: number; tick(ns: number): void };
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
  readonly usbIrq: number;
  /** The UF2 family that the boot ROM takes, where it points to its lookup, and what that is given. */
  readonly rom: { family: number; lookupPointer: number; codeRegister: number };
  readonly registers: Uint32Array;
  readonly pc: number;
  /** Begins the program that is in flash. */
  boot(): void;
  /** The same for a program that calls the boot ROM, and asks for the board's unique id. */
  bootWithRom(): Promise<void> | void;
  /** Runs an instruction and returns its cycles; or 0, if the core sleeps. */
  execute(): number;
}
