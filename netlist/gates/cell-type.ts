import { NameMap } from '../name-map';
import type { GateCircuit } from './circuit';
import { type Scope, TOP_SCOPE } from './elements';
import type { Pin } from './hierarchy';
import type { ModulePath, Timing, TimingCheck, TransitionDelays } from './timing';

/** The one instance in a prototype. */
export const CELL_SCOPE: Scope = 1;

/** What an instance keeps for each path. */
export const enum PathValue {
  Rise,
  Fall,
  Count,
}

/** What an instance keeps for each check: its limit, and where that was stated. */
export const enum CheckValue {
  Limit,
  File,
  Line,
  Column,
  Count,
}

/** Sums of a few such times still fit in 30 bits. */
const LONGEST_TICKS = 2 ** 27;

/** Why a cell that cannot hold its delays or limits is opened. */
export const UNFIT_TIMES = 'a path has more than a rise and a fall delay, or a time is very long';

export const fitsCell = (ticks: number): boolean => Math.abs(ticks) <= LONGEST_TICKS;

export function delaysFitCell(delays: TransitionDelays): boolean {
  return delays.length <= PathValue.Count && fitsCell(delays[0]) && fitsCell(delays[delays.length - 1]);
}

/** A kind of library cell. */
export class CellType {
  readonly name: string;
  /** Those of the prototype's instance. */
  readonly pins: readonly Pin[];
  /** By name: the places in `pins` of those that are no bit of a bus. */
  readonly scalarPins = new NameMap<number>();
  /** The prototype's names of all that lies behind the pins. */
  readonly innerRows: readonly number[];
  /** The modules that it is built of. */
  readonly innerCells: ReadonlySet<string>;
  readonly gateCount: number;
  /** The timing that its model states. */
  readonly modelled: CellVariant;

  /** `prototype` has one instance, whose pins have nets outside it. They become its ports. */
  constructor(readonly prototype: GateCircuit) {
    this.name = prototype.scopeCells[CELL_SCOPE];
    this.pins = prototype.pinsOf(CELL_SCOPE);
    this.pins.forEach(({ name, index }, place) => index === undefined && this.scalarPins.set(name, place));
    this.innerRows = [...prototype.namedNets.view().keys()].slice(this.pins.length);
    this.innerCells = new Set(prototype.scopeCells.slice(CELL_SCOPE + 1));
    this.gateCount = prototype.gateScopes.view().filter((scope) => scope !== TOP_SCOPE).length;
    this.modelled = new CellVariant(this, prototype);
    for (const { direction, outer, name, index } of this.pins) prototype.addPort(direction, outer, name, index);
  }
}

/**
 * The paths and checks that some instances of a type share, on the nets of its prototype. Annotation may split them or
 * add to them, which makes another variant. The delays and limits in them do not count: each instance has its own.
 */
export class CellVariant implements Timing {
  readonly paths: ModulePath[];
  readonly checks: TimingCheck[];
  /** Where the values of each path and check lie among an instance's. */
  readonly pathSlots: readonly number[];
  readonly checkSlots: readonly number[];
  readonly valueCount: number;

  /** What `earlier` has keeps its slots. */
  constructor(
    readonly type: CellType,
    { paths, checks }: Timing,
    earlier?: CellVariant,
  ) {
    let count = earlier?.valueCount ?? 0;
    const take = (size: number): number => (count += size) - size;
    this.paths = paths;
    this.checks = checks;
    this.pathSlots = paths.map((_, path) => earlier?.pathSlots[path] ?? take(PathValue.Count));
    this.checkSlots = checks.map((_, check) => earlier?.checkSlots[check] ?? take(CheckValue.Count));
    this.valueCount = count;
  }

  get hasTiming(): boolean {
    return this.valueCount > 0;
  }
}
