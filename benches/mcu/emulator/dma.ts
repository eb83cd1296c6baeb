// A DMA controller whose transfers take time, after the RP2040 datasheet, section 2.5.

import { type Bus, draws, field, type Range, Registers } from './bus.js';

/** Where a chip has the fields of CTRL that move, and its registers that do. */
export interface DmaLayout {
  channels: number;
  incrWrite: number;
  /** RING_SIZE. RING_SEL, CHAIN_TO, TREQ_SEL and IRQ_QUIET follow it. */
  ring: number;
  busy: number;
  abort: number;
  /** The bits of TRANS_COUNT that count. */
  countBits: number;
}

const [READ, WRITE, COUNT, CTRL] = [0, 1, 2, 3];
/** A channel's registers, in four orders. The last of each starts it. */
const ALIASES = [
  ...[READ, WRITE, COUNT, CTRL],
  ...[CTRL, READ, WRITE, COUNT],
  ...[CTRL, COUNT, READ, WRITE],
  ...[CTRL, WRITE, COUNT, READ],
];
const [INTR, INTE0, INTS0, INTE1, DBG_CTDREQ] = [0x400, 0x404, 0x40c, 0x414, 0x800];
const [UNPACED, INCR_READ, RAM, PERIPHERALS] = [0x3f, 1 << 4, 0x2000_0000, 0x4000_0000];

interface Transfer {
  due: number;
  from: number;
  to: number;
  /** Memory is read as early as it can be, and a peripheral as late. */
  value: number | undefined;
}

class Channel {
  from = 0;
  to = 0;
  count = 0;
  ctrl = 0;
  left = 0;
  isBusy = false;
  readonly inFlight: Transfer[] = [];

  constructor(readonly index: number) {}
}

export class Dma extends Registers {
  private readonly channels: Channel[];
  private readonly latency;
  private busy: Channel[] = [];
  private cycle = 0;
  /** The next cycle in which anything can happen. */
  private due = Infinity;
  private raw = 0;
  private readonly enabled = [0, 0];

  /**
   * @param latency The cycles from a request or a trigger to the write.
   * @param requests The transfers that the source of a request is ready for.
   * @param foreign A bit for each channel that the firmware must leave alone.
   */
  constructor(
    private readonly bus: Bus,
    private readonly layout: DmaLayout,
    latency: Range,
    private readonly requests: (source: number) => number,
    private readonly interrupt: (level: boolean) => void,
    private readonly foreign: number,
  ) {
    super();
    this.channels = Array.from({ length: layout.channels }, (_, index) => new Channel(index));
    this.latency = draws(latency);
  }

  /** Whether nothing will happen unless it is roused. */
  get isIdle(): boolean {
    return this.due === Infinity;
  }

  /** Says that a request may have changed. */
  rouse(): void {
    this.due = 0;
  }

  /** One system cycle, in which one transfer can begin. */
  tick(): void {
    if (++this.cycle >= this.due) this.work();
  }

  private work(): void {
    const { busy } = this;
    this.due = Infinity;
    for (const channel of busy) {
      const transfer = channel.inFlight[0];
      if (transfer && transfer.due <= this.cycle) this.land(channel, transfer);
      this.due = Math.min(this.due, channel.inFlight[0]?.due ?? Infinity);
    }
    for (let turn = 0; turn < busy.length; turn++) {
      const channel = busy[(this.cycle + turn) % busy.length];
      if (channel && this.isReady(channel)) {
        this.issue(channel);
        this.rouse();
        return;
      }
    }
  }

  private isReady({ left, ctrl, inFlight }: Channel): boolean {
    if (left === 0 || !(ctrl & 1)) return false;
    const source = field(ctrl, this.layout.ring + 9, 6);
    return source === UNPACED || this.requests(source) > inFlight.length;
  }

  private issue(channel: Channel): void {
    const { ctrl, from, to } = channel;
    const [bytes, ring] = [1 << field(ctrl, 2, 2), field(ctrl, this.layout.ring, 4)];
    const next = (address: number, isRinged: boolean): number => {
      const mask = isRinged && ring > 0 ? (1 << ring) - 1 : -1;
      return ((address & ~mask) | ((address + bytes) & mask)) >>> 0;
    };
    if (from < RAM || to < RAM) throw new Error(`DMA channel ${String(channel.index)} runs wild`);
    const ringsWrites = field(ctrl, this.layout.ring + 4, 1) === 1;
    if (ctrl & INCR_READ) channel.from = next(from, !ringsWrites);
    if (field(ctrl, this.layout.incrWrite, 1)) channel.to = next(to, ringsWrites);
    channel.left--;
    const value = from < PERIPHERALS ? this.fetch(from, bytes) : undefined;
    channel.inFlight.push({ due: this.cycle + this.latency(), from, to, value });
  }

