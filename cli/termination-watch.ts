// The program of a thread that ends the process if a simulator holds the main thread when SIGTERM or SIGHUP comes.
// Node gives signals to the main thread alone, so this one takes the handle behind `process.on` for itself.
import { writeSync } from 'node:fs';
import { constants } from 'node:os';
import { workerData } from 'node:worker_threads';
import type { WatchOrders } from './interruption';

interface SignalHandle {
  onsignal: () => void;
  start(signal: number): void;
}

const STDERR = 2;

const { heard, stopRequest, graceMilliseconds, lastWords } = workerData as WatchOrders;
const internals = process as unknown as { binding(name: string): { Signal: new () => SignalHandle } };

process.noDeprecation = true;
for (const signal of [constants.signals.SIGTERM, constants.signals.SIGHUP]) {
  const handle = new (internals.binding('signal_wrap').Signal)();
  handle.onsignal = (): void => {
    Atomics.store(stopRequest, 0, 1);
    if (Atomics.wait(heard, 0, 0, graceMilliseconds) !== 'timed-out') return;
    writeSync(STDERR, `\n${lastWords}\n`);
    // The main thread's listener would swallow any gentler signal.
    process.kill(process.pid, 'SIGKILL');
  };
  handle.start(signal);
}
