import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Field } from '../../backplane/contract';
import { builtFile } from '../../base/package-files';
import { Child } from '../../support/programs/child';
import type { DeckLine, Design, Setup } from './design';
import { CHATTER } from './messages';
import { DECK_FILE, INPUT_SOURCE, type Job, Reply, type Run, WITNESS } from './protocol';

/** The analysis is this many of the longest steps long, since a barrier's time runs past the end of the run. */
const MOST_STEPS = 1e9;
/** For a lossy line, ngspice sets memory aside for each of them. */
const MOST_STEPS_WITH_LOSSY_LINES = 1e8;
const KEPT_PRINTS = 200;
const NUDGE_NODE = 'tutti_nudge';
/** As little as a junction leaks. */
const NUDGE_AMPERES = 1e-12;

/** One child process with libngspice in it. */
export class Session {
  /** The last reply's header. */
  readonly reply = new Float64Array(Reply.Size);
  private readonly child: Child;
  private prints: string[] = [];

  constructor(private readonly setup: Setup) {
    this.child = new Child({
      name: 'ngspice',
      program: process.execPath,
      args: [builtFile('adapters/ngspice/child/main.js')],
      // A debugger or a loader that is meant for Tutti is not meant for it.
      env: { NODE_OPTIONS: '', OMP_NUM_THREADS: '1', NGSPICE_INPUT_DIR: setup.dataFolder },
      pipes: 'extra',
      timeoutMilliseconds: setup.timeoutMilliseconds,
      onLine: (line) => {
        if (this.prints.push(line) > KEPT_PRINTS) this.prints.splice(KEPT_PRINTS / 2, 1);
        return !CHATTER.test(line);
      },
    });
  }

  /** Has it read a deck, and calls `then`, by whose end it must be done with its files. */
  open<Result>(lines: readonly DeckLine[], run: Run | undefined, then: () => Result): Result {
    const folder = mkdtempSync(join(tmpdir(), 'tutti-'));
    try {
      writeFileSync(join(folder, '.spiceinit'), '* empty\n');
      writeFileSync(join(folder, DECK_FILE), lines.map(({ text }) => `${text}\n`).join(''));
      const job = Buffer.from(JSON.stringify({ setup: this.setup, folder, run } satisfies Job));
      this.child.writeDoubles(Float64Array.of(job.length));
      this.child.write(job);
      this.receive();
      return then();
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Returns the changes of the reply, valid until the next call. */
  exchange(request: Float64Array): Float64Array {
    this.child.writeDoubles(request);
    return this.receive();
  }

  /** What it has printed since the last call. */
  takePrints(): string[] {
    const { prints } = this;
    this.prints = [];
    return prints;
  }

  close(): void {
    this.child.close();
  }

  private receive(): Float64Array {
    const { child, reply } = this;
    reply.set(child.readDoubles(Reply.Size));
    if (reply[Reply.HasPrinted]) child.passPrints();
    return child.readDoubles(reply[Reply.Changes] * Field.Count);
  }
}

/** The whole deck, with a source on each of `inputNodes`. */
export function deckOf({ setup, lines, feedback }: Design, inputNodes: Iterable<string>): DeckLine[] {
  const sourceNodes = [...inputNodes, ...(feedback.length > 0 ? [NUDGE_NODE] : [])];
  const { stepSeconds, maxStepSeconds, skipsOperatingPoint } = setup;
  const steps = lines.some(({ text }) => /^o/i.test(text)) ? MOST_STEPS_WITH_LOSSY_LINES : MOST_STEPS;
  const stopSeconds = setup.hasStepLimit
    ? steps * Math.max(stepSeconds, maxStepSeconds)
    : 2 ** 54 * setup.secondsPerTick;
  // A little over, so that a step of this length is aimed at a corner that it would just meet.
  const longest = maxStepSeconds * (1 + 2 ** -30);
  const closing = [
    // With a DC value as well, version 39 crashes.
    ...sourceNodes.map((node, source) => `${INPUT_SOURCE}${source} ${node} 0 external`),
    // Unevenly, or a symmetric ring would stay so.
    ...feedback.map(({ node }, k) => `g${NUDGE_NODE}${k} ${node} 0 ${NUDGE_NODE} 0 ${NUDGE_AMPERES * Math.cos(k * k)}`),
    `v${WITNESS.node} ${WITNESS.node} 0 ${WITNESS.volts}`,
    '.options noinit noacct norefvalue',
    `.tran ${stepSeconds} ${stopSeconds} 0 ${longest}${skipsOperatingPoint ? ' uic' : ''}`,
    '.end',
  ];
  return [{ text: 'tutti' }, ...lines, ...closing.map((text) => ({ text }))];
}
