// An RP2040 or RP2350: an emulator's core and bus, with a PIO, a DMA and an ADC that keep time.

import { Adc } from './adc.js';
import { field } from './bus.js';
import { Dma } from './dma.js';
import type { Mcu, Model } from './model.js';
import { Pio } from './pio.js';
import type { Silicon } from './settings.js';

const FLASH = 0x1000_0000;
const [DMA_PAGE, PIO_PAGE, PIO_PAGES] = [0x50000, 0x50200, 0x100];
const [CRYSTAL_HZ, USB_HZ] = [12e6, 48e6];
const [PLL_CS, PLL_FBDIV, PLL_PRIM] = [0x0, 0x8, 0xc];
/** The FIFOs of a PIO block. */
const FIFOS = 8;

export class Chip {
  readonly mcu: Mcu;
  readonly adc: Adc;
  /** The levels from a GPIO up, at a time. */
  inputs: (gpio: number, ns: number) => number = () => 0;
  /** Whether, of two GPIOs that change in one cycle, the higher is heard of first. */
  reportsDownwards = false;
  nowNs = 0;
  /** How long the core has slept. */
  idleNs = 0;
  private readonly pios: Pio[];
  private readonly dma: Dma;
  private cycleNs = 8;
  /** When the system clock last changed, and its cycles since. */
  private sinceNs = 0;
  private cycles = 0;

  constructor(
    readonly model: Model,
    silicon: Silicon,
    foreignChannels: number,
  ) {
    const mcu = (this.mcu = model.mcu);
    this.adc = new Adc(() => this.nowNs, silicon.sampleDelayNs, silicon.awaitsAdcClock);
    const surroundings = {
      input: this.input.bind(this),
      gpiosChanged: this.report.bind(this),
      fifoChanged: (): void => {
        this.dma.rouse();
      },
    };
    this.pios = mcu.pio.map(() => new Pio(surroundings));
    const requests = (source: number): number =>
      source === model.adc.request
        ? this.adc.requests
        : (this.pios[Math.floor(source / FIFOS)]?.requests(source % FIFOS) ?? 0);
    const interrupt = mcu.setInterrupt.bind(mcu, model.dma.irq);
    this.dma = new Dma(mcu, model.dma, silicon.dmaLatency, requests, interrupt, foreignChannels);

    mcu.peripherals[DMA_PAGE] = this.dma;
    mcu.peripherals[model.adc.page] = this.adc;
    this.pios.forEach((pio, index) => {
      mcu.pio[index] = mcu.peripherals[PIO_PAGE + index * PIO_PAGES] = pio;
    });
    this.followClocks(silicon.adcClockFactor);
  }

  /** What a state machine or the core sees of the GPIOs from one up, two flip-flops later. */
  input(gpio: number): number {
    if (!this.mcu.gpio[gpio]?.inputEnable) return 0;
    return this.inputs(gpio, this.nowNs - 2 * this.cycleNs);
  }

  /** Puts an ELF file into flash, and boots. */
  load(elf: Buffer): void {
    const [table, size, count] = [elf.readUInt32LE(28), elf.readUInt16LE(42), elf.readUInt16LE(44)];
    for (let index = 0; index < count; index++) {
      const word = (at: number): number => elf.readUInt32LE(table + index * size + 4 * at);
      const [type, offset, address, length] = [word(0), word(1), word(3), word(4)];
      if (type === 1 && length > 0) {
        this.mcu.flash.set(elf.subarray(offset, offset + length), address - FLASH);
      }
    }
    this.model.boot();
  }

  /** Runs one instruction, or sleeps for a little: if nothing moves, up to `wakeNs` or an alarm. */
  step(wakeNs = 0): void {
    const [cycles, beforeNs] = [this.model.execute(), this.nowNs];
    if (cycles === 0 && wakeNs > 0 && this.isStill) {
      this.passUntil(Math.min(wakeNs, beforeNs + (this.mcu.clock.nanosToNextAlarm || Infinity)));
    } else this.pass(cycles || 1);
    if (cycles === 0) this.idleNs += this.nowNs - beforeNs;
  }

  private get isStill(): boolean {
    return this.dma.isIdle && this.adc.dueNs === Infinity && !this.pios.some((pio) => pio.isRunning);
  }

  /** Lets at least one cycle pass for all but the core. */
  passUntil(ns: number): void {
    const cycles = Math.max(1, Math.ceil((ns - this.nowNs) / this.cycleNs));
    const skipped = this.isStill ? cycles - 1 : 0;
    this.cycles += skipped;
    this.pass(cycles - skipped);
  }

  /** Lets cycles pass for all but the core. */
  pass(cycles: number): void {
    for (let cycle = 0; cycle < cycles; cycle++) {
      for (const pio of this.pios) if (pio.isRunning) pio.tick();
      this.dma.tick();
      this.nowNs = this.sinceNs + ++this.cycles * this.cycleNs;
      if (this.adc.dueNs <= this.nowNs) {
        this.adc.advance();
        this.dma.rouse();
      }
    }
    this.mcu.clock.tick(this.nowNs - this.mcu.clock.nanos);
  }

  private report(gpios: number): void {
    for (let left = gpios; left !== 0; ) {
      const gpio = 31 - Math.clz32(this.reportsDownwards ? left : left & -left);
      this.mcu.gpio[gpio]?.checkForUpdates();
      left &= ~(1 << gpio);
    }
  }

  /** The system clock follows its PLL, and the ADC's follows its source and its divider. */
  private followClocks(adcClockFactor: number): void {
    const { pllPage, adcClock } = this.model;
    this.watch(pllPage, (offset, written) => {
      if (offset !== PLL_PRIM) return;
      const vcoHz = (CRYSTAL_HZ / field(written(PLL_CS), 0, 6)) * written(PLL_FBDIV);
      const divider = field(written(PLL_PRIM), 16, 3) * field(written(PLL_PRIM), 12, 3);
      this.cycleNs = (1e9 * divider) / vcoHz;
      [this.sinceNs, this.cycles] = [this.nowNs, 0];
    });
    this.watch(adcClock.page, (_, written) => {
      const sourceHz = field(written(adcClock.ctrl), 5, 3) === 1 ? 1e9 / this.cycleNs : USB_HZ;
      const divider = field(written(adcClock.ctrl + 4), adcClock.units, 4) || 1;
      this.adc.clockHz = (adcClockFactor * sourceHz) / divider;
    });
  }

  /** Calls `listener` after each write to a page, with a way to see what was last written. */
  private watch(
    page: number,
    listener: (offset: number, written: (offset: number) => number) => void,
  ): void {
    const [peripheral, values] = [this.mcu.peripherals[page], new Map<number, number>()];
    if (!peripheral) throw new Error(`nothing is mapped at page 0x${page.toString(16)}`);
    const write = peripheral.writeUint32.bind(peripheral);
    peripheral.writeUint32 = (offset, value): void => {
      write(offset, value);
      values.set(offset, value);
      listener(offset, (at) => values.get(at) ?? 0);
    };
  }
}
