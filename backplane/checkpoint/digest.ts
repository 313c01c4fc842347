import type { Ticks } from '../contract';

const fields = new Float64Array(5);
const words = new Int32Array(fields.buffer);

/** A 64-bit digest of a set of changes. Their order does not count, since within an instant it may vary. */
export class ChangeDigest {
  private low = 0;
  private high = 0;

  add(tick: Ticks, delta: number, signal: number, value: number, slope: number): void {
    fields[0] = tick;
    fields[1] = delta;
    fields[2] = signal;
    // Adding 0 makes -0 the same as 0.
    fields[3] = value + 0;
    fields[4] = slope + 0;
    let low = 1;
    let high = 2;
    for (let index = 0; index < words.length; index++) {
      low = Math.imul(low ^ words[index], 0x85ebca6b);
      low ^= low >>> 15;
      high = Math.imul(high + words[index] + (low >>> 7), 0xc2b2ae35);
      high ^= high >>> 13;
    }
    this.low = (this.low + low) | 0;
    this.high = (this.high + high) | 0;
  }

  toString(): string {
    return [this.high, this.low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
  }
}
