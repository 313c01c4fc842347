import type { ProcessTimes } from '../plan/notes';
import type { Channel } from './channel';

/** The last reading of the clock on this thread. One reading a step serves as the end of one and the start of the next. */
let lastReading = 0;

/** Call before stepping processes, so that time spent elsewhere is charged to none of them. */
export function readClock(): number {
  return (lastReading = performance.now());
}

/** The milliseconds since the last reading. */
export function lap(): number {
  const start = lastReading;
  return readClock() - start;
}

export const inSeconds = (milliseconds: number): number => Math.round(milliseconds * 1e3) / 1e6;

export class Meter {
  /** In milliseconds. */
  busy = 0;
  private idleSince = performance.now();
  /** The process that it has found itself waiting for, or -1. */
  private blocker = -1;
  private readonly blockedOn: number[] = [];

  get isBlocked(): boolean {
    return this.blocker >= 0;
  }

  blockOn(process: number): void {
    this.blocker = process;
  }

  /** Charges the time since the last reading to this process. */
  worked(): void {
    const start = lastReading;
    if (this.blocker >= 0) this.blockedOn[this.blocker] = (this.blockedOn[this.blocker] ?? 0) + start - this.idleSince;
    this.blocker = -1;
    this.idleSince = readClock();
    this.busy += this.idleSince - start;
  }

  read(name: string, worker: number, outputs: readonly Channel[], nameOf: (process: number) => string): ProcessTimes {
    const waits = this.blockedOn.flatMap((time, process) => [[nameOf(process), inSeconds(time)] as const]);
    const events = outputs.reduce((sum, channel) => sum + channel.changesSent, 0);
    const nullMessages = outputs.reduce((sum, channel) => sum + channel.nullMessages, 0);
    return {
      name,
      worker: worker + 1,
      busySeconds: inSeconds(this.busy),
      blockedSeconds: inSeconds(this.blockedOn.reduce((sum, time) => sum + time, 0)),
      blockedOn: Object.fromEntries(waits.sort(([, one], [, other]) => other - one)),
      events,
      nullMessages,
      nullMessagesPerEvent: Number((nullMessages / Math.max(1, events)).toPrecision(3)),
    };
  }
}
