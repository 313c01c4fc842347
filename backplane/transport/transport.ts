/** Ordered streams of doubles between each pair of workers. Only `wait` blocks. */
export interface Transport {
  readonly self: number;
  readonly size: number;
  /** The most that one `read` can give. */
  readonly readLimit: number;
  /** Sends as much of `data[from..to)` as there is room for, and returns how much that was. */
  write(peer: number, data: Float64Array, from: number, to: number): number;
  /** Copies what has arrived to `into[at..]`, and returns how much that was. */
  read(peer: number, into: Float64Array, at: number): number;
  /** Whether anything has arrived, or room has been made, since the last call. */
  takeNews(): boolean;
  /** Returns when there is news to take, or after the time. */
  wait(milliseconds: number): void;
}
