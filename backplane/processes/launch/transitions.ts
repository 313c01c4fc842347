import { ArcRole, Logic, type Ticks, UNBOUNDED } from '../../contract';
import type { TracedArc, TracedNode } from '../../plan/timing';
import { Echoes } from './echoes';
import { NONE, sourceOf, Trace, type Transition } from './trace';

/** A path through open latches has no end, so it is cut at a latch after this many steps. */
const MOST_DEPTH = 400;
/** Several changes may be under way in an opaque block. */
const KEPT_BEFORE_OPAQUE = 16;

type Timed = { -readonly [Key in keyof Transition]: Transition[Key] };

/** Gives each change of the traced nodes its cause, from the delays of the arcs that lead to its node. */
export class Transitions {
  readonly traces: readonly Trace[];
  private readonly echoes = new Echoes();
  private readonly changed: Trace[] = [];
  private changedCount = 0;
  private readonly stack: Trace[] = [];
  private tick: Ticks = 0;
  private delta = 0;

  constructor(
    private readonly nodes: readonly TracedNode[],
    kept: number,
  ) {
    const opaqueInputs = new Set(
      nodes.flatMap(({ arcs }) => arcs.flatMap(({ role, source }) => (role === ArcRole.Opaque ? source : []))),
    );
    this.traces = nodes.map(
      (node, index) => new Trace(index, node, opaqueInputs.has(index) ? Math.max(kept, KEPT_BEFORE_OPAQUE) : kept),
    );
    for (const { arcs, inputs } of this.traces) for (const { source } of arcs) inputs.push(this.traces[source]);
  }

  /** The last changes of a node, the latest first. */
  historyOf(node: number): Transition[] {
    return this.traces[node].history;
  }

  /** A node's waveform as far back as it is kept, oldest first. */
  levelsOf(node: number): [Ticks, Logic][] {
    const { history, count } = this.traces[node];
    const levels = history.reverse().map(({ tick, to }): [Ticks, Logic] => [tick, to]);
    return count === history.length ? [[0, Logic.X], ...levels] : levels;
  }

  /** All changes between two calls of `close` are of one instant. */
  add(tick: Ticks, delta: number, node: number, level: Logic): void {
    const trace = this.traces[node];
    if (trace.pending === NONE) this.changed[this.changedCount++] = trace;
    trace.pending = level;
    this.tick = tick;
    this.delta = delta;
  }

  /** Ends an instant, and tells of its transitions, each after its cause. */
  close(tell: (transition: Transition) => void): void {
    const { changed, changedCount, stack } = this;
    this.changedCount = 0;
    for (let index = 0; index < changedCount; index++) {
      let depth = 0;
      if (changed[index].pending !== NONE) stack[depth++] = changed[index];
      while (depth > 0) {
        const trace = stack[depth - 1];
        const { inputs } = trace;
        trace.isOnStack = true;
        let slot = 0;
        while (slot < inputs.length && (inputs[slot].pending === NONE || inputs[slot].isOnStack)) slot++;
        if (slot < inputs.length) stack[depth++] = inputs[slot];
        else this.resolve(stack[--depth], tell);
      }
    }
  }

  private resolve(trace: Trace, tell: (transition: Transition) => void): void {
    const to: Logic = trace.pending;
    const from = trace.last ? trace.last.to : Logic.X;
    trace.pending = NONE;
    trace.isOnStack = false;
    if (to === from) return;
    const transition: Timed = {
      node: trace.node,
      tick: this.tick,
      delta: this.delta,
      from,
      to,
      cause: undefined,
      arc: undefined,
      depth: 0,
      source: undefined,
      defined: undefined,
      launch: undefined,
      isGuessed: false,
    };
    this.findCause(trace, transition);
    if (trace.isDefined) transition.defined = transition;
    trace.last = trace.changes[trace.count & (trace.changes.length - 1)] = transition;
    trace.count = (trace.count + 1) | 0;
    tell(transition);
  }

  /** Where several fit, the one that was launched last is taken, so that no violation is invented. */
  private findCause(trace: Trace, transition: Timed): void {
    const { arcs, inputs } = trace;
    let cause: Transition | undefined;
    let slot = 0;
    for (let other = 0; other < arcs.length; other++) {
      const fitting = this.fitting(inputs[other], arcs[other], transition.to);
      if (!fitting || (cause && !this.isLikelier(fitting, cause))) continue;
      cause = fitting;
      slot = other;
    }
    if (!cause || (trace.isOnLoop && this.comesRound(cause, trace.node))) return;
    const { role } = arcs[slot];
    if (role === ArcRole.Opaque && !trace.isClock) cause = this.echoes.causeOf(trace, transition, slot) ?? cause;
    if (role === ArcRole.Opaque && trace.isClock && repeatsEdge(trace, transition.to, cause)) return;
    transition.cause = cause;
    transition.arc = arcs[slot];
    transition.depth = cause.depth + 1;
    if (role === ArcRole.Reset) return;
    transition.source = sourceOf(cause);
    transition.defined = cause.defined;
    transition.launch = cause.launch;
    transition.isGuessed = cause.isGuessed;
    if (role !== ArcRole.Logic) this.relaunch(trace, transition, cause, inputs[slot]);
  }

