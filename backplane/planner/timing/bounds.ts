import { findComponents } from '../../../base/strong-components';
import { ArcField, ArcRole, CheckField, Direction, type Ticks, type TimingGraph, UNBOUNDED } from '../../contract';

/** A clock that a stimulus drives. */
export interface Waveform {
  readonly period: Ticks;
  readonly high: Ticks;
}

/** What SDC files add to a check, at worst. */
export interface Margins {
  readonly uncertainty: Ticks;
  readonly early: number;
  readonly late: number;
  /** Whether what one clock launches can matter at a check of another. */
  readonly relatesClocks: boolean;
}

/** The bits of a set of clock sources. */
const enum Source {
  /** An input whose paths matter at any check. */
  Marked = 1,
  /** All those whose edges cannot be foretold. */
  Unknown = 2,
  FirstPeriodic = 4,
  MostPeriodic = 28,
}

/** A gate on the way to a clock pin passes on its inputs of the highest rank. The others only enable it. */
const enum Rank {
  None,
  UnknownClock,
  Launched,
  PeriodicClock,
}

/**
 * A static timer, which bounds when each node can change after an edge of a clock's source. A check that it finds met
 * cannot fail by its launching edge on any stimulus, and need not be traced.
 */
export class Bounds {
  /** By node: whether it leads to a clock pin, and whether it lies on a loop of gates. */
  readonly isClock: Uint8Array;
  readonly isOnLoop: Uint8Array;

  private readonly starts: Int32Array;
  private readonly inputs: Int32Array;
  private readonly arcs: Int32Array;
  private readonly sources: Int32Array;
  private readonly ranks: Uint8Array;
  // By `2 * node + level`, for the changes to that level.
  private readonly earliest: Float64Array;
  private readonly latest: Float64Array;
  /** The Direction of the source's edges that can lead to them. */
  private readonly edges: Uint8Array;
  private readonly waveforms = new Map<number, Waveform>();

  /**
   * `periodic` has the stimulus clocks by node. `roots` are other nodes from which edges are timed. Those in `foreseen`
   * count as periodic if they lead to a clock pin.
   */
  constructor(
    private readonly graph: TimingGraph,
    private readonly periodic: ReadonlyMap<number, Waveform>,
    private readonly roots: ReadonlySet<number>,
    private readonly marked: ReadonlySet<number>,
    private readonly foreseen: ReadonlyMap<number, Waveform> = new Map(),
  ) {
    const count = graph.nodeCount;
    [this.starts, this.inputs, this.arcs] = [graph.starts.view(), graph.sources.view(), graph.arcs.view()];
    [this.isClock, this.isOnLoop, this.ranks] = [new Uint8Array(count), new Uint8Array(count), new Uint8Array(count)];
    this.sources = new Int32Array(count);
    this.earliest = new Float64Array(2 * count).fill(Infinity);
    this.latest = new Float64Array(2 * count).fill(-Infinity);
    this.edges = new Uint8Array(2 * count);
    this.markClocks();

    // An arc that starts no timed change leads to its own node, and so orders nothing.
    const targets = this.inputs.slice();
    for (let node = 0; node < count; node++) {
      for (let arc = this.starts[node]; arc < this.starts[node + 1]; arc++) if (!this.isTimed(arc)) targets[arc] = node;
    }
    const { nodes, ends } = findComponents({ starts: this.starts, targets });
    for (let component = 0, start = 0; component < ends.length; start = ends[component++]) {
      if (ends[component] - start === 1 && !this.feedsItself(nodes[start])) this.bound(nodes[start]);
      else this.boundLoop(nodes.subarray(start, ends[component]));
    }
  }

  mayFail(check: number, { uncertainty, early, late, relatesClocks }: Margins): boolean {
    const { checks } = this.graph;
    const at = check * CheckField.Size;
    const [clock, data] = [checks.get(at + CheckField.Clock), checks.get(at + CheckField.Data)];
    const launched = this.ranks[data] === (Rank.Launched as number) ? this.sources[data] : 0;
    const related = launched & (relatesClocks ? ~0 : this.sources[clock] | Source.Marked);
    if (related === 0) return false;
    const waveform = this.waveforms.get(related);
    if (!waveform || this.sources[clock] !== related) return true;
    for (let pair = 0; pair < 4; pair++) {
      const [edge, change] = [2 * clock + (pair >> 1), 2 * data + (pair & 1)];
      if (!(checks.get(at + CheckField.ClockDirection) & (1 << (pair >> 1)))) continue;
      if (!(checks.get(at + CheckField.DataDirection) & (1 << (pair & 1)))) continue;
      const limit = checks.get(at + CheckField.Limit) + uncertainty;
      const { period, high } = waveform;
      const gap =
        (this.edges[edge] | this.edges[change]) === (Direction.Either as number)
          ? Math.min(high, period - high)
          : period;
      const slack = checks.get(at + CheckField.IsSetup)
        ? gap + early * this.earliest[edge] - limit - late * this.latest[change]
        : early * this.earliest[change] - limit - late * this.latest[edge];
      if (!(slack >= 0)) return true;
    }
    return false;
  }

  private roleOf(arc: number): ArcRole {
    return this.arcs[arc * ArcField.Size + ArcField.Role];
  }

  private isTimed(arc: number): boolean {
    const role = this.roleOf(arc);
    return role === ArcRole.Logic || role === ArcRole.Clock || role === ArcRole.Opaque;
  }

  private feedsItself(node: number): boolean {
    for (let arc = this.starts[node]; arc < this.starts[node + 1]; arc++) {
      if (this.inputs[arc] === node && this.isTimed(arc)) return true;
    }
    return false;
  }

