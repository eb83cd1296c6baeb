// A PIO block that keeps time to the cycle, after the RP2040 datasheet, sections 3.2 to 3.7.

import { field, Registers } from './bus.js';

const [CTRL, FSTAT, FDEBUG, TXF, RXF, IRQ, IRQ_FORCE] = [0x00, 0x04, 0x08, 0x10, 0x20, 0x30, 0x34];
const [DBG_PADOUT, INSTR_MEM, MACHINES, MACHINE_BYTES] = [0x3c, 0x48, 0xc8, 0x18];
const GPIOBASE = 0x168;
const [CLKDIV, EXECCTRL, SHIFTCTRL, ADDR, INSTR, PINCTRL] = [0x00, 0x04, 0x08, 0x0c, 0x10, 0x14];
const [RXSTALL, RXUNDER, TXOVER, TXSTALL] = [1 << 0, 1 << 8, 1 << 16, 1 << 24];
const [AUTOPUSH, AUTOPULL, IN_RIGHT, OUT_RIGHT] = [1 << 16, 1 << 17, 1 << 18, 1 << 19];
const [JOIN_TX, JOIN_RX] = [30, 31];
const [OUT_STICKY, SIDE_EN] = [1 << 17, 1 << 30];
const [JMP, WAIT, IN, OUT, PUSH_PULL, MOV, FLAG] = [0, 1, 2, 3, 4, 5, 6];
const [ALWAYS, X_COUNTS, Y_COUNTS, PIN_HIGH] = [0, 2, 4, 6];
/** `jmp x--` without its address. */
const COUNT_DOWN = X_COUNTS << 5;
/** What `wait` can wait for, and what `irq` can do. */
const [ON_GPIO, ON_FLAG] = [0, 2];
const [RAISE, RAISE_AND_WAIT, LOWER] = [0, 1, 2];
/** What an instruction can read and write. */
const [PINS, X, Y, NULL, PINDIRS, MOV_EXEC, PC, ISR, OSR, OUT_EXEC] = [0, 1, 2, 3, 4, 4, 5, 6, 7, 7];

const lowBits = (bits: number): number => (bits >= 32 ? -1 : (1 << bits) - 1);

function unsupported(word: number): never {
  throw new Error(`the PIO instruction 0x${word.toString(16)} is not emulated`);
}

export interface Surroundings {
  /** The levels from a GPIO up, as they come out of the synchronisers. */
  input(gpio: number): number;
  /** There is a bit for each. */
  gpiosChanged(gpios: number): void;
  fifoChanged(): void;
}

class Machine {
  readonly tx: number[] = [];
  readonly rx: number[] = [];
  clkdiv = 1 << 16;
  execctrl = 31 << 12;
  shiftctrl = IN_RIGHT | OUT_RIGHT;
  pinctrl = 5 << 26;
  pc = 0;
  private x = 0;
  private y = 0;
  private isr = 0;
  private osr = 0;
  private shiftedIn = 0;
  private shiftedOut = 32;
  private delay = 0;
  /** The 256ths of a system cycle that it has in hand. */
  private credit = 0;
  /** An instruction that comes before the one at `pc`, or -1. */
  private injected = -1;
  private hasJumped = false;
  private sticky: { base: number; count: number; value: number } | undefined;
  /** The flag that it is stalled on, as a bit. */
  private awaited = 0;
  /** Whether it has raised a flag, and waits for that to be lowered. */
  private hasRequested = false;

  constructor(
    private readonly block: Pio,
    readonly index: number,
  ) {}

  depth(own: number, other: number): number {
    return field(this.shiftctrl, own, 1) ? 8 : field(this.shiftctrl, other, 1) ? 0 : 4;
  }

  get txRoom(): number {
    return this.depth(JOIN_TX, JOIN_RX) - this.tx.length;
  }

  get rxRoom(): number {
    return this.depth(JOIN_RX, JOIN_TX) - this.rx.length;
  }

  restart(): void {
    [this.isr, this.shiftedIn, this.shiftedOut, this.delay, this.injected] = [0, 0, 32, 0, -1];
    [this.sticky, this.awaited, this.hasRequested] = [undefined, 0, false];
  }

  force(word: number): void {
    if (!this.execute(word)) this.injected = word;
  }

