import { classOf } from './characters';

/**
 * Gives one string for all the occurrences of a word, without making any other. A netlist names each net several
 * times, and a Map finds a string that it has met before much faster than an equal one.
 */
export class WordTable {
  /** The words in order of arrival, from place 1. */
  readonly words: string[] = [''];
  /** Open addressing, with two entries a slot: a hash, and a place in `words` or 0. */
  private slots = new Int32Array(2048);

  /** The place in `words` of the word that starts at `start`. */
  placeOf(text: string, start: number): number {
    let hash = 0;
    let end = start;
    for (; end < text.length && classOf(text.charCodeAt(end)) !== 0; end++) {
      hash = Math.imul(hash ^ text.charCodeAt(end), 0x01000193);
    }
    hash ^= hash >>> 15;
    const { slots, words } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const word = words[slots[slot + 1]];
      if (word.length === end - start && text.startsWith(word, start)) return slots[slot + 1];
    }
    slots[slot] = hash;
    slots[slot + 1] = words.push(text.slice(start, end)) - 1;
    if (words.length * 4 > slots.length) this.grow();
    return words.length - 1;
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
