/** A set of small integers that finds its next member quickly, however sparse it is. */
export class BitSet {
  /** Set by `add`, for an owner that empties the set and would rather not search it in vain. */
  isTouched = false;
  private readonly words: Int32Array;
  /** A bit for each word that is not zero. */
  private readonly summary: Int32Array;

  constructor(size: number) {
    this.words = new Int32Array((size >> 5) + 1);
    this.summary = new Int32Array((size >> 10) + 2);
  }

  add(member: number): void {
    this.isTouched = true;
    this.words[member >> 5] |= 1 << member;
    this.summary[member >> 10] |= 1 << (member >> 5);
  }

  delete(member: number): void {
    if ((this.words[member >> 5] &= ~(1 << member)) === 0) this.summary[member >> 10] &= ~(1 << (member >> 5));
  }

  /** The least member that is at least `from`, or -1. */
  next(from: number): number {
    const { words, summary } = this;
    const near = words[from >> 5] & (-1 << from);
    if (near !== 0) return (from & ~31) + lowestBit(near);
    const after = (from >> 5) + 1;
    let group = after >> 5;
    let bits = summary[group] & (-1 << after);
    while (bits === 0) {
      if (++group === summary.length) return -1;
      bits = summary[group];
    }
    const word = (group << 5) + lowestBit(bits);
    return (word << 5) + lowestBit(words[word]);
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
