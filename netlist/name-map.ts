export const NOT_FOUND = -1;

/**
 * A map from names, in order of arrival, that can look up a piece of a text without making a string of it. With a
 * million names it is also several times as quick as a Map, since it compares no name whose hash differs.
 */
export class NameMap<Value> {
  readonly keys: string[] = [];
  readonly values: Value[] = [];
  /** Open addressing, with two entries a slot: a hash, and 1 more than a place in `keys`, or 0. */
  private slots = new Int32Array(16);
  /** Of the last search: the hash, and the slot at which it ended. */
  private hash = 0;
  private slot = 0;

  get size(): number {
    return this.keys.length;
  }

  /** The place in `keys` of the name that `text` has from `start` up to `end`, or NOT_FOUND. */
  placeIn(text: string, start: number, end: number): number {
    let hash = 0;
    for (let index = start; index < end; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
    // It is kept small enough to need no number object.
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    const { slots, keys } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const key = keys[slots[slot + 1] - 1];
      if (key.length === end - start && text.startsWith(key, start)) break;
    }
    this.hash = hash;
    this.slot = slot;
    return slots[slot + 1] - 1;
  }

  getIn(text: string, start: number, end: number): Value | undefined {
    const place = this.placeIn(text, start, end);
    return place === NOT_FOUND ? undefined : this.values[place];
  }

  get(name: string): Value | undefined {
    return this.getIn(name, 0, name.length);
  }

  has(name: string): boolean {
    return this.placeIn(name, 0, name.length) !== NOT_FOUND;
  }

  set(name: string, value: Value): void {
    const place = this.placeIn(name, 0, name.length);
    if (place === NOT_FOUND) this.addSought(name, value);
    else this.values[place] = value;
  }

  /** Adds the name that the last search did not find, and returns its place. */
  addSought(name: string, value: Value): number {
    const { slots, slot } = this;
    const size = this.keys.push(name);
    this.values.push(value);
    slots[slot] = this.hash;
    slots[slot + 1] = size;
    if (size * 4 > slots.length) this.grow();
    return size - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}
