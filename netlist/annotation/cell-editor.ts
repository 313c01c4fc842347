import {
  type Cell,
  CELL_SCOPE,
  type Cells,
  CellVariant,
  CheckValue,
  delaysFitCell,
  type Edge,
  fitsCell,
  PathValue,
  type Pin,
  type Timing,
} from '../gates';
import { changedDelays, isWhole } from './delay-values';
import type { EventEdit, LimitEdit, PathEdit } from './edits';
import type { Guard, Meanings } from './guards';
import { type OnSplit, TimingStructure, twinsOf } from './structure';

export const enum Outcome {
  Set,
  UnknownCondition,
  /** A closed cell cannot hold the values, and is as it was. */
  Unfit,
}

/** What an edit does to any instance of one variant. */
interface Step {
  // With its pins, these tell it from other edits.
  readonly kind: string;
  readonly edge: Edge;
  readonly dataEdge?: Edge;
  readonly guard?: string;
  readonly dataGuard?: string;
  readonly onlyWhile?: string;

  readonly variant: CellVariant;
  /** In pairs: a value of something that was split off, and the value that it starts as. */
  readonly copies: readonly number[];
  /** The slots to set. Undefined if a condition is unknown. */
  readonly targets?: readonly number[];
}

/** What is known of one variant. */
interface Junction {
  /** Of the prototype, for each pin of the cell. */
  readonly timedPins: readonly Pin[];
  /** By pair of pins. */
  readonly steps: Map<number, Step[]>;
}

type Choose = (structure: TimingStructure, timedPins: readonly Pin[]) => number[] | undefined;

const textOf = (guard?: Guard | 'else'): string | undefined => (guard === 'else' ? '' : guard?.text);

/**
 * Sets the delays and limits of closed cells. An edit is worked out once for each variant, on its prototype; after
 * that it only writes numbers.
 */
export class CellEditor {
  private readonly junctions = new Map<CellVariant, Junction>();

  constructor(
    private readonly cells: Cells,
    private readonly meanings: Meanings,
  ) {}

  hasPath(cell: Cell, from: Pin, to: Pin): boolean {
    const variant = this.cells.variants[cell]!;
    const { timedPins } = this.junctionOf(variant);
    const first = this.cells.firstPins.get(cell);
    return this.structureOf(variant).pathsBetween(timedPins[from.id - first], timedPins[to.id - first]).length > 0;
  }

  setDelay(cell: Cell, edit: PathEdit): Outcome {
    const { cells } = this;
    const step = this.stepForPaths(cell, edit);
    const { targets } = step;
    if (!targets) return Outcome.UnknownCondition;
    if (isWhole(edit)) {
      if (!delaysFitCell(edit.values)) return Outcome.Unfit;
      const start = this.take(cell, step);
      for (let index = 0; index < targets.length; index++) cells.setDelays(start + targets[index], edit.values);
      return Outcome.Set;
    }
    // Taking the step changes no delay, and an open cell needs the same paths.
    const start = this.take(cell, step);
    const changed = targets.map((slot) => changedDelays(cells.delaysAt(start + slot), edit));
    if (!changed.every(delaysFitCell)) return Outcome.Unfit;
    targets.forEach((slot, index) => cells.setDelays(start + slot, changed[index]));
    return Outcome.Set;
  }

  setLimit(cell: Cell, edit: LimitEdit): Outcome {
    if (!fitsCell(edit.limit)) return Outcome.Unfit;
    const step = this.stepForChecks(cell, edit);
    const { targets } = step;
    if (!targets) return Outcome.UnknownCondition;
    const start = this.take(cell, step);
    for (let index = 0; index < targets.length; index++)
      this.cells.setLimit(start + targets[index], edit.limit, edit.at);
    return Outcome.Set;
  }

  /** Returns where the cell's values start. */
  private take(cell: Cell, { variant, copies }: Step): number {
    const { cells } = this;
    if (variant !== cells.variants[cell]) cells.change(cell, variant);
    const start = cells.valueStarts.get(cell);
    for (let pair = 0; pair < copies.length; pair += 2)
      cells.values.set(start + copies[pair], cells.values.get(start + copies[pair + 1]));
    return start;
  }