  /** One system cycle. */
  tick(): void {
    const { sticky } = this;
    if (sticky) this.block.drive(sticky.base, sticky.count, sticky.value);
    this.credit += 256;
    if (this.credit <= 0) return;
    this.credit -= this.clkdiv >>> 8 || 1 << 24;
    if (this.delay > 0) {
      this.delay--;
      this.refill();
      return;
    }
    if (this.awaited !== 0 && !(this.block.flags & this.awaited)) return;
    const { injected } = this;
    const word = injected >= 0 ? injected : (this.block.memory[this.pc] ?? 0);
    if (word === (COUNT_DOWN | this.pc) && this.x > 0 && injected < 0) {
      // It only jumps to itself, so all its turns but the last are as good as a delay.
      [this.delay, this.x] = [this.x - 1, 0];
      return;
    }
    this.injected = -1;
    this.hasJumped = false;
    if (!this.execute(word)) {
      this.injected = injected;
      return;
    }
    if (word >> 13 !== OUT) this.refill();
    if (this.injected < 0) this.delay = field(word, 8, 5 - (this.pinctrl >>> 29));
    if (injected < 0 && !(this.hasJumped as boolean)) {
      const isLast = this.pc === field(this.execctrl, 12, 5);
      this.pc = isLast ? field(this.execctrl, 7, 5) : (this.pc + 1) % 32;
    }
  }

  private get isDrained(): boolean {
    return this.shiftedOut >= (field(this.shiftctrl, 25, 5) || 32);
  }

  private refill(): void {
    if (this.shiftctrl & AUTOPULL && this.tx.length > 0 && this.isDrained) this.load(this.tx.shift());
  }

  private load(word = this.x): void {
    this.block.surroundings.fifoChanged();
    this.osr = word;
    this.shiftedOut = 0;
  }

  /** Whether the instruction is done. If not, it has stalled. */
  private execute(word: number): boolean {
    const isDone = this.operate(word);
    const [count, isOptional] = [this.pinctrl >>> 29, (this.execctrl & SIDE_EN) !== 0];
    if (count > 0 && (!isOptional || field(word, 12, 1))) {
      const pins = count - Number(isOptional);
      this.block.drive(field(this.pinctrl, 10, 5), pins, field(word, 13 - count, pins));
    }
    return isDone;
  }

  private operate(word: number): boolean {
    const place = field(word, 5, 3);
    const low = field(word, 0, 5);
    switch (word >> 13) {
      case JMP:
        if (this.holds(place)) this.write(PC, low);
        return true;
      case WAIT:
        return this.await(word, place & 3, low, place >> 2);
      case IN:
        return this.shiftIn(place, low || 32);
      case OUT:
        return this.shiftOut(place, low || 32);
      case PUSH_PULL:
        return this.move(field(word, 7, 1) === 1, field(word, 6, 1) === 1, field(word, 5, 1) === 1);
      case MOV: {
        const [value, operation] = [this.read(low & 7), low >> 3];
        if (operation > 1 || place === MOV_EXEC || place === NULL) unsupported(word);
        const result = (operation === 1 ? ~value : value) >>> 0;
        if (place === OSR) this.load(result);
        else this.write(place, result);
        return true;
      }
      case FLAG:
        if (place > LOWER || low >= 8) unsupported(word);
        return this.signal(place, 1 << low);
      default: {
        const [base, count] = [field(this.pinctrl, 5, 5), field(this.pinctrl, 26, 3)];
        if (place === PINS) this.drive(base, count, low);
        else if (place === PINDIRS) this.block.direct(base, count, low);
        else this.write(place, low);
        return true;
      }
    }
  }

  private await(word: number, source: number, index: number, level: number): boolean {
    if (source === ON_GPIO) return (this.block.surroundings.input(index) & 1) === level;
    if (source !== ON_FLAG || index >= 8) unsupported(word);
    if (level === 0) return field(this.block.flags, index, 1) === 0;
    this.awaited = (1 << index) & ~this.block.flags;
    this.block.flags &= ~(1 << index);
    return this.awaited === 0;
  }

  private signal(action: number, flag: number): boolean {
    if (action === LOWER) this.block.lowered |= flag;
    else if (action === RAISE || !this.hasRequested) this.block.raised |= flag;
    if (action !== RAISE_AND_WAIT) return true;
    this.hasRequested = !this.hasRequested || (this.block.flags & flag) !== 0;
    return !this.hasRequested;
  }

