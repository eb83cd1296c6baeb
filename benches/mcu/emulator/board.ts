// What is wired to the chip. The sensor itself lives in the judge.

import { BasePeripheral } from 'rp2040js';

import { CYCLE_NS, type Chip } from './chip.js';
import { ask, tell } from './link.js';

/** The sensor's inputs lie below this GPIO, and its digital output drives it. */
const SENSE = 8;
const ADC_CLOCK = 9;
const ADC_DATA = 10;
/** Inputs pass two flip-flops. */
const SYNCHRONISER_NS = 2 * CYCLE_NS;

export function wireSensor(chip: Chip): void {
  for (const pin of chip.mcu.gpio.slice(0, SENSE)) {
    pin.addListener(() => {
      if (pin.outputEnable) tell('edge', chip.nowNs, pin.index, Number(pin.outputValue));
    });
  }
  const get = (): boolean => ask('level', chip.nowNs - SYNCHRONISER_NS) === 1;
  Object.defineProperty(chip.mcu.gpio[SENSE], 'inputValue', { get });
}

/** The on-chip ADC samples as it starts. If the judge gives no code, it misses that start. */
export function wireOnChipAdc(chip: Chip): void {
  const { adc } = chip.mcu;
  const convert = adc.onADCRead;
  adc.onADCRead = (channel): void => {
    const code = ask('sample', chip.nowNs, channel, 1);
    adc.channelValues[channel] = code;
    if (code < 0) adc.busy = false;
    else convert(channel);
  };
}

/** An ADC that takes one cycle, in a gap among the SIO's registers. */
export function wireInstantAdc(chip: Chip): void {
  const { sio } = chip.mcu;
  const read = sio.readUint32.bind(sio);
  sio.readUint32 = (offset): number =>
    offset === 12 ? ask('sample', chip.nowNs, 0, 1) : read(offset);
}

/** Pipelined converters of 20 MS/s on one clock, whose data are wrong for 25 ns after each edge. */
export function wireParallelAdcs(chip: Chip, count: number, delay: number): void {
  const [PERIOD_NS, HALF_NS, OUTPUT_NS] = [50, 23, 25];
  const pipeline = new Array<number>(delay + 2).fill(0);
  let [roseNs, changedNs] = [-Infinity, -Infinity];
  const clock = chip.mcu.gpio[ADC_CLOCK];
  clock?.addListener(() => {
    const { nowNs } = chip;
    if (nowNs - changedNs < HALF_NS || (clock.outputValue && nowNs - roseNs < PERIOD_NS)) {
      throw new Error(`at ${String(nowNs)} ns: the parallel ADC is clocked too fast`);
    }
    changedNs = nowNs;
    if (!clock.outputValue) return;
    roseNs = nowNs;
    pipeline.shift();
    pipeline.push(ask('sample', nowNs, 0, count));
  });
  const get = (): number => {
    const [before = 0, after = 0] = pipeline;
    const sinceNs = chip.nowNs - SYNCHRONISER_NS - roseNs;
    return (sinceNs < 0 ? before : sinceNs < OUTPUT_NS ? ~after : after) << ADC_DATA;
  };
  Object.defineProperty(chip.mcu, 'gpioValues', { get });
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

/** A peripheral that no RP2040 has. `firmware/src/probe.rs` describes its registers. */
export class Probe extends BasePeripheral {
  static readonly PAGE = 0x40070;
  private readonly print;
  private readonly scenario;
  private readonly words: number[] = [];

  constructor(
    private readonly chip: Chip,
    scenario: string,
  ) {
    super(chip.mcu, 'PROBE');
    this.print = printer(chip);
    this.scenario = [...Buffer.from(scenario)];
  }

  override readUint32(): number {
    return this.scenario.shift() ?? 0;
  }

  override writeUint32(offset: number, value: number): void {
    if (offset === 0) this.print(value);
    else if (offset === 4) this.words.push(value >>> 0);
    else {
      const [name = 0, nameLength = 0, line = 0, length = 0, ...numbers] = this.words.splice(0);
      const { mcu, nowNs, idleNs } = this.chip;
      const letters = Array.from({ length: nameLength }, (_, at) => mcu.readUint8(name + at));
      const values = Array.from({ length }, (_, at) => mcu.readUint16(line + 2 * at));
      ask('report', nowNs, idleNs, String.fromCharCode(...letters), numbers.join(), values.join());
    }
  }
}
