// The converters. Each gets its codes from the judge, and is as slow as its datasheet allows.

import type { Chip } from './chip.js';
import { ask } from './link.js';
import type { Gpio } from './model.js';
import type { ParallelAdcs, SpiAdc } from './settings.js';

/** The levels from a converter's first data pin up, at a time not long ago. */
export type Outputs = (ns: number) => number;

const [PARALLEL_CLOCK, SPI_PINS] = [9, { select: 9, clock: 10 }];
/** An edge's way out through a pad, and the answer's way in. */
const PADS_NS = 10;
/** More than the rounding of a time. */
const ROUNDING_NS = 1e-3;

function pin(chip: Chip, gpio: number): Gpio {
  const found = chip.mcu.gpio[gpio];
  if (!found) throw new Error(`there is no GPIO ${String(gpio)}`);
  return found;
}

/** Calls `listener` with each new level of a driven pin, but for its first. */
function onEdge(gpio: Gpio, listener: (high: boolean) => void): void {
  let level: boolean | undefined;
  gpio.addListener(() => {
    const was = level;
    level = gpio.outputEnable ? gpio.outputValue : undefined;
    if (was !== undefined && level !== undefined && was !== level) listener(level);
  });
}

function demand(chip: Chip, sinceNs: number, leastNs: number, what: string): void {
  if (chip.nowNs - sinceNs < leastNs - ROUNDING_NS) {
    throw new Error(`at ${String(chip.nowNs)} ns: ${what} is under ${String(leastNs)} ns`);
  }
}

/** An output that is wrong for a time after each change. */
class Settling {
  private last = { ns: -Infinity, value: 0 };
  private before = this.last;

  constructor(private readonly delayNs: number) {}

  change(ns: number, value: number): void {
    [this.before, this.last] = [this.last, { ns, value }];
  }

  readonly at: Outputs = (ns) => {
    const { ns: changedNs, value } = ns < this.last.ns - ROUNDING_NS ? this.before : this.last;
    return ns - changedNs < this.delayNs + PADS_NS - ROUNDING_NS ? ~value : value;
  };
}

export function wireOnChipAdc(chip: Chip): Outputs {
  chip.adc.sample = (input): number => ask('sample', chip.nowNs, input, 1);
  return () => 0;
}

/** Pipelined converters on one clock, whose halves need 45 % of its shortest period. */
export function wireParallelAdcs(chip: Chip, adcs: ParallelAdcs): Outputs {
  const pipeline = new Array<number>(adcs.pipelineDelay).fill(0);
  const outputs = new Settling(adcs.outputDelayNs);
  let [roseNs, changedNs] = [-Infinity, -Infinity];
  chip.reportsDownwards = adcs.holdsAtEdge;
  onEdge(pin(chip, PARALLEL_CLOCK), (high) => {
    demand(chip, changedNs, 0.45 * adcs.periodNs, "the ADC's half");
    changedNs = chip.nowNs;
    if (!high) return;
    demand(chip, roseNs, adcs.periodNs, "the ADC's period");
    roseNs = chip.nowNs;
    pipeline.push(ask('sample', roseNs, 0, adcs.count));
    outputs.change(roseNs, pipeline.shift() ?? 0);
  });
  return outputs.at;
}

/**
 * A converter like the AD7476A (Analog Devices, Rev. F, Table 4), with ones around its code and the
 * judge's 10 bits at the top of it. A frame that is cut short leaves it asleep for the next.
 */
export function wireSpiAdc(chip: Chip, adc: SpiAdc, gpios = SPI_PINS): Outputs {
  const [SELECT_SETUP_NS, QUIET_NS, TAG_BITS] = [10, 86, 10];
  const clocks = adc.leading + adc.bits + adc.trailing;
  const [select, output] = [pin(chip, gpios.select), new Settling(adc.accessNs)];
  let [selectedNs, fellNs, changedNs] = [-Infinity, -Infinity, -Infinity];
  let [code, falls] = [0, 0];
  const show = (): void => {
    const bit = adc.leading + adc.bits - 1 - falls;
    output.change(chip.nowNs, bit >= 0 && bit < adc.bits ? (code >> bit) & 1 : 1);
  };
  onEdge(select, (high) => {
    if (high) return;
    demand(chip, selectedNs, adc.periodNs, "the ADC's period");
    demand(chip, fellNs, QUIET_NS, "the ADC's quiet time");
    selectedNs = chip.nowNs;
    code = falls === clocks ? ask('sample', selectedNs, 0, 1) << (adc.bits - TAG_BITS) : -1;
    falls = 0;
    show();
  });
  onEdge(pin(chip, gpios.clock), (high) => {
    if (select.outputValue) return;
    demand(chip, changedNs, 0.4 * adc.clockNs, "SCLK's half");
    changedNs = chip.nowNs;
    if (high) return;
    demand(chip, selectedNs, SELECT_SETUP_NS, "the time from CS to SCLK");
    demand(chip, fellNs, adc.clockNs, "SCLK's period");
    fellNs = chip.nowNs;
    falls++;
    show();
  });
  return output.at;
}
