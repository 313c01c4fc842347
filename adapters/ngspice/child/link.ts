import { readSync, writeSync } from 'node:fs';
import { ChangeQueue, Field, type Ticks } from '../../../backplane/contract';
import { type Job, OWN_MESSAGE, Reply, Request, Status } from '../protocol';

const [PRINTS, REQUESTS, REPLIES] = [2, 3, 4];
/** A long request is answered in parts, so that slow work is not taken for silence and a crash loses little. */
const INTERIM_MILLISECONDS = 100;

/** The child's end of the pipes. It blocks, and ends the process when the requests end. */
export class Link {
  readonly inputs = new ChangeQueue();
  readonly outputs = new ChangeQueue();
  lastTick: Ticks = 0;
  stopsAtOutput = false;
  budget = Infinity;

  private bytes = new Uint8Array(1 << 16);
  private words = new Float64Array(this.bytes.buffer);
  private hasPrinted = false;
  private requestTime = performance.now();

  get isOverdue(): boolean {
    return performance.now() - this.requestTime > INTERIM_MILLISECONDS;
  }

  readJob(): Job {
    const filled = this.fill(0, 8);
    const end = 8 + this.words[0];
    this.fill(filled, end);
    return JSON.parse(Buffer.from(this.bytes.buffer).toString('utf8', 8, end)) as Job;
  }

  print(line: string): void {
    this.hasPrinted = true;
    writeAll(PRINTS, Buffer.from(`${line}\n`));
  }

  /** Replies, and waits for the next request. */
  exchange(status: Status, tick: Ticks, dueTick: Ticks): void {
    this.reply(status, tick, dueTick);
    const filled = this.fill(0, 8 * Request.Size);
    const end = Request.Size + this.words[Request.Changes] * Field.Count;
    this.fill(filled, 8 * end);
    const { words } = this;
    this.lastTick = words[Request.LastTick];
    this.stopsAtOutput = words[Request.StopsAtOutput] === 1;
    this.budget = words[Request.Budget];
    this.inputs.pushAll(words, Request.Size, end);
    this.requestTime = performance.now();
  }

  /** Gives the last reply. */
  end(status: Status, tick: Ticks, ownMessage?: string): never {
    if (ownMessage) this.print(OWN_MESSAGE + ownMessage);
    this.reply(status, tick, Infinity);
    return exit();
  }

  private reply(status: Status, tick: Ticks, dueTick: Ticks): void {
    const changes = this.outputs.view();
    const size = 8 * (Reply.Size + changes.length);
    this.reserve(size);
    const { words } = this;
    words[Reply.Status] = status;
    words[Reply.Tick] = tick;
    words[Reply.DueTick] = dueTick;
    words[Reply.HasPrinted] = Number(this.hasPrinted);
    words[Reply.Changes] = this.outputs.length;
    words.set(changes, Reply.Size);
    writeAll(REPLIES, this.bytes.subarray(0, size));
    this.outputs.clear();
    this.hasPrinted = false;
  }

  /** Only one message is ever on its way, so a read cannot run into the next. */
  private fill(filled: number, needed: number): number {
    this.reserve(needed);
    while (filled < needed) {
      const count = readSync(REQUESTS, this.bytes, filled, this.bytes.length - filled, null);
      if (count === 0) exit();
      filled += count;
    }
    return filled;
  }

  private reserve(size: number): void {
    if (size <= this.bytes.length) return;
    const { bytes } = this;
    this.words = new Float64Array(Math.ceil(size / 4));
    (this.bytes = new Uint8Array(this.words.buffer)).set(bytes);
  }
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  try {
    for (let sent = 0; sent < bytes.length;) sent += writeSync(descriptor, bytes, sent);
  } catch {
    exit();
  }
}

function exit(): never {
  // eslint-disable-next-line no-restricted-properties -- This is the child, and a callback cannot leave ngspice otherwise.
  process.exit(0);
}
