// No figure can be trusted unless the PIO keeps time.

import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Chip } from './chip.js';

/** The periods of `set pins, 1 [4]; set pins, 0 [2]`, which takes 8 cycles of the state machine. */
function periodsNs(divider: number): number[] {
  const chip = new Chip();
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
