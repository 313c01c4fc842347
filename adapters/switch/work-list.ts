/** A set of numbers below a size, in the order in which they were added. */
export class WorkList {
  readonly items: Int32Array;
  count = 0;
  private readonly isListed: Uint8Array;

  constructor(size: number) {
    this.items = new Int32Array(size);
    this.isListed = new Uint8Array(size);
  }

  add(item: number): void {
    if (this.isListed[item]) return;
    this.isListed[item] = 1;
    this.items[this.count++] = item;
  }

  clear(): void {
    while (this.count > 0) this.isListed[this.items[--this.count]] = 0;
  }
}
