import { deflateSync } from 'node:zlib';

/** Below this, zlib's own frame takes most of what it saves. */
const SHORTEST_COMPRESSED = 48;

/** A growing run of bytes, in the number formats of FST. */
export class Bytes {
  length = 0;
  buffer = Buffer.allocUnsafe(256);

  view(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }

  byte(value: number): this {
    this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  append(bytes: Uint8Array): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** In eight bytes each, the highest first. */
  words(...values: number[]): this {
    this.reserve(8 * values.length);
    for (const value of values) this.length = this.buffer.writeBigUInt64BE(BigInt(value), this.length);
    return this;
  }

  real(value: number): this {
    this.reserve(8);
    this.length = this.buffer.writeDoubleLE(value, this.length);
    return this;
  }

  /** Ends with a zero, or with as many as make up `size`. */
  text(text: string, size = Buffer.byteLength(text) + 1): this {
    const padded = Buffer.alloc(size);
    padded.write(text);
    return this.append(padded);
  }

  /** Seven bits a byte, the lowest first. */
  varint(value: number): this {
    for (; value >= 128; value = Math.floor(value / 128)) this.byte(128 + (value % 128));
    return this.byte(value);
  }

  /** The same in two's complement. */
  signedVarint(value: number): this {
    for (; value >= 64 || value < -64; value >>= 7) this.byte(128 | (value & 127));
    return this.byte(value & 127);
  }
}

/** The bytes themselves, unless zlib makes them shorter. */
export function shortened(bytes: Buffer): Buffer {
  if (bytes.length < SHORTEST_COMPRESSED) return bytes;
  const compressed = deflateSync(bytes, { level: 4, chunkSize: Math.min(bytes.length + 64, 1 << 16) });
  return compressed.length < bytes.length ? compressed : bytes;
}
