import { NONE } from './hypergraph';

/** Vertices in a binary heap, the one with the greatest gain first. */
export class GainQueue {
  private size = 0;
  private readonly heap: Int32Array;
  private readonly places: Int32Array;

  constructor(private readonly gains: Float64Array) {
    this.heap = new Int32Array(gains.length);
    this.places = new Int32Array(gains.length).fill(NONE);
  }

  get first(): number {
    return this.size > 0 ? this.heap[0] : NONE;
  }

  /** Adds a vertex, or moves one whose gain has changed. */
  update(vertex: number): void {
    this.settle(vertex, this.places[vertex] === NONE ? this.size++ : this.places[vertex]);
  }

  dropFirst(): void {
    this.places[this.heap[0]] = NONE;
    if (--this.size > 0) this.settle(this.heap[this.size], 0);
  }

  clear(): void {
    while (this.size > 0) this.places[this.heap[--this.size]] = NONE;
  }

  private settle(vertex: number, place: number): void {
    const { heap, places, gains, size } = this;
    const gain = gains[vertex];
    // Among equals the latest goes first, which keeps a run of moves in one neighbourhood.
    for (; place > 0 && gains[heap[(place - 1) >> 1]] <= gain; place = (place - 1) >> 1) {
      places[(heap[place] = heap[(place - 1) >> 1])] = place;
    }
    for (let child = 2 * place + 1; child < size; place = child, child = 2 * child + 1) {
      if (child + 1 < size && gains[heap[child + 1]] > gains[heap[child]]) child++;
      if (gains[heap[child]] <= gain) break;
      places[(heap[place] = heap[child])] = place;
    }
    places[(heap[place] = vertex)] = place;
  }
}
