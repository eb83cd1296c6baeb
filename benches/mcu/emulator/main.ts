// Usage, by the judge: main.js SETTINGS
// It runs until the judge hangs up.

import { readFileSync } from 'node:fs';

import * as board from './board.js';
import { Chip } from './chip.js';
import { flush } from './link.js';
import type { Settings } from './settings.js';

/** Firmware that has not finished by then is stuck. */
const LIMIT_NS = 1e9;

const settings = JSON.parse(process.argv[2] ?? '') as Settings;
const model =
  settings.chip === 'rp2040'
    ? new (await import('./rp2040.js')).Rp2040()
    : new (await import('./rp2350.js')).Rp2350();
const chip = new Chip(model, settings.silicon, settings.foreignChannels);
chip.load(readFileSync(settings.elf));
board.wire(chip, settings.converter);
if (settings.chip === 'rp2040') board.wireInstantAdc(chip);
const probe = new board.Probe(chip, settings.scenario);
chip.mcu.peripherals[board.Probe.PAGE] = probe;
if (settings.pulses) board.wireTrigger(chip, probe, settings.pulses);
for (const uart of chip.mcu.uart) uart.onByte = board.printer(chip);

while (chip.nowNs < LIMIT_NS) chip.step();
flush();
console.error(`the firmware is stuck near 0x${model.pc.toString(16)}`);
process.exit(1);