  /** Equals go by name, since the order of a cell's arcs depends on how it is run. */
  private isLikelier(one: Transition, other: Transition): boolean {
    const lead = sourceOf(one).tick - sourceOf(other).tick || one.tick - other.tick || one.delta - other.delta;
    return lead === 0 ? this.lastPinOf(one) < this.lastPinOf(other) : lead > 0;
  }

  private lastPinOf(last: Transition): string {
    for (let step: Transition | undefined = last; step; step = step.cause) {
      const { pin, nature } = this.nodes[step.node];
      if (pin !== undefined && nature !== 'shared') return pin;
    }
    return '';
  }

  /** The latest change of an arc's source that lies as far back as the arc's delay. */
  private fitting(source: Trace, { role, causes, delays }: TracedArc, to: Logic): Transition | undefined {
    if (role === ArcRole.Data) return undefined;
    for (let steps = 1, change = source.last; change; change = source.back(steps++)) {
      if (role !== ArcRole.Stated && !takes(delays, to, this.tick - change.tick)) continue;
      if (to >= Logic.X || change.to >= Logic.X || causes[to as 0 | 1] & (1 << change.to)) return change;
    }
    return undefined;
  }

  /** For a change that has passed a register, an opaque block or an input with a stated delay. */
  private relaunch(trace: Trace, transition: Timed, cause: Transition, source: Trace): void {
    const { role, delays } = transition.arc!;
    let clock: Transition | undefined = cause;
    let [earlier, later] = [0, 0];
    if (role === ArcRole.Opaque) {
      transition.isGuessed ||= cause.tick < this.tick && hasRivals(trace, cause);
      if (!source.isClock || trace.isClock) return;
    } else if (role === ArcRole.Stated) {
      const elapsed = this.tick - cause.tick;
      earlier = delays[0] === UNBOUNDED ? -Infinity : Math.max(0, elapsed - delays[0]);
      later = delays[1] === -UNBOUNDED ? -Infinity : Math.max(0, delays[1] - elapsed);
    } else if (role === ArcRole.Through) {
      // Data that passes an open latch has been lent time: it counts as launched by the edge that opened it.
      clock = cause.launch && this.openingOf(trace);
      if (!clock) return;
      if (cause.depth > MOST_DEPTH) [transition.cause, transition.depth] = [clock, clock.depth + 1];
    }
    transition.source = sourceOf(clock);
    transition.defined = clock.defined;
    // What a clock does as it first takes a value is no edge.
    const isEdge = clock.from < Logic.X && transition.source.tick > 0;
    transition.launch = isEdge ? { node: trace.node, clock, earlier, later } : undefined;
  }

  private openingOf({ arcs, inputs }: Trace): Transition | undefined {
    let opening: Transition | undefined;
    arcs.forEach(({ role, delays, causes }, slot) => {
      const { history } = inputs[slot];
      const opens = ({ tick, to }: Transition): boolean =>
        this.tick - tick >= delays[0] && (causes[0] & (1 << to)) !== 0;
      const edge = role === ArcRole.Clock ? history.find(opens) : undefined;
      if (edge && !(opening && opening.tick >= edge.tick)) opening = edge;
    });
    return opening;
  }

  /** A change that has gone all the way round a loop of gates is an oscillation, and no path. */
  private comesRound(cause: Transition, node: number): boolean {
    let step: Transition | undefined = cause;
    while (step && step.node !== node && this.traces[step.node].isOnLoop) step = step.cause;
    return step?.node === node;
  }
}

/** A change to x or z takes as long as a rise or as a fall. */
function takes(delays: TracedArc['delays'], to: Logic, elapsed: Ticks): boolean {
  if (to >= Logic.X) return takes(delays, Logic.Zero, elapsed) || takes(delays, Logic.One, elapsed);
  return elapsed >= delays[2 * to] && (elapsed <= delays[2 * to + 1] || delays[2 * to + 1] === UNBOUNDED);
}

/** Whether an opaque block has had inputs from another edge since this output last changed. */
function hasRivals({ last, inputs }: Trace, cause: Transition): boolean {
  const isRival = (change: Transition | undefined): boolean =>
    change?.launch !== undefined && change.tick > (last?.tick ?? 0) && sourceOf(change) !== sourceOf(cause);
  return inputs.some(({ changes }) => changes.some(isRival));
}

/** An opaque block that makes several like edges of one, as a PLL does, is a clock's source of its own from then on. */
function repeatsEdge({ changes, last }: Trace, to: Logic, cause: Transition): boolean {
  return (
    changes.some((change) => change?.cause === cause && change.to === to) ||
    (!!last && !last.cause && last.from < Logic.X)
  );
}
