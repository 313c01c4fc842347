import type { Constraints, Derates } from '../../../netlist/sdc/constraints';
import { Logic, type Ticks } from '../../contract';
import type { TimingPlan, TracedCheck, TracedNode } from '../../plan/timing';
import { Exceptions } from './exceptions';
import { sourceOf, type Transition } from './trace';

export type Side = 'setup' | 'hold';

export const sideOf = ({ kind }: Pick<TracedCheck, 'kind'>): Side =>
  kind === 'setup' || kind === 'recovery' ? 'setup' : 'hold';

/** A jittering clock's edge may come this share of a period after its time, and still count as that edge. */
const JITTER = 1 / 16;

/** Says which edge is meant to take some data, and what margins apply: as a static timer would, with any SDC files. */
export class Rules {
  private readonly nodes: readonly TracedNode[];
  private readonly exceptions = new Map<string, Exceptions>();
  /** By node of a defined clock: when its source made the edge of its last rise, and how long before that the one before. */
  private readonly rises = new Map<number, { readonly tick: Ticks; readonly period?: Ticks }>();

  constructor(private readonly plan: TimingPlan) {
    this.nodes = plan.nodes;
    for (const [block, constraints] of Object.entries(plan.constraints)) {
      this.exceptions.set(block, new Exceptions(block, constraints, plan.nodes));
    }
  }

  /** Periods are measured, since a run's clock need not be that of the SDC file. */
  noteDefinedEdge(edge: Transition): void {
    if (edge.to !== Logic.One || edge.from !== Logic.Zero) return;
    const [last, { tick }] = [this.rises.get(edge.node), sourceOf(edge)];
    this.rises.set(edge.node, { tick, period: last && tick - last.tick });
  }

  areRelated(check: TracedCheck, data: Transition, edge: Transition): boolean {
    const exceptions = this.exceptions.get(check.block);
    if (exceptions?.areApart(data, edge)) return false;
    return sourceOf(data).node === sourceOf(edge).node || (!!exceptions && !!data.defined && !!edge.defined);
  }

  isFalse(check: TracedCheck, data: Transition, edge?: Transition): boolean {
    return this.exceptions.get(check.block)?.find('false', sideOf(check), check, data, edge) !== undefined;
  }

  /** The time at the clock's source after which edges are meant to take the data, and up to which they must not. */
  boundaryOf(check: TracedCheck, data: Transition, edge: Transition | undefined): Ticks {
    const exceptions = this.exceptions.get(check.block);
    let boundary = sourceOf(data).tick;
    for (const side of !exceptions
      ? []
      : sideOf(check) === 'setup'
        ? (['setup'] as const)
        : (['setup', 'hold'] as const)) {
      const { multiplier, counts } = exceptions!.find('multicycle', side, check, data, edge) ?? {};
      if (multiplier === undefined) continue;
      const period = this.periodOf(counts === 'launching' ? data : (edge ?? data), this.plan.constraints[check.block]);
      boundary += period * (side === 'setup' ? multiplier - 1 + JITTER : -multiplier);
    }
    return boundary;
  }

  /** What uncertainty, derating and an input's stated delay take from the slack. */
  marginOf(check: TracedCheck, data: Transition, edge: Transition): Ticks {
    const side = sideOf(check);
    const stated = side === 'setup' ? data.launch!.later : data.launch!.earlier;
    const exceptions = this.exceptions.get(check.block);
    if (!exceptions) return stated;
    const { uncertainties, derates } = this.plan.constraints[check.block];
    const [launching, capturing] = [exceptions.clocksOf(data), exceptions.clocksOf(edge)];
    const fitting = uncertainties.filter(
      (one) =>
        one[side] !== undefined &&
        (!one.from || launching.includes(one.from)) &&
        (!one.to || capturing.includes(one.to)),
    );
    const uncertainty = (fitting.findLast(({ from }) => from) ?? fitting.at(-1))?.[side] ?? 0;
    return stated + uncertainty + this.deratingOf(derates, side, data, edge);
  }

  /** The stretch of clock tree that both ends share cannot be fast and slow at once. */
  private deratingOf({ early, late }: Constraints['derates'], side: Side, data: Transition, edge: Transition): Ticks {
    if ([...Object.values(early), ...Object.values(late)].every((factor) => factor === 1)) return 0;
    const { clock } = data.launch!;
    const nodesBehind = (last: Transition): Set<number> => new Set(chainOf(last).map(({ node }) => node));
    const added = (steps: Transition[], factors: Derates, kind: 'clock' | 'data'): Ticks =>
      steps.reduce((sum, { node, tick, cause }) => {
        const factor = factors[`${kind}${this.nodes[node].isWire ? 'Net' : 'Cell'}`];
        return sum + (factor - 1) * (tick - (cause?.tick ?? tick));
      }, 0);
    const own = (one: Transition, other: Transition): Transition[] =>
      chainOf(one).filter(({ node }) => !nodesBehind(other).has(node));
    const [launch, capture] = side === 'setup' ? [late, early] : [early, late];
    const path = chainOf(data).filter(
      ({ tick }, place, all) => tick >= clock.tick && !all.slice(0, place + 1).includes(clock),
    );
    const isStated = this.nodes[data.launch!.node].nature === 'input';
    const skew =
      added(own(clock, edge), launch, 'clock') +
      added(isStated ? path.slice(0, -1) : path, launch, 'data') -
      added(own(edge, clock), capture, 'clock');
    return Math.round(side === 'setup' ? skew : -skew);
  }

  private periodOf(transition: Transition, { clocks }: Constraints): Ticks {
    for (let step = transition.defined; step; step = step.cause?.defined) {
      const stated = clocks.find(({ name }) => this.nodes[step.node].clocks!.includes(name))?.period;
      const period = this.rises.get(step.node)?.period ?? stated;
      if (period !== undefined) return period;
    }
    return clocks.find(({ period }) => period !== undefined)?.period ?? 0;
  }
}

/** A transition and its causes back to its source, the latest first. */
function chainOf(last: Transition): Transition[] {
  const chain = [last];
  for (let step = last; step.source && step.cause;) chain.push((step = step.cause));
  return chain;
}
