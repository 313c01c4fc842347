/** A growing list of 32-bit integers, for tables with millions of rows. */
export class IntList {
  length = 0;
  /** For hot loops. It is longer than the list, and is replaced when that grows. */
  items = new Int32Array(16);

  /** Returns the index of the new item. */
  push(item: number): number {
    if (this.length === this.items.length) this.grow(1);
    this.items[this.length] = item;
    return this.length++;
  }

  append(items: Int32Array): void {
    this.reserve(items.length);
    for (let index = 0; index < items.length; index++) this.items[this.length++] = items[index];
  }

  /** Lengthens the list with copies of one item. */
  fillTo(length: number, item: number): void {
    this.reserve(length - this.length);
    if (length > this.length) this.items.fill(item, this.length, (this.length = length));
  }

  /** Makes room for so many more items. */
  reserve(more: number): void {
    if (this.length + more > this.items.length) this.grow(more);
  }

  get(index: number): number {
    return this.items[index];
  }

  set(index: number, item: number): void {
    this.items[index] = item;
  }

  /** The items, valid until the next push. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(more: number): void {
    const larger = new Int32Array(2 * this.length + more);
    larger.set(this.view());
    this.items = larger;
  }
}

/** Rows grouped by a key: those of key `k` are `rows[start[k]]` up to, but not including, `rows[start[k + 1]]`. */
export interface Groups {
  readonly start: Int32Array;
  readonly rows: Int32Array;
}

/** Groups the indexes of `keys` by their key, keeping their order. Negative keys are left out. */
export function groupByKey(keys: Int32Array, keyCount: number): Groups {
  const start = new Int32Array(keyCount + 2);
  for (let row = 0; row < keys.length; row++) if (keys[row] >= 0) start[keys[row] + 2]++;
  for (let key = 2; key < start.length; key++) start[key] += start[key - 1];
  const rows = new Int32Array(start[keyCount + 1]);
  for (let row = 0; row < keys.length; row++) if (keys[row] >= 0) rows[start[keys[row] + 1]++] = row;
  return { start: start.subarray(0, keyCount + 1), rows };
}

export function rowsOf({ start, rows }: Groups, key: number): Int32Array {
  return rows.subarray(start[key], start[key + 1]);
}
