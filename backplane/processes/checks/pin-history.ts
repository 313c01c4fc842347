import { toPicoseconds } from '../../../base/units';
import type { CheckKind, Logic, Ticks } from '../../contract';
import type { NoteSink } from '../../plan/notes';
import { ChangeRings } from './change-rings';

/** The changes that are remembered of each pin. A power of two. */
const DEPTH = 16;
/** Later violations that one process finds go without waveforms, unless they are its worst. */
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
  readonly worstOf?: CheckKind;
}

/** The last few changes of a watcher's logic inputs, so that a violation can be shown whether or not they are probed. */
export class PinHistory {
  private readonly rings: ChangeRings;
  private excerptCount = 0;
  private readonly unfinished: Excerpt[] = [];

  constructor(
    portCount: number,
    private readonly note: NoteSink,
    private readonly femtosecondsPerTick: number,
  ) {
    this.rings = new ChangeRings(portCount, DEPTH, femtosecondsPerTick);
  }

  get isFull(): boolean {
    return this.excerptCount >= MOST_EXCERPTS;
  }

  record(port: number, tick: Ticks, level: Logic): void {
    this.rings.record(port, tick, level);
  }

  /** Tells the pins' changes up to `now` for the violation at `tick`: at once, since the run may stop there. */
  tell(instance: string, tick: Ticks, pins: readonly ShownPin[], now: Ticks, worstOf?: CheckKind): void {
    if (this.isFull && !worstOf) return;
    this.excerptCount++;
    this.unfinished.push({ instance, tick, pins, worstOf });
    this.send({ instance, tick, pins, worstOf }, now);
  }

  /** Tells those pins once more, with what has followed. */
  tellSequels(now: Ticks): void {
    while (this.unfinished.length > 0) this.send(this.unfinished.pop()!, now);
  }

  private send({ instance, tick, pins, worstOf }: Excerpt, now: Ticks): void {
    const toPs = (ticks: Ticks): number => toPicoseconds(ticks, this.femtosecondsPerTick);
    const shown = pins
      .filter(({ ports }) => ports.length <= WIDEST_BUS)
      .map(({ name, side, ports }) => ({ name, side, bits: ports.map((port) => this.rings.changesOf(port)) }));
    this.note({ tick: now, pinWaves: { instance, timePs: toPs(tick), toPs: toPs(now), worstOf, pins: shown } });
  }
}
