/** When each of a fixed set of units acts next: a binary heap in which the lower unit wins a tie. */
export class Schedule {
  /** By unit; Infinity for one that is not in the heap. */
  readonly times: Float64Array;
  private readonly heap: Int32Array;
  private readonly places: Int32Array;
  private size = 0;

  constructor(unitCount: number) {
    this.times = new Float64Array(unitCount).fill(Infinity);
    this.heap = new Int32Array(unitCount);
    this.places = new Int32Array(unitCount).fill(-1);
  }

  get firstUnit(): number {
    return this.heap[0];
  }

  get firstTime(): number {
    return this.size === 0 ? Infinity : this.times[this.heap[0]];
  }

  set(unit: number, time: number): void {
    this.times[unit] = time;
    const place = this.places[unit];
    if (time < Infinity) this.settle(unit, place < 0 ? this.size++ : place);
    else if (place >= 0) {
      this.places[unit] = -1;
      if (place < --this.size) this.settle(this.heap[this.size], place);
    }
  }

  /** Moves a unit up or down from a vacant place to where it belongs. */
  private settle(unit: number, place: number): void {
    const { heap, places, times, size } = this;
    const time = times[unit];
    while (place > 0) {
      const parent = heap[(place - 1) >> 1];
      if (times[parent] < time || (times[parent] === time && parent < unit)) break;
      places[(heap[place] = parent)] = place;
      place = (place - 1) >> 1;
    }
    for (let below = 2 * place + 1; below < size; below = 2 * place + 1) {
      let child = heap[below];
      if (below + 1 < size) {
        const other = heap[below + 1];
        if (times[other] < times[child] || (times[other] === times[child] && other < child)) {
          child = other;
          below++;
        }
      }
      if (time < times[child] || (time === times[child] && unit < child)) break;
      places[(heap[place] = child)] = place;
      place = below;
    }
    places[(heap[place] = unit)] = place;
  }
}