  private holds(condition: number): boolean {
    const { x, y } = this;
    switch (condition) {
      case ALWAYS:
        return true;
      case X_COUNTS:
        this.x = (x - 1) >>> 0;
        return x !== 0;
      case Y_COUNTS:
        this.y = (y - 1) >>> 0;
        return y !== 0;
      case PIN_HIGH:
        return (this.block.surroundings.input(field(this.execctrl, 24, 5)) & 1) === 1;
      default:
        return unsupported(condition << 5);
    }
  }

  private read(source: number): number {
    if (source === PINS) return this.block.surroundings.input(field(this.pinctrl, 15, 5));
    return [0, this.x, this.y, 0, NaN, NaN, this.isr, this.osr][source] ?? 0;
  }

  private write(destination: number, value: number, bits = 0): void {
    if (destination === PINS) this.drive(field(this.pinctrl, 0, 5), field(this.pinctrl, 20, 6), value);
    else if (destination === X) this.x = value;
    else if (destination === Y) this.y = value;
    else if (destination === PC) [this.pc, this.hasJumped] = [value % 32, true];
    else if (destination === ISR) [this.isr, this.shiftedIn] = [value, bits];
    else if (destination === OUT_EXEC) this.injected = value & 0xffff;
    else if (destination !== NULL) unsupported(destination << 5);
  }

  private drive(base: number, count: number, value: number): void {
    this.block.drive(base, count, value);
    if (this.execctrl & OUT_STICKY) this.sticky = { base, count, value };
  }

  private shiftIn(source: number, bits: number): boolean {
    const pushes =
      this.shiftctrl & AUTOPUSH && this.shiftedIn + bits >= (field(this.shiftctrl, 20, 5) || 32);
    if (pushes && this.rxRoom === 0) return this.stall(RXSTALL);
    const value = this.read(source) & lowBits(bits);
    if (bits === 32) this.isr = value >>> 0;
    else if (this.shiftctrl & IN_RIGHT) this.isr = ((this.isr >>> bits) | (value << (32 - bits))) >>> 0;
    else this.isr = ((this.isr << bits) | value) >>> 0;
    this.shiftedIn = Math.min(32, this.shiftedIn + bits);
    return pushes ? this.move(false, false, true) : true;
  }

  private shiftOut(destination: number, bits: number): boolean {
    if (this.shiftctrl & AUTOPULL && this.isDrained) {
      if (this.tx.length === 0) return this.stall(TXSTALL);
      this.refill();
      return false;
    }
    const isRight = (this.shiftctrl & OUT_RIGHT) !== 0;
    const value = isRight ? (this.osr & lowBits(bits)) >>> 0 : this.osr >>> (32 - bits);
    this.osr = bits === 32 ? 0 : isRight ? this.osr >>> bits : (this.osr << bits) >>> 0;
    this.shiftedOut = Math.min(32, this.shiftedOut + bits);
    this.write(destination, value, bits);
    this.refill();
    return true;
  }

  /** PUSH or PULL. */
  private move(isPull: boolean, isConditional: boolean, blocks: boolean): boolean {
    if (isPull) {
      if ((isConditional || this.shiftctrl & AUTOPULL) && !this.isDrained) return true;
      if (blocks && this.tx.length === 0) return this.stall(TXSTALL);
      this.load(this.tx.shift());
      return true;
    }
    if (isConditional) unsupported(0x8040);
    if (this.rxRoom > 0) this.rx.push(this.isr);
    else if (!this.stall(RXSTALL) && blocks) return false;
    this.block.surroundings.fifoChanged();
    this.write(ISR, 0);
    return true;
  }

  private stall(flag: number): boolean {
    this.block.debug |= flag << this.index;
    return false;
  }
}

export class Pio extends Registers {
  readonly memory = new Uint16Array(32);
  readonly units = [0, 1, 2, 3].map((index) => new Machine(this, index));
  /** The emulators' GPIOs look here for state machines that wait on them. */
  readonly machines = [];
  pinValues = 0;
  pinDirections = 0;
  debug = 0;
  /** The flags that were raised and lowered in this cycle, as is seen from the next. */
  raised = 0;
  lowered = 0;
  flags = 0;
  private running: Machine[] = [];
  private shown = { values: 0, directions: 0 };

  constructor(readonly surroundings: Surroundings) {
    super();
  }

  get isRunning(): boolean {
    return this.running.length > 0;
  }

  getPinValue(gpio: number): boolean {
    return field(this.pinValues, gpio, 1) === 1;
  }

