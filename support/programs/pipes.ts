import { spawnSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SimulationError } from '../../backplane/contract';

/** Our end never blocks, and the child's end does. */
export interface Pipe {
  readonly ours: number;
  readonly theirs: number;
}

/** From a read or write that cannot go on yet. */
export const NOT_READY = -1;

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;

/** Node's own pipes work only through its event loop, so these are named pipes that lose their names once open. */
export function openPipes(): Record<'requests' | 'replies' | 'prints', Pipe> {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-'));
  try {
    const paths = ['requests', 'replies', 'prints'].map((name) => join(folder, name));
    const env = { PATH: `${process.env.PATH}:/usr/bin:/bin` };
    const { status, error, stderr } = spawnSync('mkfifo', paths, { env, encoding: 'utf8' });
    if (status !== 0) throw new SimulationError(`mkfifo cannot make pipes in ${folder}: ${error?.message ?? stderr}`);
    return { requests: toChild(paths[0]), replies: fromChild(paths[1]), prints: fromChild(paths[2]) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function fromChild(path: string): Pipe {
  return { ours: openSync(path, O_RDONLY | O_NONBLOCK), theirs: openSync(path, O_WRONLY) };
}

function toChild(path: string): Pipe {
  // Neither of the two ends can be opened while the pipe has no other.
  const placeholder = openSync(path, O_RDONLY | O_NONBLOCK);
  const pipe = { ours: openSync(path, O_WRONLY | O_NONBLOCK), theirs: openSync(path, O_RDONLY) };
  closeSync(placeholder);
  return pipe;
}

/** The number of bytes read or written, 0 if the other end is closed, or NOT_READY. */
export function transfer(direction: 'read' | 'write', descriptor: number, bytes: Uint8Array, from: number): number {
  // Node tells of an empty pipe by an exception, most of whose cost is the stack trace.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    const length = bytes.length - from;
    return direction === 'read'
      ? readSync(descriptor, bytes, from, length, null)
      : writeSync(descriptor, bytes, from, length);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EAGAIN' || code === 'EINTR') return NOT_READY;
    if (code === 'EPIPE') return 0;
    throw error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Bytes that have come from a pipe and are not used yet. */
export class Inbox {
  isClosed = false;
  private bytes = Buffer.allocUnsafeSlow(1 << 16);
  private head = 0;
  private tail = 0;

  constructor(private readonly descriptor: number) {}

  get length(): number {
    return this.tail - this.head;
  }

  /** Returns whether anything came. */
  fill(): boolean {
    if (this.isClosed) return false;
    if (this.head === this.tail) this.head = this.tail = 0;
    if (this.tail === this.bytes.length) {
      const unused = this.bytes.subarray(this.head);
      if (2 * unused.length > this.bytes.length) this.bytes = Buffer.allocUnsafeSlow(2 * this.bytes.length);
      this.tail = unused.copy(this.bytes);
      this.head = 0;
    }
    const count = transfer('read', this.descriptor, this.bytes, this.tail);
    if (count > 0) this.tail += count;
    this.isClosed = count === 0;
    return count > 0;
  }

  /** Valid until the next `fill`. */
  take(count: number): Buffer {
    return this.bytes.subarray(this.head, (this.head += count));
  }

  /** The next whole line, without its end. */
  takeLine(): string | undefined {
    const { bytes, head } = this;
    const length = bytes.subarray(head, this.tail).indexOf(10);
    if (length < 0) return undefined;
    this.head += length + 1;
    return bytes.toString('utf8', head, head + length - Number(length > 0 && bytes[head + length - 1] === 13));
  }
}
