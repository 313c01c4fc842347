import { precedes } from '../contract';
import type { LogicalProcess } from './logical-process';
import type { Loop } from './loop';
import { readClock } from './meter';
import type { OtherWorkers } from './other-workers';

/** Turns that a loop gets in a row, so that those downstream of it get their changes in batches. */
const SWEEPS_PER_TURN = 256;
/** A turn ends after this long in any case, to let progress and cancellation through. */
const TURN_MILLISECONDS = 20;

/** One worker's share of a group of the plan. */
export interface Group {
  readonly processes: readonly LogicalProcess[];
  readonly loops: readonly Loop[];
  /** Another worker has the rest of the group, and is waiting on this one. */
  readonly isShared: boolean;
}

/** Runs the processes of one worker. */
export class Scheduler {
  private readonly order: Group[];

  constructor(
    groups: readonly Group[],
    private readonly link?: OtherWorkers,
  ) {
    this.order = [...groups];
  }

  /** Gives each group a turn, the one furthest behind first. Returns whether anything moved. */
  pass(): boolean {
    if (this.link) readClock();
    let moved = this.link?.receive() ?? false;
    this.sortByTime();
    for (const group of this.order) moved = this.turn(group) || moved;
    this.link?.flush(true);
    return moved;
  }

  /** Frees every simulator that is still running. */
  stop(): void {
    for (const process of this.order.flatMap(({ processes }) => processes)) {
      try {
        process.stop();
      } catch (error) {
        process.fail(error);
      }
    }
  }

  private turn({ processes, loops, isShared }: Group): boolean {
    const { link } = this;
    const sweeps = processes.length > 1 || loops.length > 0 || isShared ? SWEEPS_PER_TURN : 1;
    const deadline = readClock() + TURN_MILLISECONDS;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      let moved = false;
      for (const process of processes) {
        if (!process.step()) continue;
        moved = true;
        link?.flush(isShared);
      }
      if (isShared) moved = link!.receive() || moved;
      for (const loop of loops) moved = loop.step() || moved;
      if (isShared) link!.flush(true);
      if (!moved) return sweep > 0;
      if (sweep % 8 === 7 && readClock() > deadline) break;
    }
    return true;
  }

  /** An insertion sort, as the order changes little from pass to pass. */
  private sortByTime(): void {
    const { order } = this;
    for (let next = 1; next < order.length; next++) {
      const group = order[next];
      let place = next;
      for (; place > 0 && precedes(group.processes[0].reached, order[place - 1].processes[0].reached); place--) {
        order[place] = order[place - 1];
      }
      order[place] = group;
    }
  }
}
