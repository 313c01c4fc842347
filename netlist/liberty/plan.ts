import type { Location } from '../../base/diagnostic';
import type { Guard } from '../annotation/guards';
import { listOf } from '../annotation/structure';
import type { CellArcs, DelayArc, LimitArc, Way } from './arcs';
import type { Library } from './library';
import type { Table } from './table';

/** Of a pin that the cell lacks, or of no arc. */
export const NO_PLACE = -1;

/** A table, with the places of the pins whose slews and loads it takes. */
export interface Lookup {
  readonly table: Table;
  /** That goes with a delay. */
  readonly slew: Table | undefined;
  readonly related: number;
  readonly relatedWay: Way;
  /** The output, or the constrained pin. */
  readonly pin: number;
  readonly way: Way;
  readonly relatedOutput: number;
}

export interface DelayLookup extends Lookup {
  /** Among the plan's `delays`. */
  readonly place: number;
}

/** An arc from an input. Its delay is the sum of one or two of the plan's `delays`. */
export interface Term extends Pick<DelayArc, 'from' | 'to' | 'fromWay' | 'toWay' | 'transition' | 'guard'> {
  readonly first: number;
  readonly second: number;
  readonly offset: number;
}

/** Arcs that share their two pins. They make one path, or one for each edge where the edge decides the delay. */
export interface PathPlan {
  readonly from: number;
  readonly to: number;
  readonly guard?: Guard;
  readonly terms: readonly Term[];
}

export interface LimitPlan {
  readonly arc: LimitArc;
  readonly lookup: Lookup;
  readonly at: Location;
}

/** How any instance of a cell is timed. Its pins are known by their places in `pinNames`. */
export class TimingPlan {
  readonly library: Library;
  readonly pinNames: readonly string[];
  /** By pin and Way. */
  readonly loads: readonly (readonly number[])[];
  readonly delays: readonly DelayLookup[];
  /** The same, by the pin that they end at. */
  readonly delaysInto: readonly (readonly DelayLookup[])[];
  readonly paths: PathPlan[] = [];
  readonly limits: readonly LimitPlan[];
  private readonly places: ReadonlyMap<string | undefined, number>;

  constructor(readonly arcs: CellArcs) {
    this.library = arcs.cell.library;
    this.pinNames = [...arcs.loads.keys()];
    this.places = new Map(this.pinNames.map((name, place) => [name, place]));
    this.loads = [...arcs.loads.values()];
    this.delays = arcs.delays.map(({ delay, slew, from, fromWay, to, toWay, relatedOutput }, place) =>
      Object.assign(this.lookup(delay, slew, from, fromWay, to, toWay, relatedOutput), { place }),
    );
    this.delaysInto = this.pinNames.map((_, place) => this.delays.filter(({ pin }) => pin === place));
    this.addPaths();
    // A limit without a condition would replace those with one, so it goes first.
    const limits = arcs.limits.toSorted((one, other) => Number(!!one.guard) - Number(!!other.guard));
    this.limits = limits.map((arc) => ({
      arc,
      lookup: this.lookup(
        arc.limit,
        undefined,
        arc.clock,
        arc.clockWay,
        arc.data ?? arc.clock,
        arc.dataWay,
        arc.relatedOutput,
      ),
      at: this.locate(arc.limit.offset),
    }));
  }

  locate(offset: number): Location {
    return this.arcs.cell.group.source.locate(offset);
  }

  private addPaths(): void {
    const byPins = new Map<string, Term[]>();
    for (const term of termsOf(this.arcs)) listOf(byPins, `${term.from} ${term.to}`).push(term);
    for (const terms of byPins.values()) {
      const [from, to] = [this.placeOf(terms[0].from), this.placeOf(terms[0].to)];
      const byGuard = new Map<string | undefined, Term[]>();
      for (const term of terms) listOf(byGuard, term.guard?.text).push(term);
      // In a state that no condition covers, any of the arcs might hold.
      const usual = byGuard.get(undefined) ?? terms;
      this.paths.push({ from, to, guard: undefined, terms: usual });
      for (const [text, some] of byGuard) {
        if (text === undefined) continue;
        const uncovered = usual.filter((term) => some.every(({ transition }) => transition !== term.transition));
        this.paths.push({ from, to, guard: some[0].guard, terms: [...some, ...uncovered] });
      }
    }
  }

  private lookup(
    table: Table,
    slew: Table | undefined,
    related: string,
    relatedWay: Way,
    pin: string,
    way: Way,
    output?: string,
  ): Lookup {
    const relatedOutput = this.placeOf(output);
    return { table, slew, related: this.placeOf(related), relatedWay, pin: this.placeOf(pin), way, relatedOutput };
  }

  private placeOf(name: string | undefined): number {
    return this.places.get(name) ?? NO_PLACE;
  }
}

/** A path starts at an input. So an arc from an output or internal pin is added to the arcs that reach that pin. */
function termsOf({ cell, delays }: CellArcs): Term[] {
  const isInner = (name: string): boolean => ['output', 'internal'].includes(cell.pins.get(name)!.direction);
  const all = delays.map(({ from, to, fromWay, toWay, transition, guard, delay: { offset } }, first): Term => {
    return { from, to, fromWay, toWay, transition, guard, first, second: NO_PLACE, offset };
  });
  const direct = all.filter(({ from }) => !isInner(from));
  const chained = all.flatMap((later) =>
    direct
      .filter(({ to, toWay }) => isInner(to) && to === later.from && toWay === later.fromWay)
      .filter(({ from }) => !direct.some((term) => term.from === from && term.to === later.to))
      .map(({ from, fromWay, first }) => ({ ...later, from, fromWay, first, second: later.first })),
  );
  return [...direct, ...chained].filter(({ to }) => cell.pins.get(to)!.direction !== 'internal');
}
