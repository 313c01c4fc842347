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

  constructor(
    private readonly nodes: readonly TracedNode[],
    private readonly traces: readonly Trace[],
  ) {
    const { length } = nodes;
    this.readers = nodes.map(() => []);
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

  /** By node, for those that would end at another level: the change that takes it there. */
  foresee(now: Ticks): Map<number, Transition> {
    const { traces, readers, reaches, isRecent } = this;
    const [coming, queued, queue] = [new Map<number, Transition>(), new Set<number>(), new Heap()];
    const askReaders = (node: number): void => {
      for (const reader of readers[node])
        if (!queued.has(reader) && queued.add(reader)) queue.push(this.ranks[reader], reader);
    };
    this.recent = this.recent.filter(
      (node) => (isRecent[node] = Number(traces[node].last!.tick + reaches[node] >= now)),
    );
    this.recent.forEach(askReaders);
    while (queue.leastKey < Infinity) {
      const change = this.changeOf(traces[queue.pop()], coming, now);
      if (!change) continue;
      coming.set(change.node, change);
      askReaders(change.node);
    }
    return coming;
  }

  /** Its cause is the last change of an input without which it would not come. It takes the least delay from there. */
  private changeOf(trace: Trace, coming: ReadonlyMap<number, Transition>, now: Ticks): Transition | undefined {
    const { node, inputs, arcs, last } = trace;
    const levels = inputs.map((input) => (coming.get(input.node) ?? input.last)?.to ?? Logic.X);
    const to = this.levelOf(trace, levels);
    if (!last || to >= Logic.X || last.to >= Logic.X || to === last.to) return undefined;
    const changes = inputs
      .flatMap((input, slot) => [coming.get(input.node), input.last].flatMap((cause) => (cause ? { cause, slot } : [])))
      .sort((one, other) => other.cause.tick - one.cause.tick);
    for (const { cause, slot } of changes) {
      levels[slot] = cause.from;
      if (this.levelOf(trace, levels) === to) continue;
      const arc = arcs[slot];
      if (cause.tick + arc.delays[2 * to + 1] < now) return undefined;
      const tick = Math.max(now, cause.tick + arc.delays[2 * to]);
      const depth = cause.depth + 1;
      const source = sourceOf(cause);
      return { ...cause, node, tick, delta: 0, from: last.to, to, cause, arc, depth, source, isForeseen: true };
    }
    return undefined;
  }

  /** Logic.X if it cannot be told. A net with several drivers is taken to follow the one that moved it last. */
  private levelOf({ node, arcs, last }: Trace, levels: readonly Logic[]): Logic {
    const { truthTable } = this.nodes[node];
    if (truthTable !== undefined) {
      if (levels.some((level) => level >= Logic.X)) return Logic.X;
      return Number(truthTable[levels.reduce((row: number, level, slot) => row | (level << slot), 0)]);
    }
    const slot = arcs.length === 1 ? 0 : arcs.indexOf(last?.arc ?? arcs[0]);
    const [level, [toFall]] = [levels[slot], arcs[slot].causes];
    if (level >= Logic.X || toFall === Direction.Either) return Logic.X;
    return toFall === Direction.Fall ? level : 1 - level;
  }
}