  getPinOutputEnabled(gpio: number): boolean {
    return field(this.pinDirections, gpio, 1) === 1;
  }

  /** The transfers that a FIFO is ready for: the four TX FIFOs come first, and then the RX. */
  requests(fifo: number): number {
    const machine = this.units[fifo % 4];
    return (fifo < 4 ? machine?.txRoom : machine?.rx.length) ?? 0;
  }

  tick(): void {
    for (const machine of this.running) machine.tick();
    this.settle();
  }

  drive(base: number, count: number, value: number): void {
    const mask = lowBits(count) << base;
    this.pinValues = (this.pinValues & ~mask) | ((value << base) & mask);
  }

  direct(base: number, count: number, value: number): void {
    const mask = lowBits(count) << base;
    this.pinDirections = (this.pinDirections & ~mask) | ((value << base) & mask);
  }

  private settle(): void {
    this.flags = (this.flags & ~this.lowered) | this.raised;
    this.raised = this.lowered = 0;
    const { shown, pinValues, pinDirections } = this;
    const gpios = (shown.values ^ pinValues) | (shown.directions ^ pinDirections);
    shown.values = pinValues;
    shown.directions = pinDirections;
    if (gpios !== 0) this.surroundings.gpiosChanged(gpios);
  }

  private machineAt(offset: number): [Machine | undefined, number] {
    const bytes = offset - MACHINES;
    return [this.units[Math.floor(bytes / MACHINE_BYTES)], bytes % MACHINE_BYTES];
  }

  readUint32(offset: number): number {
    const bits = (test: (machine: Machine) => boolean): number =>
      this.units.reduce((all, machine) => all | (Number(test(machine)) << machine.index), 0);
    const receiver = this.units[(offset - RXF) / 4];
    if (receiver) {
      if (receiver.rx.length === 0) this.debug |= RXUNDER << receiver.index;
      return receiver.rx.shift() ?? 0xdead_beef;
    }
    if (offset === CTRL) return bits((machine) => this.running.includes(machine));
    if (offset === FDEBUG) return this.debug;
    if (offset === IRQ) return this.flags;
    if (offset === DBG_PADOUT) return this.pinValues >>> 0;
    if (offset === FSTAT) {
      const rx = bits((it) => it.rxRoom === 0) | (bits((it) => it.rx.length === 0) << 8);
      return rx | (bits((it) => it.txRoom === 0) << 16) | (bits((it) => it.tx.length === 0) << 24);
    }
    const [machine, register] = this.machineAt(offset);
    if (machine && register === ADDR) return machine.pc;
    if (machine && register === EXECCTRL) return machine.execctrl >>> 0;
    if (machine && register === PINCTRL) return machine.pinctrl >>> 0;
    // The RP2350 can move a block to higher GPIOs.
    if (offset === GPIOBASE) return 0;
    throw new Error(`the PIO register 0x${offset.toString(16)} cannot be read here`);
  }

  writeUint32(offset: number, value: number): void {
    const sender = this.units[(offset - TXF) / 4];
    const [machine, register] = this.machineAt(offset);
    if (sender) {
      if (sender.txRoom > 0) sender.tx.push(value >>> 0);
      else this.debug |= TXOVER << sender.index;
    } else if (offset === CTRL) {
      this.running = this.units.filter((it) => field(value, it.index, 1));
      for (const it of this.units) if (field(value, 4 + it.index, 1)) it.restart();
    } else if (offset === FDEBUG) this.debug &= ~value;
    else if (offset === IRQ) this.flags &= ~value;
    else if (offset === IRQ_FORCE) this.flags |= value;
    else if (offset >= INSTR_MEM && offset < MACHINES) this.memory[(offset - INSTR_MEM) / 4] = value;
    else if (machine && register === CLKDIV) machine.clkdiv = value;
    else if (machine && register === EXECCTRL) machine.execctrl = value;
    else if (machine && register === PINCTRL) machine.pinctrl = value;
    else if (machine && register === INSTR) machine.force(value & 0xffff);
    else if (machine && register === SHIFTCTRL) {
      if ((machine.shiftctrl ^ value) >>> JOIN_TX) machine.tx.length = machine.rx.length = 0;
      machine.shiftctrl = value;
    } else throw new Error(`the PIO register 0x${offset.toString(16)} cannot be written here`);
    if (!sender) this.settle();
  }
}
