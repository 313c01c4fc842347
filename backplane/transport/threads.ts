import { parentPort, Worker, workerData } from 'node:worker_threads';
import type { AnyAdapter } from '../contract';
import type { Note, NoteSink } from '../plan/notes';
import type { Placement, Plan } from '../plan/types';
import { Account, wallClock } from '../schedule/account';
import { Assembly } from '../schedule/assemble';
import { type Crew, type Orders, ordersFor } from './crew';
import { Link } from './link';
import { createSharedMemory, type SharedMemory, SharedMemoryTransport } from './shared-memory';

/** How long a thread gets to free its simulators once it is told to end. */
const GRACE_MILLISECONDS = 2000;

interface ThreadOrders extends Orders {
  readonly memory: SharedMemory;
  readonly startedAt: number;
}

/** The worker threads of a run, seen from the first worker, which is the calling thread. */
export class Threads implements Crew {
  readonly link: Link;
  private readonly transport: SharedMemoryTransport;
  private readonly threads: { readonly thread: Worker; readonly exited: Promise<void> }[] = [];

  /** `script` calls `serveThread`. */
  constructor(
    script: string,
    plan: Plan,
    placement: Placement,
    note: NoteSink,
    onLoss: (who: string, why: string) => void,
    account: Account,
  ) {
    const startedAt = wallClock();
    const memory = createSharedMemory(Math.max(...placement) + 1);
    this.transport = new SharedMemoryTransport(memory, 0);
    this.link = new Link(this.transport, note, account);
    for (let worker = 1; worker < memory.size; worker++) {
      const orders: ThreadOrders = { ...ordersFor(worker, plan, placement), memory, startedAt };
      const thread = new Worker(script, { workerData: orders });
      const lose = (why: string, who = `worker ${worker + 1}`): void => {
        if (!this.transport.isStopped) onLoss(who, why);
      };
      thread.on('message', (lastNotes: Note[]) => lastNotes.forEach((last) => note(last)));
      thread.on('error', (error: Error & { process?: string }) => lose(error.message, error.process));
      const exited = new Promise<void>((resolve) => {
        thread.on('exit', () => resolve(lose('its thread ended early')));
      });
      this.threads.push({ thread, exited });
    }
  }

  wait(milliseconds: number): boolean {
    if (this.transport.isAllAsleep()) return false;
    this.link.wait(milliseconds);
    return true;
  }

  async stop(): Promise<void> {
    this.transport.stop();
    const impatience = setTimeout(
      () => this.threads.forEach(({ thread }) => void thread.terminate()),
      GRACE_MILLISECONDS,
    );
    await Promise.all(this.threads.map(({ exited }) => exited));
    clearTimeout(impatience);
    this.link.receive();
  }
}

/** The whole life of a worker thread. Throws a StartError if one of its processes cannot start. */
export function serveThread(adapterOf: (name: string) => AnyAdapter): void {
  const { plan, placement, worker, memory, startedAt } = workerData as ThreadOrders;
  const account = new Account(startedAt);
  const transport = new SharedMemoryTransport(memory, worker);
  /** Nobody reads the link once the run is over, and an interrupted block tells its slacks only then. */
  const lastNotes: Note[] = [];
  const note = (told: Note): void => (transport.isStopped ? void lastNotes.push(told) : link.sendNote(told));
  const link: Link = new Link(transport, note, account);
  const { scheduler } = new Assembly({ plan, placement, worker, link, account, adapterOf, note });
  while (!transport.isStopped) {
    // The bell that announces the end may have been taken for other news.
    if (!scheduler.pass() && !transport.isStopped) link.wait(Infinity);
  }
  scheduler.stop();
  parentPort!.postMessage(lastNotes.filter((last) => 'slack' in last || 'unexercised' in last));
}
