import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { SimulationError } from '../../backplane/contract';
import { stopRequest } from '../../base/stop-request';
import { Inbox, NOT_READY, openPipes, transfer } from './pipes';
import { findProgram, tiedToThisThread } from './programs';

export interface ChildSettings {
  /** What messages call it, such as `vvp`. */
  readonly name: string;
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  /** Added to Tutti's own environment. */
  readonly env?: NodeJS.ProcessEnv;
  /**
   * With `standard` it reads requests on stdin, replies on stdout and prints on stderr. With `extra` it reads
   * descriptor 3 and replies on 4, and prints on both stdout and stderr. With `foreground` it does likewise, but has
   * Tutti's own stdin and stderr. It must exit when its requests end.
   */
  readonly pipes: 'standard' | 'extra' | 'foreground';
  readonly timeoutMilliseconds: number;
  /** Takes each line that it prints, in order. Returns false for one that is not fit to quote in a message. */
  readonly onLine: (line: string) => boolean | void;
  /** Takes out of a printed line what is meant for the adapter alone. */
  readonly clean?: (line: string) => string;
}

/** A short answer comes sooner than a sleeping thread can wake. */
const SPIN_MILLISECONDS = 0.1;
/** Each nap is this share of the wait so far, which bounds the time lost by oversleeping. */
const NAP_SHARE = 1 / 32;
const LONGEST_NAP_MILLISECONDS = 5;
/** How long it gets to exit by itself, and so to write out its own files. */
const GRACE_MILLISECONDS = 1500;
/** How long it may stay silent once the run is to stop. */
const PATIENCE_MILLISECONDS = 600;
const LAST_WORDS = 8;

const napCell = new Int32Array(new SharedArrayBuffer(4));

/**
 * A child process that is spoken to synchronously, from any thread. A method that waits throws a SimulationError if
 * the child ends or stays silent, and the child is then gone.
 */
export class Child {
  private readonly process: ChildProcess;
  private readonly descriptors: number[];
  private readonly requests: number;
  private readonly replies: Inbox;
  private readonly prints: Inbox;
  private readonly lastWords: string[] = [];
  private words = new Float64Array(1024);
  private isClosed = false;

  constructor(private readonly settings: ChildSettings) {
    const program = findProgram(settings.program, settings.cwd);
    if (!program) throw new SimulationError(`cannot start ${settings.name}: there is no program "${settings.program}"`);
    const { requests, replies, prints } = openPipes();
    const isForeground = settings.pipes === 'foreground';
    const stdio =
      settings.pipes === 'standard'
        ? [requests.theirs, replies.theirs, prints.theirs]
        : [
            isForeground ? 0 : ('ignore' as const),
            prints.theirs,
            isForeground ? 2 : prints.theirs,
            requests.theirs,
            replies.theirs,
          ];
    // A process group of its own keeps Ctrl-C from it, and lets its own children be killed with it.
    const options = { stdio, cwd: settings.cwd, env: { ...process.env, ...settings.env }, detached: true };
    this.process = spawn(...tiedToThisThread(program, settings.args), options);
    // A failure to start shows as a closed pipe.
    this.process.on('error', () => {}).unref();
    for (const { theirs } of [requests, replies, prints]) closeSync(theirs);
    this.requests = requests.ours;
    this.replies = new Inbox(replies.ours);
    this.prints = new Inbox(prints.ours);
    this.descriptors = [replies.ours, prints.ours];
  }

  get isOpen(): boolean {
    return !this.isClosed;
  }