  /** Clocks are followed back through an opaque block only if it has one input, as a buffer has. */
  private markClocks(): void {
    const { graph, starts, inputs, isClock } = this;
    const pending = [...this.periodic.keys(), ...this.roots];
    for (let arc = 0; arc < inputs.length; arc++) if (this.roleOf(arc) === ArcRole.Clock) pending.push(inputs[arc]);
    for (let check = 0; check < graph.checkCount; check++)
      pending.push(graph.checks.get(check * CheckField.Size + CheckField.Clock));
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (isClock[node]) continue;
      isClock[node] = 1;
      const isBuffer = starts[node + 1] - starts[node] === 1;
      for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
        if (this.isTimed(arc) && (isBuffer || this.roleOf(arc) !== ArcRole.Opaque)) pending.push(inputs[arc]);
      }
    }
    for (let arc = 0; arc < inputs.length; arc++) if (this.roleOf(arc) === ArcRole.Opaque) this.markBranch(inputs[arc]);
  }

  /** A branch of the clock tree may end at an opaque block, such as a memory's model, and at no clock pin. */
  private markBranch(end: number): void {
    const { starts, inputs, isClock } = this;
    const branch = new Set<number>();
    let node = end;
    const isBuffer = (): boolean =>
      starts[node + 1] - starts[node] === 1 && this.roleOf(starts[node]) === ArcRole.Logic;
    for (; !isClock[node] && !branch.has(node) && isBuffer(); node = inputs[starts[node]]) branch.add(node);
    if (isClock[node]) for (const one of branch) isClock[one] = 1;
  }

  private bound(node: number): void {
    const { starts, inputs, ranks } = this;
    const waveform = this.periodic.get(node) ?? (this.isClock[node] ? this.foreseen.get(node) : undefined);
    if (waveform && this.waveforms.size < (Source.MostPeriodic as number)) {
      const bit = Source.FirstPeriodic << this.waveforms.size;
      this.waveforms.set(bit, waveform);
      return this.start(node, bit, Rank.PeriodicClock);
    }
    let isLatch = false;
    for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
      const role = this.roleOf(arc);
      const input = inputs[arc];
      isLatch ||= role === ArcRole.Through;
      if (role === ArcRole.Stated) this.launchMarked(node);
      if (!this.isTimed(arc) || ranks[input] === (Rank.None as number)) continue;
      const rank: Rank = role === ArcRole.Logic ? ranks[input] : Rank.Launched;
      if (rank < ranks[node] || (rank !== Rank.Launched && !this.isClock[node])) continue;
      if (rank > ranks[node]) this.forget(node);
      ranks[node] = rank;
      this.pass(arc, node);
    }
    if (this.marked.has(node)) this.launchMarked(node);
    // A latch lends time, and an opaque block may make a clock of its own.
    if (isLatch) this.latest.fill(Infinity, 2 * node, 2 * node + 2);
    const isOpaque = starts[node + 1] > starts[node] && this.roleOf(starts[node]) === ArcRole.Opaque;
    const isOwnSource = isOpaque || this.roots.has(node);
    if (this.isClock[node] && ranks[node] === (Rank.None as number))
      this.start(node, Source.Unknown, Rank.UnknownClock);
    else if (this.isClock[node] && isOwnSource) this.sources[node] |= Source.Unknown;
  }

  private boundLoop(nodes: Int32Array): void {
    const { starts, inputs, sources } = this;
    let all = 0;
    for (const node of nodes) {
      if (this.isClock[node]) all |= Source.Unknown;
      for (let arc = starts[node]; arc < starts[node + 1]; arc++) if (this.isTimed(arc)) all |= sources[inputs[arc]];
    }
    for (const node of nodes) {
      this.isOnLoop[node] = 1;
      this.start(node, all, all === 0 ? Rank.None : Rank.Launched);
      this.latest.fill(Infinity, 2 * node, 2 * node + 2);
    }
  }

  private start(node: number, sources: number, rank: Rank): void {
    this.sources[node] = sources;
    this.ranks[node] = rank;
    for (let level = 0; level < 2; level++) {
      this.earliest[2 * node + level] = this.latest[2 * node + level] = 0;
      this.edges[2 * node + level] = 1 << level;
    }
  }

  private launchMarked(node: number): void {
    this.sources[node] |= Source.Marked;
    this.ranks[node] = Rank.Launched;
  }

  private forget(node: number): void {
    this.sources[node] = 0;
    for (let at = 2 * node; at < 2 * node + 2; at++) {
      this.earliest[at] = Infinity;
      this.latest[at] = -Infinity;
      this.edges[at] = 0;
    }
  }

  private pass(arc: number, node: number): void {
    const { arcs, earliest, latest, edges } = this;
    const input = this.inputs[arc];
    const fields = arc * ArcField.Size;
    this.sources[node] |= this.sources[input];
    for (let pair = 0; pair < 4; pair++) {
      const level = pair >> 1;
      if (!(arcs[fields + ArcField.Causes + level] & (1 << (pair & 1)))) continue;
      const from = 2 * input + (pair & 1);
      const to = 2 * node + level;
      const most = arcs[fields + ArcField.Delays + 2 * level + 1];
      earliest[to] = Math.min(earliest[to], earliest[from] + arcs[fields + ArcField.Delays + 2 * level]);
      latest[to] = Math.max(latest[to], most === UNBOUNDED ? Infinity : latest[from] + most);
      edges[to] |= edges[from];
    }
  }
}
