import { Logic, type Ticks } from '../../contract';
import type { TracedCheck } from '../../plan/timing';
import type { Levels } from './levels';
import { type Rules, sideOf } from './rules';
import { sourceOf, type Transition } from './trace';

/** Data that has been measured against the edge that is meant to take it, or that must not. */
export interface Measurement {
  readonly check: TracedCheck;
  readonly data: Transition;
  readonly edge: Transition;
  readonly slack: Ticks;
  /** The part of the limit that SDC files add. */
  readonly margin: Ticks;
}

export interface Surroundings {
  readonly rules: Rules;
  /** By node, for those that checks read. */
  readonly levels: readonly Levels[];
  /** By clock node: its last changes, the latest last. */
  readonly edges: readonly Transition[][];
  measured(measurement: Measurement): void;
}

/** A clock that is stopped leaves data waiting. Only this many launches are kept. */
const MOST_WAITING = 16;

export const makesEdge = ({ from, to }: Transition, edge: number): boolean => ((edge >> (4 * from + to)) & 1) === 1;

/** Pairs the data at one check with the edges of its clock, by their times at the clock's source. */
export class EndPoint {
  /** Data for which an edge may still come: for setup the last of each launch, and for hold the first. */
  readonly waiting: { readonly data: Transition; readonly boundary: Ticks }[] = [];
  /** The change that was on its way when the clock's source last made an edge. */
  foreseen?: { readonly data: Transition; readonly at: Ticks };
  /** Some of its data has no edge that is meant to take it, so that only the window applies. */
  hasUntimedData = false;
  readonly isSetup: boolean;

  constructor(
    readonly check: TracedCheck,
    private readonly surroundings: Surroundings,
  ) {
    this.isSetup = sideOf(check) === 'setup';
  }

  get isWaiting(): boolean {
    return this.waiting.length > 0 || this.foreseen !== undefined;
  }

  get lastEdge(): Transition | undefined {
    return this.surroundings.edges[this.check.clockNode].findLast((edge) => this.isActive(edge));
  }

  /** Comes after the edges of its own instant. */
  dataChanged(data: Transition): void {
    const { check, waiting, isSetup, lastEdge } = this;
    const { rules, edges } = this.surroundings;
    this.hasUntimedData ||= !data.launch && sourceOf(data).tick > 0;
    if (!data.launch || !makesEdge(data, check.data.edge) || !this.holds(check.data.condition, data)) return;
    if ((data.isGuessed && !isSetup) || rules.isFalse(check, data, lastEdge)) return;
    const boundary = rules.boundaryOf(check, data, lastEdge);
    const own = edges[check.clockNode];
    let taking: Transition | undefined;
    let before: Transition | undefined;
    for (let at = own.length - 1; at >= 0 && !before; at--) {
      if (!this.isActive(own[at])) continue;
      if (sourceOf(own[at]).tick > boundary) taking = own[at];
      else before = own[at];
    }
    const edge = isSetup ? taking : before;
    if (edge) this.measure(data, edge);
    if (taking || data.isForeseen) return;
    const same = waiting.findIndex(
      (other) => other.boundary === boundary && other.data.launch!.node === data.launch!.node,
    );
    if (same >= 0 && !isSetup) return;
    if (same >= 0) waiting.splice(same, 1);
    if (waiting.push({ data, boundary }) > MOST_WAITING) waiting.shift();
  }

  clockChanged(edge: Transition): void {
    if (!this.isActive(edge)) return;
    for (const entry of this.waiting.splice(0)) {
      const takes = sourceOf(edge).tick > entry.boundary;
      if (takes === this.isSetup) this.measure(entry.data, edge);
      if (!takes) this.waiting.push(entry);
    }
    const { foreseen } = this;
    if (!foreseen || sourceOf(edge).tick < foreseen.at) return;
    this.foreseen = undefined;
    const isMissing = this.surroundings.levels[this.check.dataNode].at(edge) !== foreseen.data.to;
    if (isMissing && sourceOf(edge).tick === foreseen.at) this.dataChanged(foreseen.data);
  }

  private isActive(edge: Transition): boolean {
    return edge.from < Logic.X && edge.to < Logic.X && makesEdge(edge, this.check.clock.edge);
  }

  private holds(condition: number | undefined, instant: Transition): boolean {
    return condition === undefined || this.surroundings.levels[condition].at(instant) !== Logic.Zero;
  }

  private measure(data: Transition, edge: Transition): void {
    const { check, isSetup, surroundings } = this;
    const { rules } = surroundings;
    const isTimed = rules.areRelated(check, data, edge);
    this.hasUntimedData ||= !isTimed;
    if (!isTimed || !this.holds(check.clock.condition, edge) || rules.isFalse(check, data, edge)) return;
    const margin = rules.marginOf(check, data, edge);
    const slack = (isSetup ? edge.tick - data.tick : data.tick - edge.tick) - check.limit - margin;
    if (slack < Infinity) surroundings.measured({ check, data, edge, slack, margin });
  }
}
