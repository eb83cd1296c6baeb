// What is wired to the chip. The sensor itself lives in the judge.

import { Registers } from './bus.js';
import type { Chip } from './chip.js';
import { type Outputs, wireOnChipAdc, wireParallelAdcs, wireSpiAdc } from './converters.js';
import { ask, tell } from './link.js';
import type { Pulses, Settings } from './settings.js';

/** The sensor's inputs lie below this GPIO, and its digital output drives it, or a strobe has it. */
const SENSE = 8;

export function wire(chip: Chip, converter: Settings['converter']): void {
  for (const pin of chip.mcu.gpio.slice(0, SENSE + 1)) {
    pin.addListener(() => {
      if (pin.outputEnable) tell('edge', chip.nowNs, pin.index, Number(pin.outputValue));
    });
  }
  const data = wireConverter(chip, converter);
  chip.inputs = (gpio, ns): number => (gpio === SENSE ? ask('level', ns) : data(ns));
  Object.defineProperty(chip.mcu.gpio[SENSE], 'inputValue', { get: () => chip.input(SENSE) === 1 });
}

export function wireTrigger(chip: Chip, probe: Probe, { gpio, restsHigh, edgesNs }: Pulses): void {
  const others = chip.inputs;
  let passed = 0;
  chip.inputs = (first, ns): number => {
    if (first !== gpio) return others(first, ns);
    while (probe.firstReportNs + (edgesNs[passed] ?? Infinity) <= ns) passed++;
    return (passed + Number(restsHigh)) % 2;
  };
}

function wireConverter(chip: Chip, converter: Settings['converter']): Outputs {
  if (converter.kind === 'parallel') return wireParallelAdcs(chip, converter);
  return converter.kind === 'spi' ? wireSpiAdc(chip, converter) : wireOnChipAdc(chip);
}

/** An ADC that takes one cycle, in a gap among the SIO's registers. */
export function wireInstantAdc(chip: Chip): void {
  const { sio } = chip.mcu;
  const read = sio.readUint32.bind(sio);
  sio.readUint32 = (offset, core): number =>
    offset === 12 ? ask('sample', chip.nowNs, 0, 1) : read(offset, core);
}

/** Passes on what the firmware prints, a line at a time. */
export function printer(chip: Chip): (byte: number) => void {
  let text = '';
  return (byte) => {
    if (byte !== 10) text += String.fromCharCode(byte);
    else {
      ask('text', chip.nowNs, text.trim());
      text = '';
    }
  };
}

/** A peripheral that neither chip has. `probe/src/lib.rs` describes its registers. */
export class Probe extends Registers {
  static readonly PAGE = 0x40180;
  firstReportNs = Infinity;
  private readonly print;
  private readonly scenario;
  private readonly words: number[] = [];

  constructor(
    private readonly chip: Chip,
    scenario: string,
  ) {
    super();
    this.print = printer(chip);
    this.scenario = [...Buffer.from(scenario)];
  }

  readUint32(): number {
    return this.scenario.shift() ?? 0;
  }

  writeUint32(offset: number, value: number): void {
    if (offset === 0) this.print(value);
    else if (offset === 4) this.words.push(value >>> 0);
    else {
      const [name = 0, nameLength = 0, line = 0, length = 0, ...numbers] = this.words.splice(0);
      const { mcu, nowNs, idleNs } = this.chip;
      this.firstReportNs = Math.min(this.firstReportNs, nowNs);
      const letters = Array.from({ length: nameLength }, (_, at) => mcu.readUint8(name + at));
      const values = Array.from({ length }, (_, at) => mcu.readUint16(line + 2 * at));
      ask('report', nowNs, idleNs, String.fromCharCode(...letters), numbers.join(), values.join());
    }
  }
}
