import type { Polarity, Specimen } from './survey';

export type Pair = Readonly<Record<Polarity, Specimen>>;

/** A subcircuit of test structures, with one input pin, `INPUT`. */
export interface Structure {
  readonly name: string;
  readonly text: string;
  /** The pins on which it is measured. */
  readonly taps: readonly string[];
}

export const INPUT = 'tutti_in';

/** A static gate: `height` transistors of one polarity in series, and as many of the other in parallel. */
interface Gate {
  readonly stacked: Polarity;
  readonly height: number;
}

const INVERTER: Gate = { stacked: 'n', height: 1 };
/** Mostly small, as in logic, with a few tall stacks, whose resistance is less than the sum of its parts. */
const GATES: readonly Gate[] = [
  INVERTER,
  { stacked: 'n', height: 2 },
  { stacked: 'p', height: 2 },
  INVERTER,
  { stacked: 'n', height: 3 },
  { stacked: 'n', height: 2 },
  { stacked: 'p', height: 3 },
  INVERTER,
  { stacked: 'n', height: 2 },
  { stacked: 'n', height: 4 },
  { stacked: 'p', height: 2 },
  INVERTER,
  { stacked: 'n', height: 7 },
];
// The lengths of these lists share no factor with each other or with that of GATES, so the mixtures do not repeat.
const EXTRA_FANOUTS = [0, 2, 1, 0, 7, 1, 3];
/** In units of about one inverter's input. */
const WIRE_LOADS = [0.5, 3, 1, 8, 1];
/** How far a junction reaches from its gate, in channel lengths. At 0 the netlist states no junction. */
const JUNCTION_DEPTHS = [0, 2.5, 0, 5];

const CHAINS = 14;
const STAGES = 4;
/** Gate capacitance to a micron of width has stayed near this through many generations. */
const FEMTOFARADS_PER_MICRON = 1.5;
const RAILS = { n: '0', p: 'vdd' };
const OPPOSITE = { n: 'p', p: 'n' } as const;

/** Chains of gates with varied loads, and pass transistors: between them they show each resistance and capacitance. */
export function delayStructure(name: string, pair: Pair, scale: number): Structure {
  const writer = new StructureWriter(pair, scale);
  for (let chain = 0, stage = 0, reader = 0; chain < CHAINS; chain++) {
    writer.junctionDepth = JUNCTION_DEPTHS[chain % JUNCTION_DEPTHS.length];
    let node = writer.loaded(writer.gate(INVERTER, INPUT), WIRE_LOADS[chain % WIRE_LOADS.length]);
    for (const end = stage + STAGES; stage < end; stage++) {
      node = writer.gate(GATES[stage % GATES.length], node, stage >> 1);
      writer.tap(writer.loaded(node, WIRE_LOADS[stage % WIRE_LOADS.length]));
      for (let extra = EXTRA_FANOUTS[stage % EXTRA_FANOUTS.length]; extra > 0; extra--, reader++) {
        // In logic, many readers are held by another input. They do not switch, and so load the node less.
        const isHeld = reader % 2 === 0;
        writer.loaded(writer.gate(GATES[reader % GATES.length], node, reader >> 1, isHeld), 1);
      }
    }
  }
  for (const polarities of [['n'], ['p'], ['n', 'p']] as const) {
    for (const load of [2, 8]) {
      const passed = writer.pass(polarities, writer.loaded(writer.gate(INVERTER, INPUT), 1));
      writer.tap(writer.loaded(passed, load));
    }
  }
  return writer.finish(name);
}

/** One inverter, for its transfer curve. */
export function transferStructure(name: string, pair: Pair, scale: number): Structure {
  const writer = new StructureWriter(pair, scale);
  writer.tap(writer.loaded(writer.gate(INVERTER, INPUT), 1));
  return writer.finish(name);
}

class StructureWriter {
  junctionDepth = 0;
  private readonly cards: string[] = [];
  private readonly taps: string[] = [];
  private nodeCount = 0;

  constructor(
    private readonly pair: Pair,
    private readonly scale: number,
  ) {}

  /** `input` takes one place in the stack, and the other inputs are tied so that it decides, or else does not. Returns the output. */
  gate({ stacked, height }: Gate, input: string, place = 0, isHeld = false): string {
    const output = this.newNode();
    const parallel = OPPOSITE[stacked];
    for (let level = 0, upper = output; level < height; level++) {
      const gate = level === place % height ? input : RAILS[isHeld ? stacked : parallel];
      const lower = level === height - 1 ? RAILS[stacked] : this.newNode();
      this.transistor(stacked, upper, gate, lower);
      this.transistor(parallel, output, gate, RAILS[parallel]);
      upper = lower;
    }
    return output;
  }

  pass(polarities: readonly Polarity[], input: string): string {
    const output = this.newNode();
    for (const polarity of polarities) this.transistor(polarity, output, RAILS[OPPOSITE[polarity]], input);
    return output;
  }

  loaded(node: string, units: number): string {
    const femtofarads = units * FEMTOFARADS_PER_MICRON * (this.pair.n.widthMicrons + this.pair.p.widthMicrons);
    this.cards.push(`c${this.cards.length} ${node} 0 ${femtofarads * 1e-15}`);
    return node;
  }

  tap(node: string): void {
    this.taps.push(node);
  }

  finish(name: string): Structure {
    const { cards, taps } = this;
    return { name, taps, text: [`.subckt ${name} vdd ${INPUT} ${taps.join(' ')}`, ...cards, '.ends'].join('\n') };
  }

  private newNode(): string {
    return `tutti_${this.nodeCount++}`;
  }

  private transistor(polarity: Polarity, drain: string, gate: string, source: string): void {
    const { type, widthMicrons, lengthMicrons } = this.pair[polarity];
    const [w, l] = [widthMicrons, lengthMicrons].map((microns) => (microns * 1e-6) / this.scale);
    const depth = this.junctionDepth * l;
    const [area, edge] = [w * depth, 2 * (w + depth)];
    const values = Object.entries({ w, l, ...(depth > 0 && { ad: area, as: area, pd: edge, ps: edge }) })
      .filter(([key]) => type.subcircuit?.parameters.has(key) ?? true)
      .map(([key, value]) => `${key}=${value.toPrecision(9)}`);
    const terminals = [drain, gate, source, RAILS[polarity]].slice(0, type.subcircuit?.pins.length);
    const name = `${type.subcircuit ? 'x' : 'm'}${this.cards.length}`;
    this.cards.push([name, ...terminals, type.name, ...values].join(' '));
  }
}
