import type { Diagnostics, Location } from '../../base/diagnostic';
import type { TimingEditor } from '../annotation/editor';
import type { Guard } from '../annotation/guards';
import { listOf } from '../annotation/structure';
import { Edge } from '../gates';
import type { Corner } from '../verilog';
import { type CellArcs, type DelayArc, Way, WAYS } from './arcs';
import { type Choose, type Instance, Wiring } from './wiring';

export interface LibertyOptions {
  readonly corner: Corner;
  readonly femtosecondsPerTick: number;
}

/** An arc with its delay in one instance. */
interface TimedArc extends Pick<DelayArc, 'from' | 'to' | 'fromWay' | 'toWay' | 'transition' | 'guard'> {
  readonly picoseconds: number;
  readonly offset: number;
}

const EDGES = [Edge.Rising, Edge.Falling];
/** For each of the first six TRANSITIONS: those whose delay it takes if the library gives none, the likest first. */
const STAND_INS = [
  [0, 3, 1, 5, 2, 4],
  [1, 5, 0, 3, 4, 2],
  [2, 4, 0, 1, 3, 5],
  [3, 0, 5, 1, 2, 4],
  [4, 2, 1, 0, 5, 3],
  [5, 1, 3, 0, 4, 2],
];

/** Gives each instance of a library cell the delays and limits for its own loads and slews. */
export class LibertyTiming {
  readonly counts = { instances: 0, delays: 0, limits: 0 };
  private readonly choose: Choose;
  private readonly wiring: Wiring;
  private readonly warned = new Set<CellArcs>();

  constructor(
    private readonly editor: TimingEditor,
    arcsOf: (cell: string) => CellArcs | undefined,
    private readonly options: LibertyOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.choose = options.corner === 'min' ? Math.min : Math.max;
    this.wiring = new Wiring(editor, arcsOf, this.choose);
  }

  annotate(): void {
    for (const instance of this.wiring.instances) {
      this.counts.instances++;
      this.setDelays(instance);
      this.setLimits(instance);
    }
  }

  private setDelays(instance: Instance): void {
    const timed = instance.arcs.delays.map((arc): TimedArc => {
      const { from, to, fromWay, toWay, transition, guard, delay } = arc;
      const picoseconds = delay.lookUp(this.wiring.conditionsOf(instance, arc));
      return { from, to, fromWay, toWay, transition, guard, picoseconds, offset: delay.offset };
    });
    const byPins = new Map<string, TimedArc[]>();
    for (const arc of fromInputs(timed, instance.arcs)) listOf(byPins, `${arc.from} ${arc.to}`).push(arc);
    for (const arcs of byPins.values()) {
      const byGuard = new Map<string | undefined, TimedArc[]>();
      for (const arc of arcs) listOf(byGuard, arc.guard?.text).push(arc);
      // In a state that no condition covers, any of the arcs might hold.
      this.setPath(instance, byGuard.get(undefined) ?? arcs, undefined);
      for (const [text, some] of byGuard) if (text !== undefined) this.setPath(instance, some, some[0].guard);
    }
  }

  /** The arcs share their two pins. They make one path, or one for each edge where the edge decides the delay. */
  private setPath(instance: Instance, arcs: readonly TimedArc[], guard: Guard | undefined): void {
    const [from, to] = [instance.pins.get(arcs[0].from), instance.pins.get(arcs[0].to)];
    if (!from || !to || to.direction === 'input') return this.warnOfMisfit(instance, arcs[0].offset);
    const byWay: (number | undefined)[][] = [[], []];
    for (const { fromWay, transition, picoseconds } of arcs) {
      const ticks = Math.max(0, this.ticksOf(picoseconds));
      byWay[fromWay][transition] = this.choose(byWay[fromWay][transition] ?? ticks, ticks);
    }
    const [rising, falling] = byWay;
    const edgeMatters = rising.some((ticks, place) => (falling[place] ?? ticks) !== ticks);
    const isOneEdge = rising.length === 0 || falling.length === 0;
    for (const way of edgeMatters || isOneEdge ? WAYS : [Way.Rise]) {
      if (byWay[way].length === 0) continue;
      const given = (place: number): number | undefined => byWay[way][place] ?? byWay[1 - way][place];
      const count = Math.max(rising.length, falling.length) > 2 ? STAND_INS.length : 2;
      const values = STAND_INS.slice(0, count).map((places) => given(places.find((one) => given(one) !== undefined)!));
      const edge = edgeMatters || isOneEdge ? EDGES[way] : Edge.Any;
      if (this.editor.setDelay({ from, to, edge, guard, values })) this.counts.delays++;
      else this.warnOfMisfit(instance, arcs[0].offset);
    }
  }

  private setLimits(instance: Instance): void {
    const { pins, arcs } = instance;
    // A limit without a condition would replace those with one, so it goes first.
    for (const arc of arcs.limits.toSorted((one, other) => Number(!!one.guard) - Number(!!other.guard))) {
      const { kind, clockWay, dataWay, guard, onlyWhile, limit: table } = arc;
      const other = arc.data ?? arc.clock;
      const [clockPin, dataPin] = [pins.get(arc.clock), pins.get(other)];
      const conditions = this.wiring.conditions(instance, arc.clock, clockWay, other, dataWay, arc.relatedOutput);
      const isSet =
        clockPin &&
        dataPin &&
        this.editor.setLimit({
          kind,
          clock: { pin: clockPin, edge: EDGES[clockWay], guard },
          data: arc.data === undefined ? undefined : { pin: dataPin, edge: EDGES[dataWay] },
          limit: this.ticksOf(table.lookUp(conditions)),
          onlyWhile,
          at: this.locate(instance, table.offset),
        });
      if (isSet) this.counts.limits++;
      else this.warnOfMisfit(instance, table.offset);
    }
  }

  private warnOfMisfit(instance: Instance, offset: number): void {
    if (this.warned.has(instance.arcs)) return;
    this.warned.add(instance.arcs);
    const message = `this timing of "${instance.arcs.cell.name}" is not applied: the cell's model lacks a pin that it names`;
    this.diagnostics.warn('liberty-unmatched', message, this.locate(instance, offset));
  }

  private locate({ arcs }: Instance, offset: number): Location {
    return arcs.cell.group.source.locate(offset);
  }

  private ticksOf(picoseconds: number): number {
    return Math.round((picoseconds * 1000) / this.options.femtosecondsPerTick) + 0;
  }
}

/** A path starts at an input. So an arc from an output or internal pin is added to the arcs that reach that pin. */
function fromInputs(arcs: readonly TimedArc[], { cell }: CellArcs): readonly TimedArc[] {
  const isInner = (name: string): boolean => ['output', 'internal'].includes(cell.pins.get(name)!.direction);
  const direct = arcs.filter(({ from }) => !isInner(from));
  if (direct.length === arcs.length && arcs.every(({ to }) => cell.pins.get(to)!.direction !== 'internal')) return arcs;
  const chained = arcs.flatMap((second) =>
    direct
      .filter(({ to, toWay }) => isInner(to) && to === second.from && toWay === second.fromWay)
      .filter(({ from }) => !direct.some((arc) => arc.from === from && arc.to === second.to))
      .map(({ from, fromWay, picoseconds }) => ({
        ...second,
        from,
        fromWay,
        picoseconds: picoseconds + second.picoseconds,
      })),
  );
  return [...direct, ...chained].filter(({ to }) => cell.pins.get(to)!.direction !== 'internal');
}
