// The USB controller as a device, after the RP2040 datasheet, section 4.1. The emulators' own complete
// a buffer as soon as it is armed; here only the host does, so it can hold the firmware back.

import { field, Registers } from './bus.js';

export const USB_PAGE = 0x50110;

const [ADDR_ENDP, MAIN_CTRL, SIE_CTRL, SIE_STATUS, BUFF_STATUS] = [0x00, 0x40, 0x4c, 0x50, 0x58];
const [INTR, INTE, INTS] = [0x8c, 0x90, 0x98];
const [CONTROLLER_EN, PULLUP_EN] = [1 << 0, 1 << 16];
/** Bits of SIE_STATUS, and the interrupts that follow them and BUFF_STATUS. */
const [SETUP_REC, BUS_RESET] = [1 << 17, 1 << 19];
const [INT_BUFFER, INT_RESET, INT_SETUP] = [1 << 4, 1 << 12, 1 << 16];
/** Places in the controller's RAM. */
const [BUFFER_CONTROL, EP0_BUFFER] = [0x80, 0x100];
const [LENGTH, AVAILABLE, STALL, FULL] = [0x3ff, 1 << 10, 1 << 11, 1 << 15];
const [DATA1_BIT, ENABLE_BIT] = [13, 31];

/** One direction of an endpoint, as the host keeps it. */
export class Pipe {
  /** Whether the next packet is DATA0 or DATA1. */
  toggle = 0;
  /** Its place among the control words and in BUFF_STATUS. */
  readonly index;

  constructor(
    readonly endpoint: number,
    direction: 'in' | 'out',
  ) {
    this.index = 2 * endpoint + Number(direction === 'out');
  }
}

export class UsbController extends Registers {
  private readonly stored = new Map<number, number>();
  private readonly words;
  private status = 0;
  private buffers = 0;

  constructor(
    private readonly ram: Uint8Array,
    private readonly interrupt: (level: boolean) => void,
  ) {
    super();
    this.words = new DataView(ram.buffer);
  }

  get isAttached(): boolean {
    return Boolean(this.readUint32(MAIN_CTRL) & CONTROLLER_EN && this.readUint32(SIE_CTRL) & PULLUP_EN);
  }

  get address(): number {
    return field(this.readUint32(ADDR_ENDP), 0, 7);
  }

  resetBus(): void {
    this.status |= BUS_RESET;
    this.signal();
  }

  setup(packet: Uint8Array): void {
    this.ram.set(packet);
    this.status |= SETUP_REC;
    this.signal();
  }

  /** Ends an IN transaction. */
  take(pipe: Pipe): Buffer | false {
    const buffer = this.armed(pipe);
    if (!buffer) return false;
    const packet = Buffer.from(buffer);
    this.complete(pipe, packet.length);
    return packet;
  }

  /** Ends an OUT transaction. It says whether the device took the packet. */
  give(pipe: Pipe, packet: Uint8Array): boolean {
    const buffer = this.armed(pipe);
    if (!buffer) return false;
    buffer.set(packet);
    this.complete(pipe, packet.length | FULL);
    return true;
  }

  /** The pipe's buffer, unless the device would answer NAK. */
  armed({ endpoint, index, toggle }: Pipe): Uint8Array | undefined {
    const control = this.words.getUint32(BUFFER_CONTROL + 4 * index, true);
    const settings = this.words.getUint32(4 * index, true);
    if (control & STALL) throw new Error(`USB endpoint ${String(endpoint)} stalls`);
    if (!(control & AVAILABLE) || (endpoint > 0 && !field(settings, ENABLE_BIT, 1))) return undefined;
    if (field(control, DATA1_BIT, 1) !== toggle) {
      throw new Error(`USB endpoint ${String(endpoint)} has the wrong data toggle`);
    }
    const start = endpoint > 0 ? field(settings, 0, 16) : EP0_BUFFER;
    return this.ram.subarray(start, start + (control & LENGTH));
  }

  private complete(pipe: Pipe, lengthAndFull: number): void {
    const at = BUFFER_CONTROL + 4 * pipe.index;
    const kept = this.words.getUint32(at, true) & ~(AVAILABLE | FULL | LENGTH);
    this.words.setUint32(at, kept | lengthAndFull, true);
    pipe.toggle ^= 1;
    this.buffers |= 1 << pipe.index;
    this.signal();
  }

  private signal(): void {
    this.interrupt(this.readUint32(INTS) !== 0);
  }

  readUint32(offset: number): number {
    if (offset === SIE_STATUS) return this.status;
    if (offset === BUFF_STATUS) return this.buffers >>> 0;
    if (offset === INTS) return this.readUint32(INTR) & this.readUint32(INTE);
    if (offset !== INTR) return this.stored.get(offset) ?? 0;
    const { buffers, status } = this;
    return (buffers && INT_BUFFER) | (status & BUS_RESET && INT_RESET) | (status & SETUP_REC && INT_SETUP);
  }

  writeUint32(offset: number, value: number): void {
    if (offset === SIE_STATUS) this.status &= ~value;
    else if (offset === BUFF_STATUS) this.buffers &= ~value;
    else this.stored.set(offset, value);
    this.signal();
  }
}
