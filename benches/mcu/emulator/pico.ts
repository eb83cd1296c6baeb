// A whole Pico or Pico 2 that boots a UF2, with a USB host on its socket.
// Usage, by the judge: pico.js SETTINGS
// It runs until the judge hangs up. `judge/src/instrument/pico.rs` is the other side.

import { existsSync, readFileSync } from 'node:fs';

import { Chip } from './chip.js';
import { wireOnChipAdc, wireSpiAdc } from './converters.js';
import { Flash, ROM_END } from './flash.js';
import { SLOTS_PER_FRAME, UsbHost } from './host.js';
import { ask, askForText, tell } from './link.js';
import type { Settings } from './settings.js';
import { writeUf2 } from './uf2.js';
import { USB_PAGE, UsbController } from './usb.js';

interface PicoSettings extends Pick<Settings, 'chip' | 'silicon' | 'converter'> {
  uf2: string;
  /** The file that keeps the flash while the power is off. */
  flash: string;
  /** The GPIOs that lead to the sensor's inputs, and those that its output and a trigger drive. */
  driven: number[];
  sense: number | null;
  trigger: number;
}

/** What the judge wants of the next frame. */
interface Orders {
  /** In hexadecimal. */
  write: string;
  room: number;
  dtr: boolean;
  reconnect: boolean;
  trigger: boolean;
}

const SLOT_NS = 1e6 / SLOTS_PER_FRAME;
/** The firmware's stack grows down to the start of RAM, and must leave this much of it unused. */
const [STACK_MARGIN, UNWRITTEN] = [4096, 0xa5];

const settings = JSON.parse(process.argv[2] ?? '') as PicoSettings;
const model =
  settings.chip === 'rp2040'
    ? new (await import('./rp2040.js')).Rp2040()
    : new (await import('./rp2350.js')).Rp2350();
const chip = new Chip(model, settings.silicon, 0);
const { mcu } = chip;

const controller = new UsbController(mcu.usbDPRAM, mcu.setInterrupt.bind(mcu, model.usbIrq));
mcu.peripherals[USB_PAGE] = controller;
mcu.usbCtrl.DPRAMUpdated = (): void => undefined;
const host = new UsbHost(controller);
const flash = new Flash(chip, settings.flash, () => ask('flash', chip.nowNs) === 1);

/** A bit for each GPIO that has been an output during this frame. */
let outputs = 0;
let trigger = false;
for (const pin of mcu.gpio) {
  const input = settings.driven.indexOf(pin.index);
  pin.addListener(() => {
    if (!pin.outputEnable) return;
    outputs |= 1 << pin.index;
    if (input >= 0) tell('edge', chip.nowNs, input, Number(pin.outputValue));
  });
}
const { converter } = settings;
const data = converter.kind === 'spi' ? wireSpiAdc(chip, converter) : wireOnChipAdc(chip);
chip.inputs = (gpio, ns): number => {
  if (gpio === settings.trigger) return Number(trigger);
  return gpio === settings.sense ? ask('level', ns) : data(ns);
};

function runUntil(ns: number): void {
  while (chip.nowNs < ns) {
    if (model.pc < ROM_END) flash.intercept();
    chip.step(ns);
  }
}

function endFrame(): void {
  if (mcu.sram.subarray(0, STACK_MARGIN).some((byte) => byte !== UNWRITTEN)) {
    throw new Error('the stack is nearly full');
  }
  const [read, identity] = [host.read(), Buffer.from(host.identity ?? '')].map((it) => it.toString('hex'));
  const answer = askForText('frame', chip.nowNs, outputs, identity ?? '', read ?? '');
  const orders = JSON.parse(answer) as Orders;
  if (orders.reconnect) host.reconnect();
  host.outgoing = Buffer.concat([host.outgoing, Buffer.from(orders.write, 'hex')]);
  [host.room, host.dtr, trigger] = [orders.room, orders.dtr, orders.trigger];
  outputs = mcu.gpio.reduce((all, pin) => all | (Number(pin.outputEnable) << pin.index), 0);
}

if (existsSync(settings.flash)) mcu.flash.set(readFileSync(settings.flash));
writeUf2(readFileSync(settings.uf2), model.rom.family, mcu.flash);
mcu.sram.fill(UNWRITTEN);
await model.bootWithRom();
for (let slot = 1; ; slot++) {
  runUntil(slot * SLOT_NS);
  // Slots that passed while the flash held the core are lost to the device.
  host.slot();
  if (slot % SLOTS_PER_FRAME === 0) endFrame();
}
