import type { Location } from '../../base/diagnostic';
import { Edge, IntList } from '../../netlist/gates';
import type { Constraints } from '../../netlist/sdc/constraints';
import type { CheckKind } from './simulation';
import type { Ticks } from './time';

/** How a change of one node leads to a change of another. */
export const enum ArcRole {
  /** Through a gate or a wire. */
  Logic,
  /** From the clock of a flip-flop, or the enable of a latch. */
  Clock,
  /** From the data pin of a latch, while it is open. */
  Through,
  /** Through a block of which only the ports are seen, so that any input may be the cause. */
  Opaque,
  /** From a set or reset pin. As for a static timer, no timed path goes on from there. */
  Reset,
  /** From the clock against which an input's delay is stated. */
  Stated,
  /** From the data pin of a flip-flop. It decides a value, but starts no change. */
  Data,
}

export const enum Direction {
  Fall = 1,
  Rise = 2,
  Either = 3,
}

/** For a delay that has no bound, or none that fits in 32 bits. */
export const UNBOUNDED = 0x7fffffff;

/** The least and the greatest delay to a fall, and then to a rise. */
export type ArcDelays = readonly [Ticks, Ticks, Ticks, Ticks];

/** An arc is these numbers in `TimingGraph.arcs`. */
export const enum ArcField {
  Role,
  /** The Direction of the source that can make the node fall, and then rise. */
  Causes,
  Delays = 3,
  Size = 7,
}

export const enum CheckField {
  Clock,
  ClockDirection,
  Data,
  DataDirection,
  /** 1 for setup and recovery, 0 for hold and removal. */
  IsSetup,
  Limit,
  Size,
}

/** The nodes of all blocks, each with the arcs that lead to it, and the checks between them. */
export class TimingGraph {
  /** Where the arcs of each node start, and then the end. */
  readonly starts = new IntList();
  /** By arc. */
  readonly sources = new IntList();
  readonly arcs = new IntList();
  readonly checks = new IntList();

  /** Only a whole graph has Data arcs and width checks, which serve to explain and not to check. */
  constructor(readonly isWhole: boolean) {
    this.starts.push(0);
  }

  get nodeCount(): number {
    return this.starts.length - 1;
  }

  get checkCount(): number {
    return this.checks.length / CheckField.Size;
  }

  /** Makes room, since a million cells would leave hundreds of megabytes behind as the lists grow. */
  reserve(nodes: number, arcs: number): void {
    this.starts.reserve(nodes);
    this.sources.reserve(arcs);
    this.arcs.reserve(arcs * ArcField.Size);
  }

  /** Adds an arc to the next node. */
  addArc(source: number, role: ArcRole, delays: ArcDelays, toFall = Direction.Either, toRise = Direction.Either): void {
    if (role === ArcRole.Data && !this.isWhole) return;
    const { arcs } = this;
    this.sources.push(source);
    arcs.push(role);
    arcs.push(toFall);
    arcs.push(toRise);
    for (let bound = 0; bound < 4; bound++) arcs.push(delays[bound] < UNBOUNDED ? delays[bound] : UNBOUNDED);
  }

  endNode(): void {
    this.starts.push(this.sources.length);
  }

  addCheck(kind: CheckKind, clock: number, clockEdge: Edge, data: number, dataEdge: Edge, limit: Ticks): void {
    const { checks } = this;
    checks.push(clock);
    checks.push(directionOf(clockEdge));
    checks.push(data);
    checks.push(directionOf(dataEdge));
    checks.push(kind === 'setup' || kind === 'recovery' ? 1 : 0);
    checks.push(Math.max(Math.min(limit, UNBOUNDED), -UNBOUNDED));
  }
}

const directionOf = (edge: number): Direction =>
  (edge & Edge.Rising ? Direction.Rise : 0) | (edge & Edge.Falling ? Direction.Fall : 0);

export interface CheckedPin {
  readonly name: string;
  readonly edge: Edge;
  /** A node that must not be 0 at the edge. It may lie beyond the block's `nodeCount`. */
  readonly condition?: number;
}

export interface CheckDetails {
  readonly kind: CheckKind;
  /** The path within the block; empty for the block itself. */
  readonly instance: string;
  readonly clock: CheckedPin;
  readonly data: CheckedPin;
  readonly limit: Ticks;
  readonly at?: Location;
  /** A failure within its window sends a flip-flop to x, and so must be reported whatever launched the data. */
  readonly upsets?: boolean;
}

/** What can make a node unknown by itself. */
export type NodeNature = 'floating' | 'constant' | 'shared' | 'register' | 'notifier' | 'input';

/** Paths within a block. */
export interface NodeNames {
  /** The instance that drives it, or a register that is no instance. */
  readonly owner: string;
  /** Absent for a node within a cell, which paths leave out. */
  readonly pin?: string;
  readonly net?: string;
  /** It is the far end of a wire with a delay. */
  readonly isWire?: boolean;
  readonly nature?: NodeNature;
  /** For a gate: a digit, its Logic, for each row of 0s and 1s on its arcs. The first arc is the lowest bit. */
  readonly truthTable?: string;
}

/** The ability to show how changes pass through a block. Its nodes are numbered from 0. */
export interface Timing {
  readonly nodeCount: number;
  readonly hasChecks: boolean;
  readonly constraints?: Constraints;
  /** Adds the nodes and checks. `portNodes` has the graph's node for the net of each port. */
  describe(graph: TimingGraph, portNodes: readonly number[]): void;
  /** The node that drives a port, or -1. */
  outputNode(port: number): number;
  /** Counted as `describe` last added them. */
  checkDetails(indexes: readonly number[]): CheckDetails[];
  namesOf(nodes: readonly number[]): NodeNames[];
  /** The nodes of those of some paths that are pins or nets. */
  findNodes(paths: ReadonlySet<string>): Map<string, number>;
}

/** How a node of a Timing stands among `Host.watchedNodes`. It is its own inverse. */
export const asWatched = (node: number): number => -1 - node;
