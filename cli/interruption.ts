import { Worker } from 'node:worker_threads';
import type { PlanSummary } from '../backplane/plan/summary';
import { builtFile } from '../base/package-files';
import { Exit } from './exit';
import type { Terminal } from './terminal';

/** A launcher such as npm passes on a Ctrl-C that the terminal has sent already. */
const ECHO_MILLISECONDS = 200;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Their steps always end, so a run of these alone is spared the start of a thread. */
const OWN_ENGINES = ['gate', 'switch', 'swec'];

export interface WatchOrders {
  /** Becomes 1 once the main thread has heard of the signal. */
  readonly heard: Int32Array;
  readonly echoMilliseconds: number;
}

/** The first signal asks the work to stop, as does an error from a timer of the user's code. A second ends it at once. */
export function onInterruption(terminal: Terminal, plan: PlanSummary, stop: () => void): void {
  let isStopping = false;
  const listen = (signal: NodeJS.Signals): void => {
    if (isStopping) return;
    isStopping = true;
    terminal.error(`Stopping on ${signal}. Press Ctrl-C again to end at once.`);
    stop();
    // With no listener, a signal ends the process even while a simulator holds the thread.
    setTimeout(() => SIGNALS.forEach((each) => process.off(each, listen)), ECHO_MILLISECONDS).unref();
  };
  for (const signal of SIGNALS) process.on(signal, listen);
  if (plan.processes.some(({ adapter }) => !OWN_ENGINES.includes(adapter))) watchFromThread(() => listen('SIGINT'));
  process.on('uncaughtException', (error: unknown) => {
    terminal.error(
      `error: code running in the background threw: ${error instanceof Error ? error.message : String(error)}`,
    );
    process.once('exit', () => (process.exitCode = Exit.Failed));
    stop();
  });
}

function watchFromThread(onSignal: () => void): void {
  const orders: WatchOrders = { heard: new Int32Array(new SharedArrayBuffer(4)), echoMilliseconds: ECHO_MILLISECONDS };
  new Worker(builtFile('cli/interrupt-watch.js'), { workerData: orders })
    .on('message', () => {
      Atomics.store(orders.heard, 0, 1);
      Atomics.notify(orders.heard, 0);
      onSignal();
    })
    .unref();
}

/** Ends the process once its output is written, even if a model or an adapter has left a timer running. */
export function exitWhenFlushed(): void {
  process.stdout.write('', () => process.stderr.write('', () => setTimeout(() => process.exit()).unref()));
}
