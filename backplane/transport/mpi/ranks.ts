import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import type { AnyAdapter } from '../../contract';
import type { Note } from '../../plan/notes';
import { Assembly, StartError } from '../../schedule/assemble';
import type { Scheduler } from '../../schedule/scheduler';
import { type Crew, type Orders, ordersFor, type StartCrew } from '../crew';
import { Link } from '../link';
import { MpiTransport } from './mpi-transport';
import { MpiError, Mpich } from './mpich';

/** How long a rank works before it looks for signals and for lost ranks. */
const SLICE_MILLISECONDS = 50;

/** This process as one rank of an MPI job. Rank 0 plans and records; the others are sent only their own part. */
export class Ranks {
  readonly rank: number;
  readonly size: number;
  private readonly mpi = new Mpich();
  private readonly transport = new MpiTransport(this.mpi);
  /** A rank no longer answers, so the job cannot end in good order. */
  private isBroken = false;

  constructor() {
    ({ rank: this.rank, size: this.size } = this.mpi);
  }

  /** For rank 0. */
  readonly startCrew: StartCrew = (plan, placement, note, onLoss): Crew => {
    const { transport } = this;
    const others = Array.from({ length: this.size - 1 }, (_, other) => other + 1);
    const guarded = (exchange: () => void): void => {
      try {
        exchange();
      } catch (error) {
        if (!(error instanceof MpiError)) throw error;
        this.isBroken = true;
        onLoss('MPI', error.message);
      }
    };
    guarded(() => others.forEach((rank) => transport.sendOrders(rank, serialize(ordersFor(rank, plan, placement)))));
    return {
      link: new Link(transport, note),
      wait: (milliseconds): boolean => {
        transport.wait(milliseconds);
        for (const rank of others) {
          const why = transport.lastWordsOf(rank);
          if (why !== undefined) onLoss(`rank ${rank}`, why);
        }
        guarded(() => transport.checkAlive(others));
        return true;
      },
      // The ranks are dismissed by `leave`, once the results are safe.
      stop: (): Promise<void> => Promise.resolve(),
    };
  };

  /** The work of any other rank, until rank 0 ends the run. Returns why it had to give up, if it had to. */
  async serve(adapterOf: (name: string) => AnyAdapter, interruption: AbortSignal): Promise<string> {
    const { transport } = this;
    let scheduler: Scheduler | undefined;
    try {
      const orders = transport.receiveOrders();
      if (!orders) return '';
      const note = (told: Note): void => link.sendNote(told);
      const link: Link = new Link(transport, note);
      ({ scheduler } = new Assembly({ ...(deserialize(orders) as Orders), link, adapterOf, note }));
      while (transport.lastWordsOf(0) === undefined) {
        if (interruption.aborted) return String(interruption.reason);
        const sliceEnd = performance.now() + SLICE_MILLISECONDS;
        while (performance.now() < sliceEnd && transport.lastWordsOf(0) === undefined) {
          if (!scheduler.pass()) transport.wait(SLICE_MILLISECONDS);
        }
        transport.checkAlive([0]);
        await yieldToEvents();
      }
      return '';
    } catch (error) {
      if (error instanceof MpiError) throw error;
      return `${error instanceof StartError ? `${error.process}: ` : ''}${(error as Error).message}`;
    } finally {
      scheduler?.stop();
    }
  }

  /** Ends this rank's part in the job. Returns false if the job must be aborted instead. */
  leave(why = ''): boolean {
    if (!this.isBroken) this.transport.leave(why);
    return !this.isBroken;
  }

  abort(exitCode: number): void {
    this.mpi.abort(exitCode);
  }
}