  private stepForPaths(cell: Cell, edit: PathEdit): Step {
    const { from, to, edge } = edit;
    const guard = textOf(edit.guard);
    const steps = this.stepsBetween(cell, from, to);
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      if (step.kind === 'path' && step.edge === edge && step.guard === guard) return step;
    }
    const first = this.cells.firstPins.get(cell);
    const effect = this.workOut(cell, 'paths', (structure, pins) =>
      structure.choosePaths({ ...edit, from: pins[from.id - first], to: pins[to.id - first] }),
    );
    const rest = { dataEdge: undefined, guard, dataGuard: undefined, onlyWhile: undefined };
    return steps[steps.push({ kind: 'path', edge, ...rest, ...effect }) - 1];
  }

  private stepForChecks(cell: Cell, edit: LimitEdit): Step {
    const { kind, clock, data } = edit;
    const { edge } = clock;
    const dataEdge = data?.edge;
    const guard = textOf(clock.guard);
    const dataGuard = textOf(data?.guard);
    const onlyWhile = textOf(edit.onlyWhile);
    const steps = this.stepsBetween(cell, clock.pin, (data ?? clock).pin);
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      if (step.kind !== kind || step.edge !== edge || step.dataEdge !== dataEdge) continue;
      if (step.guard === guard && step.dataGuard === dataGuard && step.onlyWhile === onlyWhile) return step;
    }
    const first = this.cells.firstPins.get(cell);
    const effect = this.workOut(cell, 'checks', (structure, pins) => {
      const placed = (event: EventEdit): EventEdit => ({ ...event, pin: pins[event.pin.id - first] });
      return structure.chooseChecks({ ...edit, clock: placed(clock), data: data && placed(data) });
    });
    return steps[steps.push({ kind, edge, dataEdge, guard, dataGuard, onlyWhile, ...effect }) - 1];
  }

  private stepsBetween(cell: Cell, one: Pin, other: Pin): Step[] {
    const { steps, timedPins } = this.junctionOf(this.cells.variants[cell]!);
    const first = this.cells.firstPins.get(cell);
    const key = (one.id - first) * timedPins.length + (other.id - first);
    let list = steps.get(key);
    if (!list) steps.set(key, (list = []));
    return list;
  }

  private workOut(cell: Cell, list: keyof Timing, choose: Choose): Pick<Step, 'variant' | 'copies' | 'targets'> {
    const before = this.cells.variants[cell]!;
    const timing = { paths: [...before.paths], checks: [...before.checks] };
    const splits: [number, number][] = [];
    const structure = this.structureOf(before, timing, (_, place, origin) => splits.push([place, origin]));
    const places = choose(structure, this.junctionOf(before).timedPins);
    const isSame = timing[list].every((item, place) => item === before[list][place]);
    const variant = isSame ? before : new CellVariant(before.type, timing, before);
    const [slots, size] =
      list === 'paths' ? [variant.pathSlots, PathValue.Count] : [variant.checkSlots, CheckValue.Count];
    const copies = splits.flatMap(([place, origin]) =>
      Array.from({ length: size }, (_, value) => [slots[place] + value, slots[origin] + value]).flat(),
    );
    return { variant, copies, targets: places?.map((place) => slots[place]) };
  }

  private structureOf(variant: CellVariant, timing: Timing = variant, onSplit?: OnSplit): TimingStructure {
    return new TimingStructure(variant.type.prototype, timing, this.meanings, onSplit);
  }

  private junctionOf(variant: CellVariant): Junction {
    let junction = this.junctions.get(variant);
    if (!junction) {
      const { prototype, pins } = variant.type;
      const structure = this.structureOf(variant);
      const children = prototype.childrenOf(CELL_SCOPE);
      const wraps = children.length === 1 && !structure.hasTiming(CELL_SCOPE) && structure.hasTiming(children[0]);
      const timedPins = (wraps ? twinsOf(pins, prototype.pinsOf(children[0])) : undefined) ?? pins;
      this.junctions.set(variant, (junction = { timedPins, steps: new Map() }));
    }
    return junction;
  }
}
