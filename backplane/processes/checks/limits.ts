import type { Limit } from '../../config/types';
import type { Host, LeastSlack, Logic, PinEdge, Ticks } from '../../contract';
import type { NoteSink } from '../../plan/notes';
import type { LimitsWork } from '../../plan/types';
import { PinHistory } from './pin-history';
import { RegisterWatcher } from './register-watcher';

/**
 * Checks declared setup and hold limits at a register's pins. Data must be steady from `setup` before an edge to
 * `hold` after it; a negative limit moves its end of that window to the other side of the edge.
 */
export class Limits extends RegisterWatcher<LimitsWork> {
  private lastEdge?: PinEdge;
  /** By pin, the changes that may yet decide a setup check, oldest first. */
  private readonly recent: PinEdge[][];
  /** By pin, the edge whose hold violation has been reported. */
  private readonly brokenEdge: (PinEdge | undefined)[] = [];
  private readonly least: Partial<Record<'setup' | 'hold', LeastSlack>> = {};
  /** How far before an edge, and after it, changes fall outside the window because the other limit is negative. */
  private readonly freeBefore: Ticks;
  private readonly freeAfter: Ticks;

  constructor(
    work: LimitsWork,
    private readonly host: Pick<Host, 'violation' | 'slack' | 'unexercised'>,
    note: NoteSink,
    femtosecondsPerTick: number,
  ) {
    super(work, new PinHistory(1 + work.dataPins.length, note, femtosecondsPerTick));
    this.recent = work.dataPins.map(() => []);
    this.freeBefore = work.hold && work.hold.ticks < 0 ? -work.hold.ticks : -1;
    this.freeAfter = work.setup && work.setup.ticks < 0 ? -work.setup.ticks : -1;
  }

  override finish(): void {
    super.finish();
    for (const kind of ['setup', 'hold'] as const) {
      if (this.least[kind]) this.host.slack(this.least[kind]);
      else if (this.watch[kind]) this.host.unexercised?.(kind, '');
    }
  }

  protected dataChanged(pin: number, level: Logic, isSettling: boolean): void {
    if (isSettling) return;
    const { lastEdge, tick } = this;
    const { hold } = this.watch;
    const change = this.dataEdge(pin, level);
    const recent = this.recent[pin];
    recent.push(change);
    while (recent.length > 1 && tick - recent[1].tick > this.freeBefore) recent.shift();

    if (!hold || !lastEdge || this.brokenEdge[pin] === lastEdge || tick - lastEdge.tick <= this.freeAfter) return;
    if (!this.check('hold', hold, lastEdge, change)) this.brokenEdge[pin] = lastEdge;
  }

  protected captured(edge: PinEdge): void {
    const { setup } = this.watch;
    this.lastEdge = edge;
    if (!setup) return;
    for (const recent of this.recent) {
      const change = recent.findLast(({ tick }) => edge.tick - tick > this.freeBefore);
      if (change) this.check('setup', setup, edge, change);
    }
  }

  private check(kind: 'setup' | 'hold', limit: Limit, clock: PinEdge, data: PinEdge): boolean {
    const slack = Math.abs(data.tick - clock.tick) - limit.ticks;
    const { tick } = clock;
    const isWorst = slack < (this.least[kind]?.slack ?? Infinity);
    if (isWorst) this.least[kind] = { kind, instance: '', tick, slack };
    if (slack >= 0) return true;
    this.host.violation({ kind, instance: '', tick, slack, clock, data, limit: limit.ticks, at: limit.at });
    this.showPins(clock.tick, data, [], isWorst ? kind : undefined);
    return false;
  }
}
