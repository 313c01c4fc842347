// The program of a thread that hears Ctrl-C while a simulator holds the main thread, whose listeners cannot run then.
// A script with `breakOnSigint` takes the signal over for the whole process, and leaves it fatal when it ends.
import { writeSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import type { WatchOrders } from './interruption';

const PATIENCE_MILLISECONDS = 800;
const STDERR = 2;

const { heard, stopRequest, echoMilliseconds } = workerData as WatchOrders;
const sleep = (milliseconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

function untilInterrupted(work: () => unknown): void {
  try {
    runInNewContext('work()', { work }, { breakOnSigint: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
  }
}

// The outer script keeps hold of the signal until its echo has passed.
untilInterrupted(() => {
  untilInterrupted(() => sleep(Infinity));
  parentPort!.postMessage('SIGINT');
  sleep(echoMilliseconds);
});
Atomics.store(stopRequest, 0, 1);
// An echo may have cut the first message off.
parentPort!.postMessage('SIGINT');
if (Atomics.wait(heard, 0, 0, PATIENCE_MILLISECONDS) === 'timed-out')
  writeSync(STDERR, '\nA block is busy, or loops without end. Press Ctrl-C again to end at once, with no report.\n');
