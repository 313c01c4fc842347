import type { Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { CellDeck } from '../../netlist/spice/cell-deck';
import type { Analog } from './analog';
import type { ElementGraph, Partition } from './division';
import type { InnerNode, Port } from './ports';
import type { Ticks } from './time';
import type { Timing } from './timing-graph';

/** A loaded block. Only `design` leaves the planning thread. */
export interface Model<Design = unknown> {
  readonly design: Design;
  readonly ports: readonly Port[];
  /** Roughly the nanoseconds of computing that one clock cycle or input vector takes. Guides placement only. */
  readonly cost: number;
  /** Facts for the block's entry in the report, as JSON. */
  readonly facts?: Readonly<Record<string, unknown>>;
  nodes(): readonly InnerNode[];
  /** For a netlist, by node: a number that all names of one net share, or -1 within the model of a library cell. */
  netsOfNodes?(): ArrayLike<number>;

  /** Whether a logic output can be z. Without this method, only inouts are taken to be able to. */
  mayFloat?(): boolean;

  readonly analog?: Analog;
  readonly hosted?: Hosted;
  readonly naming?: Naming;
  readonly lookahead?: Lookahead;
  readonly registerAnalysis?: RegisterAnalysis;
  readonly splitting?: Splitting;
  readonly timing?: Timing;
}

/** Of the behavioural code round or within a netlist. */
export interface Hosted {
  /** Its simulation calls `endRun`. */
  readonly isBench: boolean;
  /** The inputs that an output may answer: for a macro its own, and none for a bench, which goes by its own time. */
  causesOf(port: number): readonly number[];
  /** By output: another port on the same wire, from which it gets its changes. */
  readonly wires: ReadonlyMap<number, number>;
  /** By port: how the outputs that may be clocks begin. */
  readonly clocks: ReadonlyMap<number, ForeseenClock>;
}

/** The shortest period of a clock, and its shortest phase. */
export interface ForeseenClock {
  readonly period: Ticks;
  readonly high: Ticks;
}

export interface ModelWithoutLeastDelays<Design = unknown> extends Model<Design> {
  readonly lookahead?: Lookahead & { readonly leastDelays?: never };
}

/** How the names of a block's format join those of other blocks. */
export interface Naming {
  /** Whether names match in any case, as in SPICE. */
  readonly ignoresCase?: boolean;
  /** Whether its buses have a declared width, which the other ends of their nets must then have too. */
  readonly declaresBuses?: boolean;
}

/** The ability to say beforehand how long its outputs will stay as they are, which lets a loop run ahead. */
export interface Lookahead {
  /** Its simulations have no `nextActivity`, and act unprompted only at multiples of this many ticks. */
  readonly blindStep?: Ticks;

  /**
   * For each port, the least delay with which a change of any of `inputs` can start a change of it: 0 for the same
   * instant, ONE_DELTA, a number of ticks, or Infinity, as from a flip-flop's data pin. Too little is safe but slow.
   * It need not hold for the first instant. Without this method, all delays are taken as 0.
   */
  leastDelays?(inputs: readonly number[]): ArrayLike<number>;
}

/** The ability to check a block that is declared as a register, and to spare it a shadow. */
export interface RegisterAnalysis {
  /** Whether any of `inputs` reaches an output through plain gates alone: no flip-flop, latch or loop of gates. */
  passesThrough(inputs: readonly number[]): boolean;

  /** The inputs that are known to be the clock, set or reset of a flip-flop, through any buffers and inverters. */
  triggers?(): readonly number[];

  /**
   * If the block is only ideal flip-flops on this clock edge, pin to pin, so that its other inputs matter at the
   * instants of clock and asynchronous changes alone: its longest delay to an output.
   */
  idealRegisterDelay?(clock: number, edge: 'rising' | 'falling', asynchronous: readonly number[]): Ticks | undefined;
}

/** The ability to run as several processes. */
export interface Splitting {
  /** The block runs as these parts. Of the rest of its model, only the boundary then counts. */
  readonly split?: Split;
  readonly division?: Division;
  /** The whole block as its cells' subcircuits, on an adapter that has `circuits`. Throws an InputError. */
  asCircuit?(adapter: string, at: Location, circuitLoader: FindCircuitLoader): Split;
}

/** The adapter that the configuration names at `at`. Throws an InputError unless it has `circuits`. */
export type FindCircuitLoader = (name: string, at: Location) => CircuitLoader;

export interface CircuitLoader {
  /** For a Part. */
  readonly adapter: string;
  load(deck: CellDeck): Model;
  /** Loads files as a block of its own would, with these options beside the user's. */
  loadFiles(files: readonly FileRequest[], options: Readonly<Record<string, unknown>>): Model;
}

/** Lets the backplane partition a block. */
export interface Division {
  /** Its gates or transistors. Partitioning takes time in proportion. */
  readonly size: number;
  /** Every partition gives the same results, bit for bit, and `auto` may go by the number of workers. */
  readonly isExact?: boolean;
  /** Why it cannot be split, if so, as a clause. */
  readonly obstacle?: string;
  /** Why it runs faster whole, if so, as a clause. */
  readonly drawback?: string;
  /** `sharedPorts` are the outputs and inouts whose nets may have other drivers. */
  open(sharedPorts: readonly number[]): Divisible;
}

export interface Divisible {
  readonly graph: ElementGraph;
  /** The entry of `Model.nodes()` that shows each element's changes, or -1. */
  nodesOfElements(): Int32Array;
  /** `warn` takes, as a clause, any way in which the parts may differ from the whole, and its remedy. */
  split(partition: Partition, warn: (difference: string, remedy: string) => void): Split;
}

/** One block as several logical processes. Its nets are numbered: first the block's ports, then its private nets. */
export interface Split {
  readonly parts: readonly Part[];
  /** The path within the block of each private net. Only the block's own parts can reach them. */
  readonly privateNets: readonly string[];
  /** The names by which its nets can be probed. They hide the parts' nodes of the same paths. */
  netNodes(): readonly (Omit<InnerNode, 'kind'> & { readonly net: number })[];
  readonly observer?: Observer;
  /** For a deck, whose parts' own do not count. */
  readonly measures?: Analog['measures'];
}

/** A process on the block's own adapter that drives nothing. It reads nets and nodes of the parts as a probe does. */
export interface Observer {
  /** The process is called `name of block`. */
  readonly name: string;
  /** All its ports are logic inputs. */
  readonly model: Model;
  /** For each port, a name among those of `netNodes` and of the parts' nodes. */
  readonly reads: readonly Omit<InnerNode, 'kind'>[];
}

export interface Part {
  /** The process is called `block.name`, or just after the block if this is empty. */
  readonly name: string;
  /** The block's own by default. */
  readonly adapter?: string;
  /** Its nodes and violations go by their paths from the top of the block. It may be split in its turn. */
  readonly model: Model;
  /** The net of each port. */
  readonly nets: readonly number[];
  /** Lets it be a barrier. */
  readonly register?: PartRegister;
}

export interface PartRegister {
  /** Ports of the part. */
  readonly clock: number;
  readonly asynchronous: readonly number[];
  readonly trigger: 'rising' | 'falling' | 'high' | 'low';
  /** With `auto`, the default, it is a barrier if it lies on a loop between processes. */
  readonly barrier?: 'auto' | 'always';
  /** Its data matters only at the instants of clock and asynchronous changes, and it reports nothing as a barrier. */
  readonly isIdeal?: boolean;
}
