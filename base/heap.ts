/** A priority queue of integers. Those with equal keys leave in the order in which they came. */
export class Heap {
  private size = 0;
  private pushed = 0;
  /** Key, arrival and item of each entry. */
  private entries = new Float64Array(3 * 16);

  /** Infinity when empty. */
  get leastKey(): number {
    return this.size === 0 ? Infinity : this.entries[0];
  }

  push(key: number, item: number): void {
    if (3 * this.size === this.entries.length) {
      const larger = new Float64Array(2 * this.entries.length);
      larger.set(this.entries);
      this.entries = larger;
    }
    let hole = this.size++;
    for (let parent = (hole - 1) >> 1; hole > 0 && this.entries[3 * parent] > key; parent = (hole - 1) >> 1) {
      this.move(parent, hole);
      hole = parent;
    }
    this.entries[3 * hole] = key;
    this.entries[3 * hole + 1] = this.pushed++;
    this.entries[3 * hole + 2] = item;
  }

  pop(): number {
    const item = this.entries[2] | 0;
    const last = --this.size;
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && this.precedes(child + 1, child)) child++;
      if (!this.precedes(child, last)) break;
      this.move(child, hole);
      hole = child;
    }
    this.move(last, hole);
    return item;
  }

  private precedes(one: number, other: number): boolean {
    const { entries } = this;
    const difference = entries[3 * one] - entries[3 * other];
    return difference < 0 || (difference === 0 && entries[3 * one + 1] < entries[3 * other + 1]);
  }

  private move(from: number, to: number): void {
    const { entries } = this;
    entries[3 * to] = entries[3 * from];
    entries[3 * to + 1] = entries[3 * from + 1];
    entries[3 * to + 2] = entries[3 * from + 2];
  }
}
