// Usage, by the judge: main.js ELF SCENARIO PARALLEL_ADCS PIPELINE_DELAY
// It runs until the judge hangs up.

import { readFileSync } from 'node:fs';

import * as board from './board.js';
import { Chip } from './chip.js';
import { flush } from './link.js';

/** Firmware that has not finished by then is stuck. */
const LIMIT_NS = 1e9;

const [elf = '', scenario = '', parallel, delay] = process.argv.slice(2);
const chip = new Chip();
chip.load(readFileSync(elf));
board.wireSensor(chip);
board.wireInstantAdc(chip);
if (Number(parallel) > 0) board.wireParallelAdcs(chip, Number(parallel), Number(delay));
else board.wireOnChipAdc(chip);
chip.mcu.peripherals[board.Probe.PAGE] = new board.Probe(chip, scenario);
for (const uart of chip.mcu.uart) uart.onByte = board.printer(chip);

while (chip.nowNs < LIMIT_NS) chip.step();
flush();
console.error(`the firmware is stuck near 0x${chip.mcu.core.PC.toString(16)}`);
process.exit(1);
