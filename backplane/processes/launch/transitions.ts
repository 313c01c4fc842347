import { ArcRole, Logic, type Ticks, UNBOUNDED } from '../../contract';
import type { TracedArc, TracedNode } from '../../plan/timing';

/** One change of a traced node, with where it came from. */
export interface Transition {
  readonly node: number;
  readonly tick: Ticks;
  readonly delta: number;
  readonly from: Logic;
  readonly to: Logic;
  /** The change that led to it, and the arc between. Absent for a root, whose cause is not seen. */
  readonly cause?: Transition;
  readonly arc?: TracedArc;
  /** How many causes it has. */
  readonly depth: number;
  /** The root from which it is timed, if that is another: for data, the edge of the clock's source. */
  readonly source?: Transition;
  /** The edge of the last clock on its way that an SDC file defines. */
  readonly defined?: Transition;
  readonly launch?: Launch;
  /** It left an opaque block that had several changes of its inputs under way, and is taken to come of the latest. */
  readonly isGuessed: boolean;
}

/** The last register, or input with a stated delay, that a change has passed. */
export interface Launch {
  readonly node: number;
  /** The edge at its clock pin. */
  readonly clock: Transition;
  /** How much earlier and later than simulated an input's stated delays make it. Infinite where none is stated. */
  readonly earlier: Ticks;
  readonly later: Ticks;
}

export const sourceOf = (transition: Transition): Transition => transition.source ?? transition;

/** A path through open latches has no end, so it is cut at a latch after this many steps. */
const MOST_DEPTH = 400;
const NONE = -1;

/** Gives each change of the traced nodes its cause, from the delays of the arcs that lead to its node. */
export class Transitions {
  /** By node: its last changes, the latest first. */
  readonly histories: Transition[][];

  /** By node: what it is in the instant at hand, until that change has its cause. */
  private readonly pending: Int8Array;
  private readonly changed: number[] = [];
  private readonly stack: number[] = [];
  private readonly isOnStack: Uint8Array;
  private tick: Ticks = 0;
  private delta = 0;

  constructor(
    private readonly nodes: readonly TracedNode[],
    private readonly kept: number,
  ) {
    this.histories = nodes.map(() => []);
    this.pending = new Int8Array(nodes.length).fill(NONE);
    this.isOnStack = new Uint8Array(nodes.length);
  }

  levelOf(node: number): Logic {
    return this.histories[node][0]?.to ?? Logic.X;
  }

  /** All changes between two calls of `close` are of one instant. */
  add(tick: Ticks, delta: number, node: number, level: Logic): void {
    if (this.pending[node] === NONE) this.changed.push(node);
    this.pending[node] = level;
    this.tick = tick;
    this.delta = delta;
  }

  /** Ends an instant, and lists its transitions, each after its cause. */
  close(into: Transition[]): void {
    const { changed, pending, stack, isOnStack, nodes } = this;
    // The order in which blocks send their changes must not decide a tie.
    if (changed.length > 1) changed.sort((one, other) => one - other);
    for (const first of changed) {
      if (pending[first] !== NONE) stack.push(first);
      while (stack.length > 0) {
        const node = stack[stack.length - 1];
        isOnStack[node] = 1;
        const waiting = nodes[node].arcs.find(({ source }) => pending[source] !== NONE && !isOnStack[source]);
        if (waiting) stack.push(waiting.source);
        else this.resolve(stack.pop()!, into);
      }
    }
    changed.length = 0;
  }

  private resolve(node: number, into: Transition[]): void {
    const to: Logic = this.pending[node];
    this.pending[node] = NONE;
    this.isOnStack[node] = 0;
    if (to === this.levelOf(node)) return;
    const transition = this.transitionOf(node, to);
    const history = this.histories[node];
    if (history.unshift(transition) > this.kept) history.pop();
    into.push(transition);
  }

  private transitionOf(node: number, to: Logic): Transition {
    const { tick, delta } = this;
    const { arcs, isSource, isOnLoop, clocks } = this.nodes[node];
    let cause: Transition | undefined;
    let arc: TracedArc | undefined;
    // Where several fit, the one that was launched last is taken, so that no violation is invented.
    for (const other of isSource || tick === 0 ? [] : arcs) {
      const fitting = other.role === ArcRole.Data ? undefined : this.fitting(other, to);
      if (fitting && (!cause || isNewer(fitting, cause))) [cause, arc] = [fitting, other];
    }
    if (cause && isOnLoop && this.comesRound(cause, node)) cause = undefined;
    if (cause && this.repeatsEdge(node, to, cause, arc!)) cause = undefined;
    const timed = cause && arc!.role !== ArcRole.Reset ? this.timedBy(node, cause, arc!) : undefined;
    if (timed?.launch && arc!.role === ArcRole.Through && cause!.depth > MOST_DEPTH) cause = timed.launch.clock;
    const transition = {
      node,
      tick,
      delta,
      from: this.levelOf(node),
      to,
      cause,
      arc: cause && arc,
      depth: cause ? cause.depth + 1 : 0,
      source: timed?.source,
      defined: timed?.defined,
      launch: timed?.launch,
      isGuessed: timed?.isGuessed ?? false,
    };
    if (clocks) transition.defined = transition;
    return transition;
  }

