// The format is a promise to users. docs/design/checkpoints.md states it, and what a later version may change.
import { createHash, type Hash } from 'node:crypto';
import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { type InputError, inputError } from '../../base/diagnostic';
import type { SignalKind, Ticks } from '../contract';
import type { SavedEngine } from '../plan/checkpoints';

export const MAGIC = 'Tutti checkpoint ';
const FORMAT = 1;
const FIRST_LINE = Buffer.from(`${MAGIC}${FORMAT}\n`);
/** The file ends with the length of its index, and the SHA-256 of all that comes before it. */
const [LENGTH_BYTES, HASH_BYTES] = [6, 32];
const BLOCK_BYTES = 1 << 22;

export type Extent = readonly [offset: number, length: number];

/** What a checkpoint belongs to. */
export interface Identity {
  readonly version: string;
  /** A digest of Tutti's code. `settings`, `probes` and the engines mean something only to the same code. */
  readonly build: string;
  readonly femtosecondsPerTick: number;
  /** The design's files, by their paths from the configuration's folder. */
  readonly files: readonly { readonly path: string; readonly sha256: string }[];
  /** A digest of each part of the configuration that must not change, by what a message calls it. */
  readonly settings: Readonly<Record<string, string>>;
  /** A digest of the probes' names. */
  readonly probes: string;
}

export interface Index extends Identity {
  readonly tick: Ticks;
  /** A digest of the probes' changes before that tick. */
  readonly results: string;
  readonly stimuli: readonly {
    readonly kind: SignalKind;
    readonly nets: readonly string[];
    readonly tape: readonly Extent[];
  }[];
  /** By the name of the process. */
  readonly engines: Readonly<Record<string, SavedEngine<Extent>>>;
}

function readAt(descriptor: number, [offset, length]: Extent, bytes = Buffer.allocUnsafeSlow(length)): Buffer {
  for (let done = 0; done < length;) {
    const count = readSync(descriptor, bytes, done, length - done, offset + done);
    if (count === 0) throw new Error('it ends too soon');
    done += count;
  }
  return bytes.subarray(0, length);
}

export function forEachBlock(descriptor: number, length: number, take: (block: Uint8Array) => unknown): void {
  const block = Buffer.allocUnsafeSlow(Math.min(length, BLOCK_BYTES));
  for (let at = 0; at < length; at += BLOCK_BYTES)
    take(readAt(descriptor, [at, Math.min(BLOCK_BYTES, length - at)], block));
}

class Appender {
  constructor(
    readonly descriptor: number,
    readonly hash: Hash,
    public length: number,
  ) {}

  readonly append = (bytes: Uint8Array): Extent => {
    writeFileSync(this.descriptor, bytes);
    this.hash.update(bytes);
    this.length += bytes.length;
    return [this.length - bytes.length, bytes.length];
  };
}

/** Tapes grow with the run, so they wait on disk, in a file with no name. Each checkpoint starts as a copy of that. */
export class CheckpointWriter {
  private readonly spool: Appender;
  private readonly partial: string;

  constructor(private readonly path: string) {
    this.partial = `${path}.partial`;
    rmSync(this.partial, { force: true });
    this.spool = new Appender(openSync(this.partial, 'wx+'), createHash('sha256'), 0);
    rmSync(this.partial);
    this.spool.append(FIRST_LINE);
  }

  addChunk(chunk: Uint8Array): Extent {
    return this.spool.append(chunk);
  }

  /** The file at the path is replaced whole, or not at all. Returns its size. */
  write(indexOf: (add: (bytes: Uint8Array) => Extent) => Index): number {
    const { spool, partial } = this;
    const file = new Appender(openSync(partial, 'wx'), spool.hash.copy(), spool.length);
    try {
      forEachBlock(spool.descriptor, spool.length, (block) => writeFileSync(file.descriptor, block));
      const [, indexLength] = file.append(Buffer.from(JSON.stringify(indexOf(file.append))));
      const length = Buffer.alloc(LENGTH_BYTES);
      length.writeUIntLE(indexLength, 0, LENGTH_BYTES);
      file.append(length);
      writeFileSync(file.descriptor, file.hash.digest());
      fsyncSync(file.descriptor);
      renameSync(partial, this.path);
      return file.length + HASH_BYTES;
    } finally {
      closeSync(file.descriptor);
      rmSync(partial, { force: true });
    }
  }

  close(): void {
    closeSync(this.spool.descriptor);
  }
}

/** Checks a file whole, and lets `use` read it. Throws an InputError if it is no sound checkpoint. */
export function readCheckpoint<Result>(
  path: string,
  use: (index: Index, read: (extent: Extent) => Uint8Array) => Result,
): Result {
  const refusal = (why: string, hint: string): InputError =>
    inputError('bad-checkpoint', `cannot resume from "${path}": ${why}`, undefined, hint);
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw refusal(
      code === 'ENOENT' ? 'there is no such file' : message,
      'a run writes one once it passes a time to save',
    );
  }
  try {
    const status = fstatSync(descriptor);
    const start = status.isFile() ? readAt(descriptor, [0, Math.min(status.size, 64)]).toString('latin1') : '';
    if (!start.startsWith(MAGIC)) throw refusal('it is not a checkpoint', 'make one with --save-at or --save-every');
    const format = parseInt(start.slice(MAGIC.length));
    if (format > FORMAT)
      throw refusal(`it has format ${format}, and this version reads only format ${FORMAT}`, 'use a later Tutti');
    const end = status.size - HASH_BYTES;
    const hash = createHash('sha256');
    if (end > 0) forEachBlock(descriptor, end, (block) => hash.update(block));
    if (end <= 0 || !hash.digest().equals(readAt(descriptor, [end, HASH_BYTES])))
      throw refusal('it is damaged or cut short', 'copy it again, or run from the start');
    const length = readAt(descriptor, [end - LENGTH_BYTES, LENGTH_BYTES]).readUIntLE(0, LENGTH_BYTES);
    const index = JSON.parse(readAt(descriptor, [end - LENGTH_BYTES - length, length]).toString()) as Index;
    return use(index, (extent) => readAt(descriptor, extent));
  } finally {
    closeSync(descriptor);
  }
}