  private fetch(address: number, bytes: number): number {
    if (bytes === 4) return this.bus.readUint32(address);
    return bytes === 2 ? this.bus.readUint16(address) : this.bus.readUint8(address);
  }

  private land(channel: Channel, { from, to, value }: Transfer): void {
    const bytes = 1 << field(channel.ctrl, 2, 2);
    channel.inFlight.shift();
    value ??= this.fetch(from, bytes);
    if (bytes === 4) this.bus.writeUint32(to, value);
    else if (bytes === 2) this.bus.writeUint16(to, value);
    else this.bus.writeUint8(to, value);
    if (channel.left === 0 && channel.inFlight.length === 0) this.complete(channel);
  }

  /** An abort ends as a whole sequence does: errata RP2040-E13 and RP2350-E5. */
  private complete(channel: Channel): void {
    channel.isBusy = false;
    this.busy = this.busy.filter((other) => other !== channel);
    if (!this.isQuiet(channel)) this.raise(channel);
    const next = this.channels[field(channel.ctrl, this.layout.ring + 5, 4)];
    if (next && next !== channel) this.trigger(next);
  }

  private isQuiet({ ctrl }: Channel): boolean {
    return field(ctrl, this.layout.ring + 15, 1) === 1;
  }

  private raise({ index }: Channel): void {
    this.raw |= 1 << index;
    this.signal();
  }

  private signal(): void {
    this.interrupt((this.raw & (this.enabled[0] ?? 0)) !== 0);
  }

  private trigger(channel: Channel): void {
    this.touch(1 << channel.index);
    if (channel.isBusy || !(channel.ctrl & 1)) return;
    if (channel.count === 0 || channel.count >= 2 ** this.layout.countBits) {
      throw new Error(`DMA channel ${String(channel.index)} has a count of ${String(channel.count)}`);
    }
    channel.left = channel.count;
    channel.isBusy = true;
    this.rouse();
    this.busy = [...this.busy, channel];
  }

  private touch(channels: number): void {
    if (channels & this.foreign) throw new Error('the firmware used a DMA channel of another');
  }

  readUint32(offset: number): number {
    const channel = this.channels[offset >> 6];
    if (channel) {
      const { from, to, left, ctrl, isBusy } = channel;
      const values = [from, to, left, ctrl | (Number(isBusy) << this.layout.busy)];
      return (values[ALIASES[field(offset, 2, 4)] ?? 0] ?? 0) >>> 0;
    }
    const [first = 0, second = 0] = this.enabled;
    if (offset === INTR) return this.raw;
    if (offset === INTE0) return first;
    if (offset === INTE1) return second;
    // CHAN_ABORT reads 0 at once, even with transfers in flight.
    return offset === INTS0 ? this.raw & first : 0;
  }

  writeUint32(offset: number, value: number): void {
    const channel = this.channels[offset >> 6];
    if (channel) this.configure(channel, field(offset, 2, 4), value >>> 0);
    else if (offset === INTR || offset === INTS0) {
      this.touch(value);
      this.raw &= ~value;
    } else if (offset === INTE0 || offset === INTE1) {
      this.enabled[Number(offset === INTE1)] = value;
    } else if (offset === this.layout.abort) {
      this.touch(value);
      for (const aborted of this.busy.filter(({ index }) => field(value, index, 1))) {
        aborted.left = 0;
        if (aborted.inFlight.length === 0) this.complete(aborted);
      }
    } else if (offset < DBG_CTDREQ) {
      throw new Error(`the DMA register 0x${offset.toString(16)} cannot be written here`);
    }
    if (!channel) this.signal();
  }

  private configure(channel: Channel, alias: number, value: number): void {
    this.touch(1 << channel.index);
    const register = ALIASES[alias];
    if (register === READ) channel.from = value;
    else if (register === WRITE) channel.to = value;
    else if (register === COUNT) channel.count = value;
    else channel.ctrl = value & ~(1 << this.layout.busy);
    if (alias % 4 !== 3) return;
    if (value !== 0) this.trigger(channel);
    else if (this.isQuiet(channel)) this.raise(channel);
  }
}
