import type { Diagnostics, Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { CellDeck } from '../../netlist/spice/cell-deck';
import type { Attachment } from './analog';
import type { Hosting } from './hosting';
import type { FindCircuitLoader, Model, ModelWithoutLeastDelays } from './model';
import type { OptionSchema } from './options';
import type { Host, SettlingSimulation, Simulation } from './simulation';

/**
 * Joins one simulator to the backplane. `Design` is plain data, since it is copied to the thread that runs it.
 *
 * Only an adapter whose simulations have `settle` may give `leastDelays`. A loop that runs on them settles an instant
 * before all its inputs are in, and completing it instead would put those inputs a delta late.
 */
export type Adapter<Design = unknown, Options = Record<string, unknown>> =
  | AnyAdapter<Design, Options, Model<Design>, SettlingSimulation>
  | AnyAdapter<Design, Options, ModelWithoutLeastDelays<Design>, Simulation>;

/** An adapter as the backplane holds it, or one that learns only from each block whether it can `settle`. */
export interface AnyAdapter<
  Design = unknown,
  Options = Record<string, unknown>,
  Loaded extends Model<Design> = Model<Design>,
  Started extends Simulation = Simulation,
> {
  /** Reads and checks a block's files. Reports faults to `request.diagnostics`, or throws an InputError. */
  load(request: LoadRequest<Options>): Loaded;
  /** Starts an independent copy, which leaves `design` as it is. */
  start(design: Design, host: Host): Started;
  readonly circuits?: Circuits<Design, Options, Loaded>;
  /** It starts an EngineSimulation whose engine has all its state in its fields, where a checkpoint copies it. */
  readonly isSavable?: boolean;
  /** The request has all the files of the block that it is to serve. */
  hosting?(request: LoadRequest<Options>): Hosting;
}

/** The ability to run transistor circuits that the backplane puts together. */
export interface Circuits<Design, Options, Loaded extends Model<Design>> {
  /**
   * Loads cells that another block has bound to SPICE subcircuits; `flattenCells` makes a circuit of them. The result
   * has the deck's pins as its ports, in order. The request has all that block's files.
   */
  load(deck: CellDeck, request: LoadRequest<Options>): Loaded;

  /**
   * Wires blocks into one circuit, in which ports on the same net are one node. The result has the ports of all the
   * parts, in order, and their nodes likewise. Nothing is given to an input whose net one of the parts drives.
   */
  merge?(parts: readonly MergePart<Design>[]): Loaded;

  /** Puts loads and sources on ports. An adapter whose models are `analog` must have it. */
  attach?(model: Model<Design>, attachments: readonly Attachment[]): Loaded;
}

export interface MergePart<Design> {
  readonly block: string;
  readonly model: Model<Design>;
  /** The net of each port. */
  readonly nets: readonly number[];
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
  /** For a Monte Carlo run: what this circuit draws its random parameters from. */
  readonly seed?: number;
  readonly femtosecondsPerTick: number;
  readonly diagnostics: Diagnostics;
  /** The place of an option, such as `locate('inputs', 2)`, or else of the nearest thing that holds it. */
  locate(...path: (string | number)[]): Location;
  readonly circuitLoader: FindCircuitLoader;
  /** That of the adapter which the configuration names at `at`, to run in `folder`. */
  hosting?(name: 'icarus', at: Location, folder: string): Hosting;
}
