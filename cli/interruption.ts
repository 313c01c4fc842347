import { Worker } from 'node:worker_threads';
import { type PlanSummary, runsUserCode } from '../backplane/plan/summary';
import { builtFile } from '../base/package-files';
import { stopRequest } from '../base/stop-request';
import { Exit } from './exit';
import type { Terminal } from './terminal';

/** A launcher such as npm passes on a Ctrl-C that the terminal has sent already. */
const ECHO_MILLISECONDS = 200;
/** How long a run has to stop after a signal that nobody will repeat. */
const GRACE_MILLISECONDS = 3000;
const LAST_WORDS = 'error: a block is busy, or loops without end, so the run ends with no report';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface WatchOrders {
  /** Becomes 1 once the main thread has heard of the signal. */
  readonly heard: Int32Array;
  /** To be set to 1 at the signal. */
  readonly stopRequest: Int32Array;
  readonly echoMilliseconds: number;
  readonly graceMilliseconds: number;
  readonly lastWords: string;
}

/**
 * The first signal asks the work to stop, as does an error from a timer of the user's code. A second ends it at once.
 * After SIGTERM or SIGHUP, a run that does not stop is ended anyway.
 */
export function onInterruption(terminal: Terminal, plan: PlanSummary, stop: () => void): void {
  let isStopping = false;
  const mayLoop = plan.processes.some(({ adapter }) => runsUserCode(adapter));
  const heard = new Int32Array(new SharedArrayBuffer(4));
  const listen = (signal: NodeJS.Signals): void => {
    Atomics.store(heard, 0, 1);
    Atomics.notify(heard, 0);
    if (isStopping) return;
    isStopping = true;
    terminal.error(`Stopping on ${signal}. Press Ctrl-C again to end at once.`);
    stop();
    // With no listener, a signal ends the process even while a simulator holds the thread.
    setTimeout(() => SIGNALS.forEach((each) => process.off(each, listen)), ECHO_MILLISECONDS).unref();
    if (signal === 'SIGINT' || !mayLoop) return;
    setTimeout(() => {
      terminal.error(LAST_WORDS);
      process.kill(process.pid, signal);
    }, GRACE_MILLISECONDS).unref();
  };
  for (const signal of SIGNALS) process.on(signal, listen);
  if (mayLoop) watchFromThreads(heard, () => listen('SIGINT'));
  process.on('uncaughtException', (error: unknown) => {
    terminal.error(
      `error: code running in the background threw: ${error instanceof Error ? error.message : String(error)}`,
    );
    process.once('exit', () => (process.exitCode = Exit.Failed));
    stop();
  });
}

function watchFromThreads(heard: Int32Array, onCtrlC: () => void): void {
  const workerData: WatchOrders = {
    heard,
    stopRequest,
    echoMilliseconds: ECHO_MILLISECONDS,
    graceMilliseconds: GRACE_MILLISECONDS,
    lastWords: LAST_WORDS,
  };
  new Worker(builtFile('cli/interrupt-watch.js'), { workerData }).on('message', onCtrlC).unref();
  // A version of Node that no longer gives a thread the handle must still run.
  new Worker(builtFile('cli/termination-watch.js'), { workerData }).on('error', () => {}).unref();
}

/** Ends the process once its output is written, even if a model or an adapter has left a timer running. */
export function exitWhenFlushed(): void {
  process.stdout.write('', () => process.stderr.write('', () => setTimeout(() => process.exit()).unref()));
}