  /** The latest change of an arc's source that lies as far back as the arc's delay. */
  private fitting({ source, role, causes, delays }: TracedArc, to: Logic): Transition | undefined {
    const isStated = role === ArcRole.Stated;
    const least = isStated ? 0 : to < Logic.X ? delays[2 * to] : Math.min(delays[0], delays[2]);
    const most = isStated ? UNBOUNDED : to < Logic.X ? delays[2 * to + 1] : Math.max(delays[1], delays[3]);
    for (const change of this.histories[source]) {
      const elapsed = this.tick - change.tick;
      if (elapsed > most && most !== UNBOUNDED) return undefined;
      if (elapsed >= least && (to >= Logic.X || change.to >= Logic.X || causes[to as 0 | 1] & (1 << change.to))) return change;
    }
    return undefined;
  }

  private timedBy(node: number, cause: Transition, arc: TracedArc): Pick<Transition, 'source' | 'defined' | 'launch' | 'isGuessed'> {
    const { role, delays } = arc;
    const isGuessed = cause.isGuessed || (role === ArcRole.Opaque && this.hasRivals(node, cause));
    const launchedBy = (clock: Transition, earlier = 0, later = 0): ReturnType<Transitions['timedBy']> => ({
      source: sourceOf(clock),
      defined: clock.defined,
      // What a clock does as it first takes a value is no edge.
      launch: clock.from < Logic.X && sourceOf(clock).tick > 0 ? { node, clock, earlier, later } : undefined,
      isGuessed,
    });
    if (role === ArcRole.Clock) return launchedBy(cause);
    if (role === ArcRole.Opaque && this.nodes[cause.node].isClock && !this.nodes[node].isClock) return launchedBy(cause);
    if (role === ArcRole.Stated) {
      const [least, most, late] = [delays[0], delays[1], this.tick - cause.tick];
      return launchedBy(cause, least === UNBOUNDED ? -Infinity : Math.max(0, late - least), most === -UNBOUNDED ? -Infinity : Math.max(0, most - late));
    }
    const opening = role === ArcRole.Through && cause.launch ? this.openingOf(node) : undefined;
    return opening ? launchedBy(opening) : { source: sourceOf(cause), defined: cause.defined, launch: cause.launch, isGuessed };
  }

  /** Data that passes an open latch has been lent time: it counts as launched by the edge that opened it. */
  private openingOf(latch: number): Transition | undefined {
    const edges = this.nodes[latch].arcs.flatMap((arc) => (arc.role === ArcRole.Clock ? (this.fitting(arc, Logic.X) ?? this.histories[arc.source][0] ?? []) : []));
    return edges.reduce<Transition | undefined>((last, edge) => (last && last.tick >= edge.tick ? last : edge), undefined);
  }

  /** Whether an opaque block has had inputs from another edge since this output last changed. */
  private hasRivals(node: number, cause: Transition): boolean {
    const since = this.histories[node][0]?.tick ?? 0;
    const isRival = (change: Transition): boolean => change.tick > since && change.launch !== undefined && sourceOf(change) !== sourceOf(cause);
    return cause.tick < this.tick && this.nodes[node].arcs.some(({ source }) => this.histories[source].some(isRival));
  }

  /** An opaque block that makes several like edges of one, as a PLL does, is a clock's source of its own. */
  private repeatsEdge(node: number, to: Logic, cause: Transition, { role }: TracedArc): boolean {
    if (role !== ArcRole.Opaque || !this.nodes[node].isClock) return false;
    const history = this.histories[node];
    return history.some((change) => change.cause === cause && change.to === to) || (history.length > 1 && !history[0].cause && history[0].from < Logic.X);
  }

  /** A change that has gone all the way round a loop of gates is an oscillation, and no path. */
  private comesRound(cause: Transition, node: number): boolean {
    let step: Transition | undefined = cause;
    while (step && step.node !== node && this.nodes[step.node].isOnLoop) step = step.cause;
    return step?.node === node;
  }
}

function isNewer(one: Transition, other: Transition): boolean {
  const difference = sourceOf(one).tick - sourceOf(other).tick || one.tick - other.tick || one.delta - other.delta;
  return difference > 0;
}
