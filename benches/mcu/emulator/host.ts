// A full-speed USB host with a driver for serial ports, after USB 2.0, chapter 9, and CDC PSTN 1.2.

import { Pipe, type UsbController } from './usb.js';

/** A frame of 1 ms has room for this many bulk packets of 64 bytes: USB 2.0, table 5-9. */
export const SLOTS_PER_FRAME = 19;
const [PACKET, TRANSFER_PACKETS] = [64, 64];
/** How long the host waits after a reset, and at most for a packet of a control transfer. */
const [RECOVERY_SLOTS, PATIENCE_SLOTS] = [10 * SLOTS_PER_FRAME, 500 * SLOTS_PER_FRAME];

const [TO_DEVICE, FROM_DEVICE, TO_CLASS] = [0x00, 0x80, 0x21];
const [SET_ADDRESS, GET_DESCRIPTOR, SET_CONFIGURATION] = [5, 6, 9];
const [SET_LINE_CODING, SET_CONTROL_LINE_STATE] = [0x20, 0x22];
const [DEVICE, CONFIGURATION, STRING, ENDPOINT] = [1, 2, 3, 5];
const [ADDRESS, BULK, ENGLISH] = [7, 2, 0x409];
/** 9600 baud, one stop bit, no parity, 8 bits. */
const LINE_CODING = Buffer.from([0x80, 0x25, 0, 0, 0, 0, 8]);

/** Work that takes slots: it yields at the end of each. */
type Transfer<T = void> = Generator<undefined, T>;

export class UsbHost {
  /** The ids and strings of the device, once it is configured. */
  identity: string | undefined;
  /** What the program has written, and the device not yet taken. */
  outgoing = Buffer.alloc(0);
  /** How many more bytes the program will read. */
  room = 0;
  /** The level that the program wants for DTR. */
  dtr = false;
  private delivered: Buffer[] = [];
  /** As in a real host, packets reach the program only when a transfer is full, or a short one ends it. */
  private transfer: Buffer[] = [];
  private work = this.serve();

  constructor(private readonly device: UsbController) {}

  /** Makes one transaction. */
  slot(): void {
    this.work.next();
  }

  /** Resets the bus and finds the device anew, as after the host's restart. */
  reconnect(): void {
    [this.identity, this.outgoing, this.transfer] = [undefined, Buffer.alloc(0), []];
    this.work = this.serve();
  }

  /** What has reached the program since the last call. */
  read(): Buffer {
    return Buffer.concat(this.delivered.splice(0));
  }

  private *serve(): Transfer {
    const [input, output] = yield* this.enumerate();
    for (let dtr = false; ; yield) {
      if (dtr !== this.dtr) {
        dtr = this.dtr;
        yield* this.request(TO_CLASS, SET_CONTROL_LINE_STATE, Number(dtr));
      }
      if (this.outgoing.length > 0 && this.device.give(output, this.outgoing.subarray(0, PACKET))) {
        this.outgoing = this.outgoing.subarray(PACKET);
        continue;
      }
      const packet = this.room > 0 ? this.device.take(input) : undefined;
      if (!packet) continue;
      this.room -= packet.length;
      this.transfer.push(packet);
      if (packet.length < PACKET || this.transfer.length === TRANSFER_PACKETS) {
        this.delivered.push(...this.transfer.splice(0));
      }
    }
  }

  /** Returns the bulk pipes. */
  private *enumerate(): Transfer<[Pipe, Pipe]> {
    while (!this.device.isAttached) yield;
    this.device.resetBus();
    for (let slot = 0; slot < RECOVERY_SLOTS; slot++) yield;
    yield* this.request(TO_DEVICE, SET_ADDRESS, ADDRESS);
    const device = yield* this.descriptor(DEVICE, 0);
    if (this.device.address !== ADDRESS) throw new Error('the USB device has not taken its address');
    const words = [8, 10].map((at) => device.readUInt16LE(at).toString(16).padStart(4, '0'));
    for (const index of device.subarray(14, 17)) {
      words.push((yield* this.descriptor(STRING, index)).toString('utf16le', 2));
    }

    const addresses = [];
    let rest = yield* this.descriptor(CONFIGURATION, 0);
    for (; rest.length > 0; rest = rest.subarray(rest.readUInt8(0))) {
      if (rest[1] === ENDPOINT && rest[3] === BULK) addresses.push(rest.readUInt8(2));
    }
    const [output, input] = addresses.sort((a, b) => a - b);
    if (output === undefined || input === undefined) throw new Error('the USB device is no serial port');
    yield* this.request(TO_DEVICE, SET_CONFIGURATION, 1);
    yield* this.request(TO_CLASS, SET_LINE_CODING, 0, LINE_CODING);
    this.identity = words.join(':');
    return [new Pipe(input - FROM_DEVICE, 'in'), new Pipe(output, 'out')];
  }

  private *descriptor(type: number, index: number): Transfer<Buffer> {
    const language = type === STRING ? ENGLISH : 0;
    const [input, output] = yield* this.setup(FROM_DEVICE, GET_DESCRIPTOR, (type << 8) | index, language, 255);
    const packets = [];
    do packets.push(yield* this.retry(() => this.device.take(input)));
    while (packets.at(-1)?.length === PACKET);
    yield* this.retry(() => this.device.give(output, Buffer.alloc(0)));
    return Buffer.concat(packets);
  }

  private *request(type: number, request: number, value: number, data?: Buffer): Transfer {
    const [input, output] = yield* this.setup(type, request, value, 0, data?.length ?? 0);
    if (data) yield* this.retry(() => this.device.give(output, data));
    yield* this.retry(() => this.device.take(input));
  }

  private *setup(type: number, request: number, ...words: number[]): Transfer<[Pipe, Pipe]> {
    const packet = Buffer.from([type, request, 0, 0, 0, 0, 0, 0]);
    words.forEach((word, index) => packet.writeUInt16LE(word, 2 + 2 * index));
    yield;
    this.device.setup(packet);
    yield;
    const [input, output] = [new Pipe(0, 'in'), new Pipe(0, 'out')];
    input.toggle = output.toggle = 1;
    return [input, output];
  }

  private *retry<T>(transaction: () => T | false | undefined): Transfer<T> {
    for (let slot = 0; slot < PATIENCE_SLOTS; slot++) {
      yield;
      const result = transaction();
      if (result) return result;
    }
    throw new Error('the USB device does not answer a control transfer');
  }
}
