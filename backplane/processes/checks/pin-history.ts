import { toPicoseconds } from '../../../base/units';
import { Logic, type Ticks } from '../../contract';
import type { NoteSink } from '../../plan/notes';

/** The changes that are remembered of each pin. A power of two. */
const DEPTH = 16;
/** Later violations that one process finds go without waveforms. */
const MOST_EXCERPTS = 24;
const WIDEST_BUS = 128;

export interface ShownPin {
  readonly name: string;
  /** The most significant first. */
  readonly ports: readonly number[];
  /** Which copy of the pin this is, where there are two. */
  readonly side?: string;
}

interface Excerpt {
  readonly instance: string;
  readonly tick: Ticks;
  readonly pins: readonly ShownPin[];
}

/** The last few changes of a watcher's logic inputs, so that a violation can be shown whether or not they are probed. */
export class PinHistory {
  private readonly ticks: Float64Array;
  private readonly levels: Uint8Array;
  /** By port: where its next change goes, in place of the oldest. */
  private readonly next: Uint8Array;
  private excerptCount = 0;
  private readonly unfinished: Excerpt[] = [];

  constructor(
    portCount: number,
    private readonly note: NoteSink,
    private readonly femtosecondsPerTick: number,
  ) {
    this.ticks = new Float64Array(portCount * DEPTH);
    this.levels = new Uint8Array(portCount * DEPTH).fill(Logic.X);
    this.next = new Uint8Array(portCount);
  }

  get isFull(): boolean {
    return this.excerptCount === MOST_EXCERPTS;
  }

  record(port: number, tick: Ticks, level: Logic): void {
    const slot = this.next[port];
    this.ticks[port * DEPTH + slot] = tick;
    this.levels[port * DEPTH + slot] = level;
    this.next[port] = (slot + 1) & (DEPTH - 1);
  }

  /** Tells the pins' changes up to `now` for the violation at `tick`: at once, since the run may stop there. */
  tell(instance: string, tick: Ticks, pins: readonly ShownPin[], now: Ticks): void {
    if (this.isFull) return;
    this.excerptCount++;
    this.unfinished.push({ instance, tick, pins });
    this.send({ instance, tick, pins }, now);
  }

  /** Tells those pins once more, with what has followed. */
  tellSequels(now: Ticks): void {
    while (this.unfinished.length > 0) this.send(this.unfinished.pop()!, now);
  }

  private send({ instance, tick, pins }: Excerpt, now: Ticks): void {
    const toPs = (ticks: Ticks): number => toPicoseconds(ticks, this.femtosecondsPerTick);
    const changesOf = (port: number): [number, Logic][] =>
      Array.from({ length: DEPTH }, (_, age) => {
        const slot = port * DEPTH + ((this.next[port] + age) & (DEPTH - 1));
        return [toPs(this.ticks[slot]), this.levels[slot]] as [number, Logic];
      }).filter(([timePs], age, all) => timePs !== all[age + 1]?.[0]);
    const shown = pins
      .filter(({ ports }) => ports.length <= WIDEST_BUS)
      .map(({ name, side, ports }) => ({ name, side, bits: ports.map(changesOf) }));
    this.note({ tick: now, pinWaves: { instance, timePs: toPs(tick), toPs: toPs(now), pins: shown } });
  }
}
