import { GainQueue } from './gain-queue';
import { type Hypergraph, NONE } from './hypergraph';

const MOST_PASSES = 4;
/** A pass gives up after this many moves that bring nothing. */
const PATIENCE = 150;

export interface Goal {
  /** The weight that side 0 should have, and by how much it may miss that. */
  readonly weight: number;
  readonly tolerance: number;
  /** No link may run from side 1 to side 0. */
  readonly isOrdered: boolean;
}

/** Fiduccia-Mattheyses moves between two sides: first towards balance, then towards a lighter cut. */
export class Refinement {
  /** The weight of the nets that have pins on both sides. */
  cut = 0;
  /** How much more side 0 weighs than it should. */
  private surplus = 0;
  /** For each net, its pins on side 0 and on side 1. */
  private readonly counts: Int32Array;
  private readonly gains: Float64Array;
  private readonly isLocked: Uint8Array;
  private readonly queues: readonly GainQueue[];
  private readonly moved: Int32Array;

  /** Changes `sides` in place. If the goal is ordered, they must be so already. */
  constructor(
    private readonly graph: Hypergraph,
    readonly sides: Int32Array,
    private readonly goal: Goal,
  ) {
    this.counts = new Int32Array(2 * graph.drivers.length);
    this.gains = new Float64Array(sides.length);
    this.isLocked = new Uint8Array(sides.length);
    this.moved = new Int32Array(sides.length);
    this.queues = [new GainQueue(this.gains), new GainQueue(this.gains)];
    for (let pass = 0; pass < MOST_PASSES && this.pass(); pass++);
  }

  /** By how much the balance misses its tolerance. */
  get excess(): number {
    return Math.max(0, Math.abs(this.surplus) - this.goal.tolerance);
  }

  /** Moves each vertex at most once, and keeps the best state on the way. Returns whether that is a new one. */
  private pass(): boolean {
    const { moved, sides } = this;
    this.prepare();
    let { cut, excess, surplus } = this;
    let [count, kept] = [0, 0];
    for (let vertex = this.choose(); vertex !== NONE && count - kept < PATIENCE; vertex = this.choose()) {
      this.move((moved[count++] = vertex));
      if (this.excess > excess || (this.excess === excess && this.cut >= cut * (1 - 1e-9))) continue;
      ({ cut, excess, surplus } = this);
      kept = count;
    }
    while (count > kept) sides[moved[--count]] ^= 1;
    this.cut = cut;
    this.surplus = surplus;
    return kept > 0;
  }

  private prepare(): void {
    const { counts, gains, sides, queues } = this;
    const { weights, netWeights, pinStarts, pins, netStarts, nets } = this.graph;
    counts.fill(0);
    this.isLocked.fill(0);
    for (const queue of queues) queue.clear();
    let [cut, surplus] = [0, -this.goal.weight];
    for (let net = 0; net < netWeights.length; net++) {
      for (let pin = pinStarts[net]; pin < pinStarts[net + 1]; pin++) counts[2 * net + sides[pins[pin]]]++;
      if (counts[2 * net] > 0 && counts[2 * net + 1] > 0) cut += netWeights[net];
    }
    for (let vertex = 0; vertex < sides.length; vertex++) if (sides[vertex] === 0) surplus += weights[vertex];
    this.cut = cut;
    this.surplus = surplus;
    const heavySide = this.excess === 0 ? NONE : surplus > 0 ? 0 : 1;
    for (let vertex = 0; vertex < sides.length; vertex++) {
      const side = sides[vertex];
      let gain = 0;
      let isCandidate = side === heavySide;
      for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
        const net = nets[entry];
        if (counts[2 * net + side] === 1) gain += netWeights[net];
        if (counts[2 * net + 1 - side] === 0) gain -= netWeights[net];
        else isCandidate = true;
      }
      gains[vertex] = gain;
      if (isCandidate) queues[side].update(vertex);
    }
  }

  /** Takes the best move off its queue. Out of balance, only the heavy side gives. */
  private choose(): number {
    const isBalanced = this.excess === 0;
    const forward = isBalanced || this.surplus > 0 ? this.firstMovable(0) : NONE;
    const back = isBalanced || this.surplus < 0 ? this.firstMovable(1) : NONE;
    const vertex = back === NONE || (forward !== NONE && this.gains[forward] >= this.gains[back]) ? forward : back;
    if (vertex !== NONE) this.queues[this.sides[vertex]].dropFirst();
    return vertex;
  }

  private firstMovable(side: number): number {
    const queue = this.queues[side];
    const room =
      (side === 0 ? this.surplus : -this.surplus) + Math.max(Math.abs(this.surplus), 3 * this.goal.tolerance);
    while (queue.first !== NONE && (this.graph.weights[queue.first] > room || this.breaksOrder(queue.first))) {
      queue.dropFirst();
    }
    return queue.first;
  }

  /** A vertex may go forward only after all its readers, and back only after all its drivers. */
  private breaksOrder(vertex: number): boolean {
    if (!this.goal.isOrdered) return false;
    const { sides, counts } = this;
    const { drivers, netStarts, nets } = this.graph;
    for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
      const driver = drivers[nets[entry]];
      if (driver === NONE) continue;
      if (
        sides[vertex] === 0
          ? driver === vertex && counts[2 * nets[entry]] > 1
          : driver !== vertex && sides[driver] === 1
      )
        return true;
    }
    return false;
  }

  private move(vertex: number): void {
    const { sides, counts, gains, isLocked, queues } = this;
    const { weights, netWeights, drivers, pinStarts, pins, netStarts, nets } = this.graph;
    const from = sides[vertex];
    sides[vertex] = 1 - from;
    isLocked[vertex] = 1;
    this.cut -= gains[vertex];
    this.surplus += from === 0 ? -weights[vertex] : weights[vertex];
    for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
      const net = nets[entry];
      const left = --counts[2 * net + from];
      const joined = counts[2 * net + 1 - from]++;
      // The readers of a driver that went back may now be free to follow it.
      if (left > 1 && joined > 1 && drivers[net] !== vertex) continue;
      const ofLeft = netWeights[net] * (Number(joined === 0) + Number(left === 1));
      const ofJoined = netWeights[net] * (Number(joined === 1) + Number(left === 0));
      for (let pin = pinStarts[net]; pin < pinStarts[net + 1]; pin++) {
        const other = pins[pin];
        if (isLocked[other]) continue;
        gains[other] += sides[other] === from ? ofLeft : -ofJoined;
        queues[sides[other]].update(other);
      }
    }
  }
}
