// What the judge asks for. `judge/src/wiring.rs` writes it, as JSON.

import type { Range } from './bus.js';

/** One point among the facts of silicon that are not known. */
export interface Silicon {
  /** The cycles from a request or a trigger to a DMA channel's write. */
  dmaLatency: Range;
  /** When the on-chip ADC samples, after its start. */
  sampleDelayNs: Range;
  /** Whether that start waits for the next edge of the ADC's clock. */
  awaitsAdcClock: boolean;
  /** How many times as fast as it was set the ADC's clock runs. */
  adcClockFactor: number;
}

export interface ParallelAdcs {
  kind: 'parallel';
  count: number;
  pipelineDelay: number;
  periodNs: number;
  outputDelayNs: number;
  /** Whether an amplifier keeps a pixel there for a sample that comes with the next edge. */
  holdsAtEdge: boolean;
}

export interface SpiAdc {
  kind: 'spi';
  leading: number;
  bits: number;
  trailing: number;
  periodNs: number;
  clockNs: number;
  accessNs: number;
}

/** What drives a trigger input. */
export interface Pulses {
  gpio: number;
  restsHigh: boolean;
  /** When its level changes, after the firmware's first report. */
  edgesNs: number[];
}

export interface Settings {
  elf: string;
  scenario: string;
  chip: 'rp2040' | 'rp2350';
  silicon: Silicon;
  converter: { kind: 'on-chip' } | ParallelAdcs | SpiAdc;
  pulses: Pulses | null;
  /** A bit for each DMA channel that the firmware must leave alone. */
  foreignChannels: number;
}
