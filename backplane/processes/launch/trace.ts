import type { Logic, Ticks } from '../../contract';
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
  /** It has not happened. It is worked out from the changes that were under way at a clock edge. */
  readonly isForeseen?: true;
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

export const NONE = -1;

/** A traced node as it runs. All have one shape, which the nodes of a plan have not. */
export class Trace {
  readonly inputs: Trace[] = [];
  readonly arcs: readonly TracedArc[];
  readonly isClock: boolean;
  readonly isOnLoop: boolean;
  readonly isDefined: boolean;
  /** Its last changes, in a ring. */
  readonly changes: (Transition | undefined)[];
  /** The latest of them, and how many there have been. */
  last: Transition | undefined = undefined;
  count = 0;
  /** What it is in the instant at hand, until that change has its cause. */
  pending = NONE;
  isOnStack = false;

  /** `kept` is a power of two. */
  constructor(
    readonly node: number,
    { arcs, isSource, isClock, isOnLoop, clocks }: TracedNode,
    kept: number,
  ) {
    this.arcs = isSource ? [] : arcs;
    this.isClock = isClock;
    this.isOnLoop = isOnLoop;
    this.isDefined = clocks !== undefined;
    this.changes = new Array<Transition | undefined>(kept).fill(undefined);
  }

  /** The change that lies so many before the last, if it is still kept. */
  back(steps: number): Transition | undefined {
    return steps < this.changes.length ? this.changes[(this.count - 1 - steps) & (this.changes.length - 1)] : undefined;
  }

  get history(): Transition[] {
    return this.changes.flatMap((_, steps) => this.back(steps) ?? []);
  }
}
