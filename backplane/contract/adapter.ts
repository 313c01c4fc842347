import type { Diagnostics, Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { BitName } from '../../netlist/names';
import type { CellDeck } from '../../netlist/spice/cell-deck';
import type { Division } from './division';
import type { OptionSchema } from './options';
import type { Host, Simulation } from './simulation';
import type { Ticks } from './time';

/** Joins one simulator to the backplane. `Design` is plain data, since it is copied to the thread that runs it. */
export interface Adapter<Design = unknown, Options = Record<string, unknown>> {
  /** Reads and checks a block's files. Reports faults to `request.diagnostics`, or throws an InputError. */
  load(request: LoadRequest<Options>): Model<Design>;

  /**
   * Loads cells that another block has bound to SPICE subcircuits; `flattenCells` makes a circuit of them. The result
   * has the deck's pins as its ports, in order. The request has all that block's files.
   */
  loadCircuit?(deck: CellDeck, request: LoadRequest<Options>): Model<Design>;

  /** Starts an independent copy, which leaves `design` as it is. */
  start(design: Design, host: Host): Simulation;

  /**
   * Wires blocks into one circuit, in which ports on the same net are one node. The result has the ports of all the
   * parts, in order, and their nodes likewise. Nothing is given to an input whose net one of the parts drives.
   */
  merge?(parts: readonly MergePart<Design>[]): Model<Design>;
}

/** What is known of an adapter before its code is loaded. */
export interface AdapterDeclaration {
  readonly summary: string;
  /** Whether a block may leave out `files`. */
  readonly filesAreOptional?: boolean;
  /** The keys that it adds to a block. */
  readonly options: Readonly<Record<string, OptionSchema>>;
}

export interface LoadRequest<Options = Record<string, unknown>> {
  readonly block: string;
  /** The folder of the configuration, against which relative paths in options are resolved. */
  readonly folder: string;
  readonly files: readonly FileRequest[];
  /** Valid by the declaration, with defaults filled in, times in ticks and voltages in volts. */
  readonly options: Options;
  readonly supplyVolts: number;
  readonly femtosecondsPerTick: number;
  readonly diagnostics: Diagnostics;
  /** The place of an option, such as `locate('inputs', 2)`, or else of the nearest thing that holds it. */
  locate(...path: (string | number)[]): Location;
  /** The adapter that the configuration names at `at`. Throws an InputError unless it has `loadCircuit`. */
  readonly circuitLoader: (name: string, at: Location) => CircuitLoader;
}

export interface CircuitLoader {
  /** For a Part. */
  readonly adapter: string;
  load(deck: CellDeck): Model;
}

export type SignalKind = 'logic' | 'voltage';

/** One bit of a block's boundary. The bits of a bus are listed together, the most significant first. */
export interface Port extends BitName {
  readonly direction: 'input' | 'output' | 'inout';
  readonly kind: SignalKind;
  /** An output that the block also reads, so that other drivers of its net matter to the block. */
  readonly readsBack?: boolean;
  readonly at?: Location;
}

/** A signal inside a block that can be probed. */
export interface InnerNode extends BitName {
  /** The instances that hold it, outermost first. */
  readonly scope: readonly string[];
  readonly kind: SignalKind;
}

/** A loaded block. Only `design` leaves the planning thread. */
export interface Model<Design = unknown> {
  readonly design: Design;
  readonly ports: readonly Port[];
  /** Roughly the nanoseconds of computing that one clock cycle or input vector takes. Guides placement only. */
  readonly cost: number;
  /** Whether names match in any case, as in SPICE. */
  readonly ignoresCase?: boolean;
  /** Whether its buses have a declared width, which the other ends of their nets must then have too. */
  readonly declaresBuses?: boolean;
  /** Its simulations have no `nextActivity`, and act unprompted only at multiples of this many ticks. */
  readonly blindStep?: Ticks;
  /** Facts for the block's entry in the report, as JSON. */
  readonly facts?: Readonly<Record<string, unknown>>;
  /** The block runs as these parts. Of the rest of this model, only its boundary then counts. */
  readonly split?: Split;
  /** For a block that can be partitioned. */
  readonly division?: Division;

  nodes(): readonly InnerNode[];

  /** The whole block as its cells' subcircuits, on an adapter that has `loadCircuit`. Throws an InputError. */
  asCircuit?(adapter: string, at: Location, circuitLoader: LoadRequest['circuitLoader']): Split;

  /**
   * For each port, the least delay with which a change of any of `inputs` can start a change of it: 0 for the same
   * instant, ONE_DELTA, a number of ticks, or Infinity, as from a flip-flop's data pin. Too little is safe but slow.
   * It need not hold for the first instant. Without this method, all delays are taken as 0.
   * Only for a model whose simulations have `settle`.
   */
  leastDelays?(inputs: readonly number[]): ArrayLike<number>;

  /** Whether any of `inputs` reaches an output through plain gates alone: no flip-flop, latch or loop of gates. */
  passesThrough?(inputs: readonly number[]): boolean;

  /**
   * If the block is only ideal flip-flops on this clock edge, pin to pin, so that its other inputs matter at the
   * instants of clock and asynchronous changes alone: its longest delay to an output.
   */
  idealRegisterDelay?(clock: number, edge: 'rising' | 'falling', asynchronous: readonly number[]): Ticks | undefined;
}

/** One block as several logical processes. Its nets are numbered: first the block's ports, then its private nets. */
export interface Split {
  readonly parts: readonly Part[];
  /** The path within the block of each private net. Only the block's own parts can reach them. */
  readonly privateNets: readonly string[];
  /** The names by which its nets can be probed. They hide the parts' nodes of the same paths. */
  netNodes(): readonly (Omit<InnerNode, 'kind'> & { readonly net: number })[];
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

export interface MergePart<Design> {
  readonly block: string;
  readonly model: Model<Design>;
  /** The net of each port. */
  readonly nets: readonly number[];
}
