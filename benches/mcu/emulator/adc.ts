// The on-chip ADC, after the RP2040 datasheet, section 4.9, and reports from silicon.

import { draws, field, type Range, Registers } from './bus.js';

const [CS, RESULT, FCS, FIFO, DIV] = [0x00, 0x04, 0x08, 0x0c, 0x10];
const [EN, START_ONCE, START_MANY, READY] = [1 << 0, 1 << 2, 1 << 3, 1 << 8];
const [ERR, ERR_STICKY] = [1 << 9, 1 << 10];
const [DREQ_EN, EMPTY, UNDER, OVER] = [1 << 3, 1 << 8, 1 << 10, 1 << 11];
const DEPTH = 4;
/** The clocks of a conversion, and the fewest between single starts. */
const [CLOCKS, CLOCKS_BETWEEN_STARTS] = [96, 97];
/** Far less than any clock's period, and more than the rounding of a time. */
const ROUNDING_NS = 1e-4;

/** What stands in place of a code that never comes, and the bit of one whose conversion fails. */
const [MISSED, FAILED] = [-1, 1 << 15];

export class Adc extends Registers {
  clockHz = 48e6;
  /** When `advance` next has something to do. */
  dueNs = Infinity;
  /** Gives the code of an input at this instant. */
  sample: (input: number) => number = () => 0;
  private cs = 0;
  private fcs = 0;
  private result = 0;
  private readonly fifo: number[] = [];
  private startNs = -Infinity;
  private input = 0;
  /** The sample of the conversion that is under way, once it is taken. */
  private code: number | undefined;
  private readonly sampleDelayNs;

  /**
   * @param sampleDelayNs When it takes its sample, after a start.
   * @param awaitsClock Whether a start waits for the next edge of its clock.
   */
  constructor(
    private readonly nowNs: () => number,
    sampleDelayNs: Range,
    private readonly awaitsClock: boolean,
  ) {
    super();
    this.sampleDelayNs = draws(sampleDelayNs);
  }

  get requests(): number {
    return this.fcs & DREQ_EN ? this.fifo.length : 0;
  }

  private afterClocks(clocks: number): number {
    return this.startNs + (clocks * 1e9) / this.clockHz - ROUNDING_NS;
  }

  /** Does all that is due. */
  advance(): void {
    while (this.dueNs <= this.nowNs()) {
      if (this.code === undefined) {
        this.code = this.sample(this.input);
        this.dueNs = this.afterClocks(CLOCKS);
        continue;
      }
      if (this.code !== MISSED) this.deliver(this.code);
      if (this.cs & START_MANY) this.begin(this.dueNs + ROUNDING_NS);
      else this.dueNs = Infinity;
    }
  }

  private begin(ns: number): void {
    [this.startNs, this.input, this.code] = [ns, field(this.cs, 12, 4), undefined];
    this.dueNs = ns + this.sampleDelayNs() - ROUNDING_NS;
  }

  private deliver(code: number): void {
    this.cs = code & FAILED ? this.cs | ERR | ERR_STICKY : this.cs & ~ERR;
    this.result = code & 0xfff;
    if (!(this.fcs & EN)) return;
    if (this.fifo.length < DEPTH) this.fifo.push(this.result);
    else this.fcs |= OVER;
  }

  readUint32(offset: number): number {
    if (offset === CS) return this.cs | (this.cs & EN && this.dueNs === Infinity ? READY : 0);
    if (offset === RESULT) return this.result;
    if (offset === FCS) return this.fcs | (this.fifo.length << 16 || EMPTY);
    if (offset !== FIFO) return 0;
    if (this.fifo.length === 0) this.fcs |= UNDER;
    return this.fifo.shift() ?? 0;
  }

  writeUint32(offset: number, value: number): void {
    if (offset === DIV && value !== 0) throw new Error("the ADC's divider is not emulated");
    if (offset === FCS) this.fcs = (value & 0x0f00_000f) | (this.fcs & (OVER | UNDER) & ~value);
    if (offset !== CS) return;
    const errors = this.cs & (ERR | (ERR_STICKY & ~value));
    this.cs = (value & ~(START_ONCE | READY | ERR | ERR_STICKY)) | errors;
    const clockNs = 1e9 / this.clockHz;
    const ns = this.awaitsClock ? Math.ceil(this.nowNs() / clockNs) * clockNs : this.nowNs();
    const isFree = this.dueNs === Infinity && ns >= this.afterClocks(CLOCKS_BETWEEN_STARTS);
    if (value & EN && value & (START_ONCE | START_MANY) && isFree) {
      this.begin(ns);
      this.advance();
    }
  }
}
