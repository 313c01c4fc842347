/** A growing buffer of doubles, written at its end and read from its start. */
export class Stream {
  words = new Float64Array(1024);
  start = 0;
  end = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** Makes room for `count` more words at `end`. */
  reserve(count: number): void {
    if (this.start === this.end) this.start = this.end = 0;
    if (this.end + count <= this.words.length) return;
    const kept = this.words.subarray(this.start, this.end);
    if (2 * (kept.length + count) > this.words.length) this.words = new Float64Array(2 * (kept.length + count));
    this.words.set(kept);
    this.start = 0;
    this.end = kept.length;
  }
}