  write(data: Uint8Array | string): void {
    this.checkOpen();
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let sent = 0, since = 0; sent < bytes.length;) {
      const count = transfer('write', this.requests, bytes, sent);
      if (count === 0) throw this.ended();
      if (count === NOT_READY) {
        // It may be waiting for room for its answers.
        if (!this.replies.fill()) this.pause((since ||= performance.now()));
      } else [sent, since] = [sent + count, 0];
    }
  }

  /** Exactly `count` bytes, valid until the next call of any method. */
  read(count: number): Buffer {
    while (this.replies.length < count) this.awaitReply();
    return this.replies.take(count);
  }

  readLine(): string {
    for (; ; this.awaitReply()) {
      const line = this.replies.takeLine();
      if (line !== undefined) return line;
    }
  }

  writeDoubles(words: Float64Array): void {
    this.write(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
  }

  /** Exactly `count` doubles in the machine's byte order, valid until the next call of this method. */
  readDoubles(count: number): Float64Array {
    if (count > this.words.length) this.words = new Float64Array(2 * count);
    new Uint8Array(this.words.buffer).set(this.read(8 * count));
    return this.words.subarray(0, count);
  }

  /** Passes on what it has printed so far. That is also done during any long wait, and at the end. */
  passPrints(): void {
    if (this.isClosed) return;
    const { prints } = this;
    const { clean = String } = this.settings;
    // Bounded, so that a child that prints without end still runs into the timeout.
    for (let reads = 0; reads < 16 && prints.fill(); reads++) {
      for (let line; (line = prints.takeLine()) !== undefined;) this.hear(clean(line));
    }
    const unfinished = prints.isClosed && clean(prints.take(prints.length).toString());
    if (unfinished) this.hear(unfinished);
  }

  /** Ends its requests, and gives it a moment to exit before it is killed. Returns whether it exited with 0. */
  close(): boolean {
    return this.closeWithStatus() === 0;
  }

  /** Likewise, and gives its status unless it was killed. One in the foreground may have a large dump to finish. */
  closeWithStatus(): number | undefined {
    const { pipes, timeoutMilliseconds } = this.settings;
    const fate = this.shutDown(
      pipes === 'foreground' ? Math.max(timeoutMilliseconds, GRACE_MILLISECONDS) : GRACE_MILLISECONDS,
    );
    return fate?.startsWith(exitWith(0).slice(0, -1)) ? Number(fate.split(' ').at(-1)) : undefined;
  }

  /** Kills it, so that it does nothing more. */
  abandon(): void {
    this.kill();
    this.shutDown(0);
  }

  /** Kills it, and makes the error to throw. `what` follows its name. */
  failure(what: string): SimulationError {
    this.shutDown(0);
    return this.errorOf(what);
  }

  private checkOpen(): void {
    if (this.isClosed) throw this.errorOf('is no longer running');
  }

  private awaitReply(): void {
    this.checkOpen();
    for (let since = 0; !this.replies.fill(); this.pause((since ||= performance.now()))) {
      if (this.replies.isClosed) throw this.ended();
    }
  }

  private pause(since: number): void {
    const waited = performance.now() - since;
    if (waited < SPIN_MILLISECONDS) return;
    this.passPrints();
    const { timeoutMilliseconds } = this.settings;
    if (waited > PATIENCE_MILLISECONDS && Atomics.load(stopRequest, 0))
      throw this.failure('gave no answer when the run was interrupted: it may be stuck in a loop');
    if (waited > timeoutMilliseconds) {
      const advice = 'it may be stuck in a loop; if it is only slow, raise the "timeout" of the block';
      throw this.failure(`gave no answer for ${timeoutMilliseconds / 1000} s and was stopped: ${advice}`);
    }
    nap(waited);
  }

  private hear(line: string): void {
    if (this.settings.onLine(line) === false || line.trim() === '') return;
    if (this.lastWords.push(line) > LAST_WORDS) this.lastWords.shift();
  }

  private ended(): SimulationError {
    return this.errorOf(this.shutDown(GRACE_MILLISECONDS) ?? 'closed its pipe');
  }

  private errorOf(what: string): SimulationError {
    const quoted = this.lastWords.map((line) => `\n  ${line.slice(0, 300)}`).join('');
    return new SimulationError(`${this.settings.name} ${what}${quoted && `; its last words were:${quoted}`}`);
  }

  /** Returns how it ended, if it did so by itself and the system tells. */
  private shutDown(graceMilliseconds: number): string | undefined {
    if (this.isClosed) return undefined;
    closeSync(this.requests);
    const since = performance.now();
    let fate: string | undefined;
    for (let waited = 0; !(fate = this.fate()) && waited < graceMilliseconds; waited = performance.now() - since) {
      this.passPrints();
      if (this.replies.fill()) this.replies.take(this.replies.length);
      nap(waited);
    }
    this.kill();
    this.passPrints();
    this.isClosed = true;
    this.descriptors.forEach((descriptor) => closeSync(descriptor));
    return fate;
  }

  private kill(): void {
    const { pid, exitCode, signalCode } = this.process;
    // Once Node has collected it, its number may be another's.
    if (pid === undefined || exitCode !== null || signalCode !== null) return;
    this.process.ref();
    try {
      process.kill(-pid, 'SIGKILL');
    } catch {
      // Some systems refuse to signal a group whose members have all ended.
    }
  }

  /** How it ended, or undefined while it runs. */
  private fate(): string | undefined {
    const { pid, exitCode, signalCode } = this.process;
    if (pid === undefined) return 'could not be started';
    if (signalCode !== null) return `was killed by ${signalCode}`;
    if (exitCode !== null) return exitWith(exitCode);
    if (process.platform === 'linux') return fateOfUncollected(pid);
    return this.prints.isClosed ? 'ended' : undefined;
  }
}

/** Node learns of an exit through its event loop, which does not turn while a simulation runs. */
function fateOfUncollected(pid: number): string | undefined {
  let fields: string[];
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  } catch {
    return undefined;
  }
  // Fields 3 and 52 of proc_pid_stat(5): the state, and the status as waitpid gives it.
  if (fields[0] !== 'Z') return undefined;
  const status = Number(fields[49]);
  const signal = Object.entries(constants.signals).find(([, number]) => number === (status & 0x7f));
  return signal ? `was killed by ${signal[0]}` : exitWith(status >> 8);
}

function exitWith(status: number): string {
  return `exited with status ${status}`;
}

function nap(waitedMilliseconds: number): void {
  Atomics.wait(napCell, 0, 0, Math.min(waitedMilliseconds * NAP_SHARE, LONGEST_NAP_MILLISECONDS));
}
