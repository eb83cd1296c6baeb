// No figure can be trusted unless the PIO, the DMA and the ADC keep time.

import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Chip } from './chip.js';
import { Rp2040 } from './rp2040.js';

function rp2040(dmaLatency = 4): Chip {
  const silicon = {
    dmaLatency: [dmaLatency, dmaLatency] as const,
    sampleDelayNs: [0, 0] as const,
    awaitsAdcClock: false,
    adcClockFactor: 1,
  };
  return new Chip(new Rp2040(), silicon, 0);
}

/** The periods of `set pins, 1 [4]; set pins, 0 [2]`, which takes 8 cycles of the state machine. */
function periodsNs(divider: number): number[] {
  const chip = rp2040();
  const [PIO0, GPIO0_CTRL] = [0x5020_0000, 0x4001_4004];
  chip.mcu.writeUint32(GPIO0_CTRL, 6);
  const settings: [number, number][] = [
    [0x048, 0xe401],
    [0x04c, 0xe200],
    [0x0c8, divider * 0x10000],
    [0x0cc, 1 << 12], // Wraps after two instructions.
    [0x0dc, 1 << 26], // `set` drives GPIO 0.
    [0x0d8, 0xe081], // set pindirs, 1
    [0x000, 1],
  ];
  for (const [offset, value] of settings) chip.mcu.writeUint32(PIO0 + offset, value);

  const rises: number[] = [];
  const pin = chip.mcu.gpio[0];
  pin?.addListener(() => pin.outputValue && rises.push(chip.nowNs));
  chip.pass(1000);
  return [...new Set(rises.slice(1).map((rise, index) => rise - (rises[index] ?? 0)))];
}

await test('delays are honoured', () => {
  assert.deepEqual(periodsNs(1), [64]);
});

await test('the clock divider is honoured', () => {
  assert.deepEqual(periodsNs(3), [192]);
  assert.deepEqual(periodsNs(2.5), [160]);
});

await test("a transfer lands after the DMA's latency", () => {
  const [CHANNEL, FROM, TO, UNPACED_WORDS] = [0x5000_0000, 0x2000_0000, 0x2000_0004, 0x1f_8009];
  const chip = rp2040(12);
  chip.mcu.writeUint32(FROM, 7);
  [FROM, TO, 1, UNPACED_WORDS].forEach((value, index) => {
    chip.mcu.writeUint32(CHANNEL + 4 * index, value);
  });
  chip.pass(12);
  assert.equal(chip.mcu.readUint32(TO), 0);
  chip.pass(1);
  assert.equal(chip.mcu.readUint32(TO), 7);
});

await test('the ADC runs at 96 clocks, and needs 97 between single starts', () => {
  const [CS, START_ONCE, START_MANY] = [0x4004_c000, 0b101, 0b1001];
  const samplesNs = (start: number, cyclesApart: number): number[] => {
    const [chip, times] = [rp2040(), [] as number[]];
    chip.adc.sample = (): number => times.push(chip.nowNs);
    for (let turn = 0; turn < 2; turn++) {
      chip.mcu.writeUint32(CS, start);
      chip.pass(cyclesApart);
    }
    return times;
  };
  assert.deepEqual(samplesNs(START_ONCE, 252), [0]);
  assert.deepEqual(samplesNs(START_ONCE, 253), [0, 2024]);
  assert.deepEqual(samplesNs(START_MANY, 250), [0, 2000, 4000]);
});
