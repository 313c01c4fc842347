import {
  type AnyAdapter,
  type ChangeSink,
  EngineSimulation,
  type Host,
  type LoadRequest,
  Logic,
  type Ticks,
} from '../../../backplane/contract';
import { Diagnostics } from '../../../base/diagnostic';
import type { Process } from '../../../netlist/irsim/prm';
import type { Library, PolarityOf } from '../../../netlist/spice';
import { type CellDeck, flattenCells } from '../../../netlist/spice/cell-deck';
import { findComponents } from '../components';
import { SwitchEngine } from '../engine';
import { loadFlatCircuit } from '../load-spice';
import { INPUT, type Structure } from './structures';

/** A transistor-level simulator, and the options with which it is exact enough to be fitted to. */
export interface Reference {
  readonly adapter: AnyAdapter;
  readonly options: Readonly<Record<string, unknown>>;
}

/** For each tap, its delay after the input rises and then after it falls. NaN where it does not answer. */
export type Delays = readonly number[];

const FEMTOSECONDS_PER_TICK = 10;
const TICKS_PER_PS = 1000 / FEMTOSECONDS_PER_TICK;
/** Enough for the slowest process to settle. Idle time costs neither engine much. */
const EDGE_SPACING = 200_000 * TICKS_PER_PS;
const RAMP = 20 * TICKS_PER_PS;
/** The first two edges only leave the nodes inside stacks as a working circuit would have them. */
const EDGES = [1, 2, 3, 4].map((edge) => edge * EDGE_SPACING);
const TIMED_EDGES = EDGES.slice(2);
const END = { tick: (EDGES.length + 1) * EDGE_SPACING, delta: 0 };
const SWEEP = 10 * EDGE_SPACING;
/** An inverter's output within this share of the supply from a rail is a good level. */
const GOOD_LEVEL = 0.1;

type Line = readonly [tick: Ticks, volts: number, slope: number];

/** Runs one structure on the reference and on the switch engine. */
export class TestBench {
  private readonly deck: CellDeck;

  constructor(
    library: Library,
    private readonly structure: Structure,
    private readonly supplyVolts: number,
    private readonly diagnostics: Diagnostics,
  ) {
    const at = { file: library.files[0].path, line: 1, column: 1 };
    const nets = [INPUT, ...structure.taps];
    const joined = Object.fromEntries(nets.map((net) => [net, net]));
    this.deck = {
      library,
      instances: [{ name: 'x', path: ['x'], subcircuit: structure.name, nets: joined, at }],
      pins: nets.map((net) => {
        const direction = net === INPUT ? 'input' : 'output';
        return { name: net, net, direction, at, drivenPins: [], otherFarads: 0 };
      }),
      names: new Map(),
    };
  }

  referenceDelays(reference: Reference): Delays {
    const { supplyVolts } = this;
    const input = EDGES.flatMap((tick, edge): Line[] => {
      const [from, to] = edge % 2 === 0 ? [0, supplyVolts] : [supplyVolts, 0];
      return [
        [tick - RAMP / 2, from, (to - from) / RAMP],
        [tick + RAMP / 2, to, 0],
      ];
    });
    return this.runReference(reference, input, END.tick).flatMap((lines) =>
      delaysOf(crossingsOf(lines, supplyVolts / 2, END.tick)),
    );
  }

  /** The inputs, as shares of the supply, between which an inverter gives no good level. NaN if it never gives one. */
  thresholds(reference: Reference): number[] {
    const { supplyVolts } = this;
    const [output] = this.runReference(reference, [[1, 0, supplyVolts / SWEEP]], SWEEP);
    return [1 - GOOD_LEVEL, GOOD_LEVEL].map((share) => crossingsOf(output, share * supplyVolts, SWEEP)[0] / SWEEP);
  }

  /** The switch engine's delays, as a function of the process. */
  switchDelays(polarityOf: PolarityOf): (process: Process) => Delays {
    const request = this.requestWith({}, new Diagnostics());
    const { circuit, blockPins } = flattenCells(this.deck, request.diagnostics, { polarityOf });
    const ports = blockPins.pins.map(({ node, direction }) => ({ node, isInput: direction === 'input' }));
    return (process) => {
      const { builder, namedNodes } = loadFlatCircuit(circuit, blockPins, { request, process, netlists: [] });
      const network = builder.finish();
      const design = { network, components: findComponents(network), ports, namedNodes };
      const changes = ports.map((): Ticks[] => []);
      const host = this.hostFor((tick, _, port) => changes[port].push(tick));
      const simulation = new EngineSimulation(
        ports.length,
        host.output,
        (sink) => new SwitchEngine(design, host, sink),
      );
      [0, ...EDGES].forEach((tick, edge) => simulation.input(tick, 0, 0, edge % 2 ? Logic.One : Logic.Zero, 0));
      simulation.advance(END, false);
      return changes.slice(1).flatMap(delaysOf);
    };
  }

  private runReference({ adapter, options }: Reference, input: readonly Line[], end: Ticks): Line[][] {
    const { design } = adapter.circuits!.load(this.deck, this.requestWith(options, this.diagnostics));
    this.diagnostics.throwIfErrors();
    const lines = this.structure.taps.map((): Line[] => []);
    const simulation = adapter.start(
      design,
      this.hostFor((tick, _, port, volts, slope) => lines[port - 1].push([tick, volts, slope])),
    );
    try {
      for (const [tick, volts, slope] of [[0, 0, 0], ...input]) simulation.input(tick, 0, 0, volts, slope);
      simulation.advance({ tick: end, delta: 0 }, false);
    } finally {
      simulation.finish?.();
    }
    return lines;
  }

  private requestWith(options: Reference['options'], diagnostics: Diagnostics): LoadRequest {
    return {
      block: this.structure.name,
      folder: '.',
      files: this.deck.library.files,
      options,
      supplyVolts: this.supplyVolts,
      femtosecondsPerTick: FEMTOSECONDS_PER_TICK,
      diagnostics,
      locate: () => this.deck.instances[0].at,
      circuitLoader(): never {
        throw new Error('a test structure has no part on another adapter');
      },
    };
  }

  private hostFor(output: ChangeSink): Host {
    const ignore = (): void => {};
    return {
      output,
      watchedNodes: [],
      sharedPorts: [],
      warn: (warning) => void this.diagnostics.all.push({ severity: 'warning', ...warning }),
      violation: ignore,
      slack: ignore,
      print: ignore,
      expectation: ignore,
    };
  }
}

function delaysOf(changes: readonly Ticks[]): number[] {
  return TIMED_EDGES.map(
    (edge) => (changes.findLast((tick) => tick > edge && tick < edge + EDGE_SPACING - RAMP) ?? NaN) - edge,
  );
}

/** The times at which a level is passed, by a line or by the jump between two. */
function crossingsOf(lines: readonly Line[], level: number, end: Ticks): Ticks[] {
  const crossings: Ticks[] = [];
  let isAbove = lines[0]?.[1] > level;
  lines.forEach(([tick, volts, slope], index) => {
    if (volts > level !== isAbove) crossings.push(tick);
    isAbove = volts + slope * ((lines[index + 1]?.[0] ?? end) - tick) > level;
    if (volts > level !== isAbove) crossings.push(tick + (level - volts) / slope);
  });
  return crossings;
}
