// A full-speed USB host with a driver for serial ports, after USB 2.0, chapter 9, and CDC PSTN 1.2.

import { Pipe, type UsbController } from './usb.js';

export const FRAME_NS = 1e6;
/** The bytes that a frame has time for, and those that a transaction adds to its data: USB 2.0, table 5-9. */
const [FRAME, OVERHEAD] = [1500, 13];
const [PACKET, TRANSFER_PACKETS] = [64, 64];
/** How long the host waits after a reset, and at most for a packet of a control transfer. */
const [RECOVERY, PATIENCE] = [10 * FRAME, 500 * FRAME];

const [TO_DEVICE, FROM_DEVICE, TO_CLASS] = [0x00, 0x80, 0x21];
const [SET_ADDRESS, GET_DESCRIPTOR, SET_CONFIGURATION] = [5, 6, 9];
const [SET_LINE_CODING, SET_CONTROL_LINE_STATE] = [0x20, 0x22];
const [DEVICE, CONFIGURATION, STRING, ENDPOINT] = [1, 2, 3, 5];
const [ADDRESS, BULK, ENGLISH] = [7, 2, 0x409];
/** 9600 baud, one stop bit, no parity, 8 bits. */
const LINE_CODING = Buffer.from([0x80, 0x25, 0, 0, 0, 0, 8]);

/** Work that takes time on the bus. It yields how many bytes' worth. */
type Transfer<T = void> = Generator<number, T>;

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
  /** The bus's time, in bytes. */
  private now = 0;

  constructor(private readonly device: UsbController) {}

  /** When it must next `proceed`. */
  get dueNs(): number {
    return (this.now / FRAME) * FRAME_NS;
  }

  proceed(): void {
    this.now += this.work.next().value;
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

  private *serve(): Transfer<never> {
    const [input, output] = yield* this.enumerate();
    for (let dtr = false; ; ) {
      if (dtr !== this.dtr) {
        dtr = this.dtr;
        yield* this.request(TO_CLASS, SET_CONTROL_LINE_STATE, Number(dtr));
      }
      const next = this.outgoing.subarray(0, PACKET);
      if (next.length > 0 && (yield* this.send(output, next))) this.outgoing = this.outgoing.subarray(next.length);
      if (this.room <= 0) yield PACKET;
      const packet = this.room > 0 && (yield* this.receive(input));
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
    while (!this.device.isAttached) yield FRAME;
    this.device.resetBus();
    yield RECOVERY;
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
    do packets.push(yield* this.retry(() => this.receive(input)));
    while (packets.at(-1)?.length === PACKET);
    yield* this.retry(() => this.send(output, Buffer.alloc(0)));
    return Buffer.concat(packets);
  }

  private *request(type: number, request: number, value: number, data?: Buffer): Transfer {
    const [input, output] = yield* this.setup(type, request, value, 0, data?.length ?? 0);
    if (data) yield* this.retry(() => this.send(output, data));
    yield* this.retry(() => this.receive(input));
  }

  private *setup(type: number, request: number, ...words: number[]): Transfer<[Pipe, Pipe]> {
    const packet = Buffer.from([type, request, 0, 0, 0, 0, 0, 0]);
    words.forEach((word, index) => packet.writeUInt16LE(word, 2 + 2 * index));
    yield packet.length + OVERHEAD;
    this.device.setup(packet);
    const [input, output] = [new Pipe(0, 'in'), new Pipe(0, 'out')];
    input.toggle = output.toggle = 1;
    return [input, output];
  }

  private *retry<T>(transaction: () => Transfer<T | false>): Transfer<T> {
    for (const last = this.now + PATIENCE; this.now < last; ) {
      const result = yield* transaction();
      if (result) return result;
    }
    throw new Error('the USB device does not answer a control transfer');
  }

  /**
   * An IN transaction. The device gets its buffer back only when the packet has crossed the wire, so
   * the time that it takes to fill it again is lost, and each NAK costs as much as an empty packet.
   */
  private *receive(pipe: Pipe): Transfer<Buffer | false> {
    yield* this.awaitRoom();
    const length = this.device.armed(pipe)?.length;
    yield (length ?? 0) + OVERHEAD;
    return length !== undefined && this.device.take(pipe);
  }

  /** An OUT transaction. It says whether the device took the packet. */
  private *send(pipe: Pipe, packet: Uint8Array): Transfer<boolean> {
    yield* this.awaitRoom();
    const isArmed = this.device.armed(pipe) !== undefined;
    yield packet.length + OVERHEAD;
    return isArmed && this.device.give(pipe, packet);
  }

  /** No transaction begins unless the longest would end within the frame. */
  private *awaitRoom(): Transfer {
    const left = FRAME - (this.now % FRAME);
    if (left < PACKET + OVERHEAD) yield left;
  }
}
