import type { WorkerTimes } from '../plan/notes';
import { inSeconds, lap } from './meter';

/** Milliseconds on a clock that all threads of a process share. */
export const wallClock = (): number => performance.timeOrigin + performance.now();

/** Where one worker's time goes, besides the work of its processes. */
export class Account {
  private startUp = 0;
  private transfer = 0;
  /** By worker. */
  private readonly waits: number[] = [];

  constructor(private readonly startedAt = wallClock()) {}

  started(): void {
    this.startUp = wallClock() - this.startedAt;
  }

  /** This and `waitedFor` charge the time since the clock was last read. */
  transferred(): void {
    this.transfer += lap();
  }

  waitedFor(worker: number): void {
    this.waits[worker] = (this.waits[worker] ?? 0) + lap();
  }

  read(worker: number, workMilliseconds: number): WorkerTimes {
    const waits = this.waits.flatMap((time, other) => [{ worker: other + 1, seconds: inSeconds(time) }]);
    return {
      worker: worker + 1,
      seconds: inSeconds(wallClock() - this.startedAt),
      startUpSeconds: inSeconds(this.startUp),
      workSeconds: inSeconds(workMilliseconds),
      transferSeconds: inSeconds(this.transfer),
      waitingSeconds: inSeconds(this.waits.reduce((sum, time) => sum + time, 0)),
      waitedFor: waits.sort((one, other) => other.seconds - one.seconds),
    };
  }
}
