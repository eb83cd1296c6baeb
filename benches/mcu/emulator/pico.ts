// A whole Pico or Pico 2 that boots a UF2, with a USB host on its socket.
// Usage, by the judge: pico.js SETTINGS
// It runs until the judge hangs up. `judge/src/instrument/pico.rs` is the other side.

import { existsSync, readFileSync } from 'node:fs';

import { Chip } from './chip.js';
import { wireOnChipAdc, wireSpiAdc } from './converters.js';
import { Flash, ROM_END } from './flash.js';
import { FRAME_NS, UsbHost } from './host.js';
import { ask, askForText, tell } from './link.js';
import type { Settings } from './settings.js';
import { writeUf2 } from './uf2.js';
import { USB_PAGE, UsbController } from './usb.js';

interface PicoSettings extends Pick<Settings, 'chip' | 'silicon' | 'converter'> {
  uf2: string;
  /** The file that keeps the flash while the power is off. */
  flash: string;
  /** The GPIOs that the sensor's digital output and a trigger drive. */
  proof: number;
  trigger: number;
}

/** What the judge wants of the next frame. */
interface Orders {
  write: number[];
  room: number;
  dtr: boolean;
  reconnect: boolean;
  trigger: boolean;
}

/** Where the instrument expects an SPI converter. */
const SPI_PINS = { select: 17, clock: 18 };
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

let trigger = false;
for (const pin of mcu.gpio) {
  let told = 'pulled 0';
  pin.addListener(() => {
    const [how, isHigh] = pin.outputEnable ? ['driven', pin.outputValue] : ['pulled', pin.pullupEnabled];
    const state = `${how} ${isHigh ? '1' : '0'}`;
    if (state !== told) tell('edge', chip.nowNs, pin.index, (told = state));
  });
}
const { converter } = settings;
const data = converter.kind === 'spi' ? wireSpiAdc(chip, converter, SPI_PINS) : wireOnChipAdc(chip);
chip.inputs = (gpio, ns): number => {
  if (gpio === settings.trigger) return Number(trigger);
  return gpio === settings.proof ? ask('level', ns) : data(ns);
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
  const answer = askForText('frame', chip.nowNs, JSON.stringify([...host.read()]), host.identity ?? '');
  const orders = JSON.parse(answer) as Orders;
  if (orders.reconnect) host.reconnect();
  host.outgoing = Buffer.concat([host.outgoing, Buffer.from(orders.write)]);
  [host.room, host.dtr, trigger] = [orders.room, orders.dtr, orders.trigger];
}

if (existsSync(settings.flash)) mcu.flash.set(readFileSync(settings.flash));
writeUf2(readFileSync(settings.uf2), model.rom.family, mcu.flash);
mcu.sram.fill(UNWRITTEN);
await model.bootWithRom();
for (let endNs = FRAME_NS; ; endNs += FRAME_NS) {
  while (host.dueNs < endNs) {
    runUntil(host.dueNs);
    host.proceed();
  }
  runUntil(endNs);
  endFrame();
}
