import { setTimeout as sleep, setImmediate as yieldToEvents } from 'node:timers/promises';
import type { AnyAdapter } from '../../contract';
import type { Note } from '../../plan/notes';
import { Account } from '../../schedule/account';
import { Assembly, StartError } from '../../schedule/assemble';
import type { Scheduler } from '../../schedule/scheduler';
import { type Crew, type Delegates, type Orders, ordersFor, type StartCrew } from '../crew';
import { Link } from '../link';
import { MpiTransport } from './mpi-transport';
import { Mpi, MpiError } from './mpi';

/** How long a rank works before it looks for signals and for lost ranks. */
const SLICE_MILLISECONDS = 50;
const LISTENING_MILLISECONDS = 5;

/** This process as one rank of an MPI job. Rank 0 plans and records; the others are sent only their own part. */
export class Ranks implements Delegates {
  readonly rank: number;
  readonly size: number;
  private readonly mpi = new Mpi();
  private readonly transport = new MpiTransport(this.mpi);
  /** A rank no longer answers, so the job cannot end in good order. */
  private isBroken = false;

  constructor() {
    ({ rank: this.rank, size: this.size } = this.mpi);
  }

  /** For rank 0. */
  readonly startCrew: StartCrew = (plan, placement, note, onLoss, account): Crew => {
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
    guarded(() => others.forEach((rank) => transport.sendLetter(rank, ordersFor(rank, plan, placement))));
    const link = new Link(transport, note, account);
    return {
      link,
      wait: (milliseconds): boolean => {
        link.wait(milliseconds);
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
      const orders = transport.receiveLetter(0);
      if (!orders) return '';
      const account = new Account();
      const note = (told: Note): void => link.sendNote(told);
      const link: Link = new Link(transport, note, account);
      ({ scheduler } = new Assembly({ ...(orders.content as Orders), link, account, adapterOf, note }));
      while (transport.lastWordsOf(0) === undefined) {
        if (interruption.aborted) return String(interruption.reason);
        const sliceEnd = performance.now() + SLICE_MILLISECONDS;
        while (performance.now() < sliceEnd && transport.lastWordsOf(0) === undefined) {
          if (!scheduler.pass()) link.wait(SLICE_MILLISECONDS);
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

  /** For rank 0, where the others `answer`. Throws an MpiError if one of them is lost. */
  async ask(questions: readonly unknown[], signal?: AbortSignal): Promise<unknown[]> {
    const { transport } = this;
    const asked = questions.map((_, place) => place + 1);
    asked.forEach((rank) => transport.sendLetter(rank, questions[rank - 1]));
    while (!asked.every((rank) => transport.hasHeardFrom(rank))) {
      if (signal?.aborted) return [];
      transport.checkAlive(asked);
      await sleep(LISTENING_MILLISECONDS);
    }
    return asked.map((rank) => {
      const letter = transport.receiveLetter(rank);
      if (!letter) throw new MpiError(`rank ${rank} failed: ${transport.lastWordsOf(rank)}`);
      return letter.content;
    });
  }

  /** Answers the questions of rank 0 until it leaves. Returns why it had to give up, if it had to. */
  async answer(
    interruption: AbortSignal,
    reply: (question: unknown, signal: AbortSignal) => Promise<unknown>,
  ): Promise<string> {
    const { transport } = this;
    const unwanted = new AbortController();
    // This also sends the heartbeats.
    const listening = setInterval(() => {
      transport.hasHeardFrom(0);
      if (interruption.aborted || transport.lastWordsOf(0) !== undefined) unwanted.abort();
    }, SLICE_MILLISECONDS);
    try {
      for (let letter = transport.receiveLetter(0); letter; letter = transport.receiveLetter(0)) {
        const answer = await reply(letter.content, unwanted.signal);
        if (unwanted.signal.aborted) break;
        transport.sendLetter(0, answer);
      }
      return interruption.aborted ? String(interruption.reason) : '';
    } catch (error) {
      if (error instanceof MpiError) throw error;
      return (error as Error).message;
    } finally {
      clearInterval(listening);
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
