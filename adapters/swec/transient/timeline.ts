// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type * as Wasm from '../../../support/wasm';
import type { Faults } from './iterated-regions';
import type { Regions } from './regions';
import type { Schedule } from './schedule';

/** Translation pays after about this many steps, and each unit of a circuit is likely to take some dozens. */
const STEPS_BEFORE_TRANSLATION = 12_000;
const LIKELY_STEPS_PER_UNIT = 64;

const enum Work {
  OfIteratedStep = 10,
  /** Running alone breaks off after this much, so that the run can still be interrupted. */
  MostAlone = 5000,
}

/** What the inner loop leaves to ordinary code. */
export interface Surroundings extends Faults {
  updateSource(unit: number, time: number): void;
  /** Told of each watched unit that has acted. */
  noteActivity(unit: number): void;
  /** Told why the loop must stay in JavaScript. */
  untranslated(reason: string): void;
}

/** The inner loop: sources and regions act in the order of time. In a long run, `act` goes on in WebAssembly. */
export class Timeline {
  static readonly caches = ['translated', 'stepsLeft'];

  /** By unit. */
  readonly isWatched: Uint8Array;
  private stepsLeft: number;
  /** While this is 1, `act` stops before a watched unit. Translated code sees changes only to arrays. */
  private readonly isAlone = new Uint8Array(1);
  private translated?: (limit: number) => number;

  constructor(
    private readonly schedule: Schedule,
    private readonly regions: Regions,
    private readonly firstRegionUnit: number,
    private readonly surroundings: Surroundings,
  ) {
    this.isWatched = new Uint8Array(schedule.times.length);
    this.stepsLeft = STEPS_BEFORE_TRANSLATION - LIKELY_STEPS_PER_UNIT * schedule.times.length;
  }

  /** Does all that is due up to and including a time, or if `isAlone` some of it that no watched unit has a part in. */
  runThrough(limit: number, isAlone = false): void {
    this.isAlone[0] = Number(isAlone);
    const { strained, fallback } = this.regions;
    for (;;) {
      // Code from the first instant would outlive a restored state, which may need other code.
      if (this.stepsLeft <= 0 && limit > 0) this.translate();
      if (this.translated) this.translated(limit);
      else this.stepsLeft -= this.act(limit);
      if (strained.region < 0) return;
      if (this.translated && !fallback.state.isUsed) this.stepsLeft = 0;
      fallback.add(strained.region);
      strained.region = -1;
    }
  }

  /** Returns the work done, in steps. It stops early for a region that must fall back. */
  act(limit: number): number {
    const { schedule, firstRegionUnit, surroundings } = this;
    let count = 0;
    for (let time = schedule.firstTime; time <= limit; time = schedule.firstTime, count++) {
      const unit = schedule.firstUnit;
      if (this.isAlone[0] === 1 && (this.isWatched[unit] === 1 || count > Work.MostAlone)) break;
      if (unit < firstRegionUnit) surroundings.updateSource(unit, time);
      else schedule.set(unit, this.regions.step(unit - firstRegionUnit, time));
      if (this.isWatched[unit] === 1) surroundings.noteActivity(unit);
      if (this.regions.strained.region >= 0) break;
      const { state, isIterated } = this.regions.fallback;
      if (state.isUsed && unit >= firstRegionUnit) count += Work.OfIteratedStep * isIterated[unit - firstRegionUnit];
    }
    return count;
  }

  private translate(): void {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- short runs never need it
    const { translate } = require('../../../support/wasm') as typeof Wasm;
    this.stepsLeft = Infinity;
    const { surroundings } = this;
    this.translated = translate(
      this,
      'act',
      (object) => object === surroundings,
      (reason) => surroundings.untranslated(reason),
    );
  }
}
