import { Heap } from '../../../base/heap';
import { findComponents } from '../../../base/strong-components';
import { ArcRole, Direction, Logic, type Ticks } from '../../contract';
import type { TracedNode } from '../../plan/timing';
import { sourceOf, type Trace, type Transition } from './trace';

/**
 * Works out where the changes that are under way would end if no clock came. Late data may never reach its register,
 * because what the next edge launches masks it first, as the select of an enable does.
 */
export class Foresight {
  /** By node: the gates that read it, and the longest that any of them takes. */
  private readonly readers: number[][];
  private readonly reaches: Float64Array;
  /** By node. A gate comes after its inputs. */
  private readonly ranks: Int32Array;
  /** The nodes whose readers may not yet have answered them. */
  private recent: number[] = [];
  private readonly isRecent: Uint8Array;
  // By node, during one look ahead.
  private readonly coming: (Transition | undefined)[];
  private readonly isQueued: Uint8Array;
  private readonly queue = new Heap();
  // By input of the gate at hand: its level, and its latest change that has not been undone.
  private readonly levels: Logic[] = [];
  private readonly latest: (Transition | undefined)[] = [];
  private readonly truthTables: readonly (string | undefined)[];

  constructor(
    nodes: readonly TracedNode[],
    private readonly traces: readonly Trace[],
  ) {
    const { length } = nodes;
    this.readers = nodes.map(() => []);
    this.coming = nodes.map(() => undefined);
    this.truthTables = nodes.map(({ truthTable }) => truthTable);
    this.isQueued = new Uint8Array(length);
    [this.reaches, this.ranks, this.isRecent] = [
      new Float64Array(length),
      new Int32Array(length),
      new Uint8Array(length),
    ];
    const [starts, targets] = [new Int32Array(length + 1), [] as number[]];
    for (const { node, arcs, isOnLoop } of traces) {
      const isGate = !isOnLoop && arcs.every(({ role }) => role === ArcRole.Logic);
      for (const { source, delays } of isGate ? arcs : []) {
        targets.push(source);
        this.readers[source].push(node);
        this.reaches[source] = Math.max(this.reaches[source], delays[1], delays[3]);
      }
      starts[node + 1] = targets.length;
    }
    findComponents({ starts, targets: Int32Array.from(targets) }).nodes.forEach(
      (node, rank) => (this.ranks[node] = rank),
    );
  }

  note({ node }: Transition): void {
    if (this.isRecent[node]) return;
    this.isRecent[node] = 1;
    this.recent.push(node);
  }

  /** For each node that would end at another level, the change that takes it there. */
  foresee(now: Ticks): Transition[] {
    const { traces, reaches, isRecent, coming, queue } = this;
    this.recent = this.recent.filter(
      (node) => (isRecent[node] = Number(traces[node].last!.tick + reaches[node] >= now)),
    );
    for (const node of this.recent) this.askReaders(node);
    const changes: Transition[] = [];
    while (queue.leastKey < Infinity) {
      const node = queue.pop();
      this.isQueued[node] = 0;
      const change = this.changeOf(traces[node], now);
      if (!change) continue;
      changes.push((coming[node] = change));
      this.askReaders(node);
    }
    for (const { node } of changes) coming[node] = undefined;
    return changes;
  }

  private askReaders(node: number): void {
    for (const reader of this.readers[node]) {
      if (!this.isQueued[reader]) this.queue.push(this.ranks[reader], reader);
      this.isQueued[reader] = 1;
    }
  }

  /** Its cause is the last change of an input without which it would not come. It takes the least delay from there. */
  private changeOf(trace: Trace, now: Ticks): Transition | undefined {
    const { node, inputs, arcs, last } = trace;
    const { levels, latest, coming } = this;
    for (let slot = 0; slot < inputs.length; slot++) {
      latest[slot] = coming[inputs[slot].node] ?? inputs[slot].last;
      levels[slot] = latest[slot]?.to ?? Logic.X;
    }
    const to = this.levelOf(trace);
    if (!last || to >= Logic.X || last.to >= Logic.X || to === last.to) return undefined;
    for (;;) {
      let slot = 0;
      for (let other = 1; other < inputs.length; other++)
        if ((latest[other]?.tick ?? -1) > (latest[slot]?.tick ?? -1)) slot = other;
      const cause = latest[slot];
      if (!cause) return undefined;
      latest[slot] = cause.isForeseen && inputs[slot].last;
      levels[slot] = cause.from;
      if (this.levelOf(trace) === to) continue;
      const arc = arcs[slot];
      if (cause.tick + arc.delays[2 * to + 1] < now) return undefined;
      const tick = Math.max(now, cause.tick + arc.delays[2 * to]);
      const { defined, launch, isGuessed } = cause;
      const [depth, source, from] = [cause.depth + 1, sourceOf(cause), last.to];
      return {
        node,
        tick,
        delta: 0,
        from,
        to,
        cause,
        arc,
        depth,
        source,
        defined,
        launch,
        isGuessed,
        isForeseen: true,
      };
    }
  }

  /** Logic.X if it cannot be told. A net with several drivers is taken to follow the one that moved it last. */
  private levelOf({ node, arcs, last }: Trace): Logic {
    const { levels } = this;
    const truthTable = this.truthTables[node];
    if (truthTable !== undefined) {
      let row = 0;
      for (let slot = 0; slot < arcs.length; slot++) {
        if (levels[slot] >= Logic.X) return Logic.X;
        row |= levels[slot] << slot;
      }
      return Number(truthTable[row]);
    }
    const slot = arcs.length === 1 ? 0 : arcs.indexOf(last?.arc ?? arcs[0]);
    const toFall = arcs[slot].causes[0];
    if (levels[slot] >= Logic.X || toFall === Direction.Either) return Logic.X;
    return toFall === Direction.Fall ? levels[slot] : 1 - levels[slot];
  }
}
