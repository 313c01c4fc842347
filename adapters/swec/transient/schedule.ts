// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.

const enum Branches {
  Log2 = 2,
  Count = 1 << Log2,
}

/** When each of a fixed set of units acts next: a shallow heap in which the lower unit wins a tie. */
export class Schedule {
  /** By unit; Infinity for one that is not in the heap. */
  readonly times: Float64Array;
  /** By place in the heap. */
  private readonly keys: Float64Array;
  private readonly units: Int32Array;
  private readonly places: Int32Array;
  /** Apart from this object, which ordinary code reads often: a field that translated code shares slows its owner. */
  private readonly heap = { size: 0 };

  constructor(unitCount: number) {
    this.times = new Float64Array(unitCount).fill(Infinity);
    this.keys = new Float64Array(unitCount + Branches.Count).fill(Infinity);
    this.units = new Int32Array(unitCount + Branches.Count);
    this.places = new Int32Array(unitCount).fill(-1);
  }

  get firstUnit(): number {
    return this.units[0];
  }

  get firstTime(): number {
    return this.keys[0];
  }

  set(unit: number, time: number): void {
    this.times[unit] = time;
    const place = this.places[unit];
    if (time < Infinity) this.settle(unit, place < 0 ? this.heap.size++ : place);
    else if (place >= 0) {
      this.places[unit] = -1;
      this.keys[--this.heap.size] = Infinity;
      if (place < this.heap.size) this.settle(this.units[this.heap.size], place);
    }
  }

  /** Counts all times from a later origin. */
  shift(ticks: number): void {
    for (let place = 0; place < this.heap.size; place++) this.times[this.units[place]] = this.keys[place] -= ticks;
  }

  /** Of two places. It is found by arithmetic, since the processor could not guess a jump. */
  private earlier(one: number, other: number): number {
    const { keys, units } = this;
    const winsTie = (keys[other] === keys[one] ? 1 : 0) * (units[other] < units[one] ? 1 : 0);
    return one + (other - one) * ((keys[other] < keys[one] ? 1 : 0) + winsTie);
  }

  /** Moves a unit up or down from a vacant place to where it belongs. */
  private settle(unit: number, vacant: number): void {
    const { keys, units, places } = this;
    const { size } = this.heap;
    const time = this.times[unit];
    let place = vacant;
    while (place > 0) {
      const parent = (place - 1) >> Branches.Log2;
      if (keys[parent] < time || (keys[parent] === time && units[parent] < unit)) break;
      keys[place] = keys[parent];
      places[(units[place] = units[parent])] = place;
      place = parent;
    }
    for (let first = Branches.Count * place + 1; first < size; first = Branches.Count * place + 1) {
      const child = this.earlier(this.earlier(first, first + 1), this.earlier(first + 2, first + 3));
      const least = keys[child];
      if (time < least || (time === least && unit < units[child])) break;
      keys[place] = least;
      places[(units[place] = units[child])] = place;
      place = child;
    }
    keys[place] = time;
    places[(units[place] = unit)] = place;
  }
}
