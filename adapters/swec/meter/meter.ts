import { type ChangeSink, stateless } from '../../../backplane/contract';
import type { Design, Supply } from '../circuit/design';
import { Schedule } from '../transient/schedule';
import type { Transient } from '../transient/transient';
import { Pieces } from './pieces';
import { Sampler } from './sampler';

/** No voltage moves by more than this share of the swing while a piece's current follows one line. */
const STRIDE_SHARE = 0.06;
/** Gauss's two points, as shares of a span. The line through them carries the right charge. */
const [EARLY, LATE] = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];
const SLEEP_TICKS = 1e6;
/** Charge is made up for once it is more than this share of what passes in a tick, and than this many ampere-ticks. */
const [OWED_SHARE, LEAST_OWED] = [0.01, 1e-9];

/** A current that follows a line from a time, and the charge that it has passed before. */
class Flow {
  since = 0;
  amperes = 0;
  slope = 0;
  /** In ampere-ticks. */
  charge = 0;

  moveTo(time: number): void {
    const ticks = time - this.since;
    this.charge += ticks * (this.amperes + 0.5 * this.slope * ticks);
    this.amperes += this.slope * ticks;
    this.since = time;
  }
}

/**
 * Works out the currents of voltage sources from the steps of the regions, and never affects those. Each piece adds a
 * line to the sum. What passes within a tick is sent a tick later, so that no charge is lost.
 */
export class Meter {
  private readonly sampler: Sampler;
  /** When each piece's line ends. Times here count from the start of the run. */
  private readonly ends: Schedule;
  private readonly flowsOfPiece: Flow[][] = [];
  private readonly signals: readonly number[];
  private readonly strideVolts: number;
  private readonly drivenNodes: readonly number[];
  private readonly totals: readonly Flow[];
  private readonly sent: readonly Flow[];
  private readonly slopeCounts: number[];
  /** The pieces that have got new lines since the last tick, which may end before the next. */
  private readonly renewed = new Set<number>();
  private readonly samples: readonly [number[], number[]] = [[], []];
  private dueTick = 0;
  private latest = 0;

  /** `watched` has the source of each signal to send. */
  constructor(
    design: Design,
    private readonly motion: Transient,
    watched: ReadonlyMap<number, Supply>,
    private readonly output: ChangeSink,
  ) {
    const signals = (this.signals = [...watched.keys()]);
    const pieces = new Pieces(design, motion.wiring, motion.regions, [...watched.values()]);
    this.strideVolts = STRIDE_SHARE * design.swingVolts;
    const { regionCount } = pieces.equations;
    const sampler = (this.sampler = new Sampler(pieces, motion));
    [this.totals, this.sent] = [0, 1].map(() => signals.map(() => new Flow()));
    this.slopeCounts = signals.map(() => 0);
    this.ends = new Schedule(regionCount + 1);
    sampler.select(Math.max(0, regionCount - 1));
    this.drivenNodes = regionCount > motion.curves.ends.length ? sampler.nodes() : [];
    const watchedUnits = new Map<number, { readonly node: number; readonly piece: number }>();
    for (let piece = 0; piece < regionCount; piece++) {
      sampler.select(piece);
      this.flowsOfPiece.push(sampler.taps.map(() => new Flow()));
      if (sampler.taps.length === 0) continue;
      const own = sampler.nodes().find((node) => motion.regionOf[node] === piece);
      for (const node of own === undefined ? this.drivenNodes : [own])
        watchedUnits.set(motion.watch(node), { node, piece });
      this.update(piece, 0);
    }
    const { onActivity } = motion;
    motion.onActivity = stateless((unit): void => {
      onActivity(unit);
      const { node = 0, piece } = watchedUnits.get(unit) ?? {};
      if (piece === undefined) return;
      const now = motion.epoch + (motion.curves.starts[piece] ?? motion.lines.since(node));
      // A region may have been looked at without starting a step.
      this.update(piece, Math.max(now, this.latest));
    });
  }

  get nextTick(): number {
    return Math.min(this.dueTick, Math.ceil(this.ends.firstTime));
  }

  /** For a tick that has been run through. */
  send(tick: number): void {
    const { ends } = this;
    this.latest = tick;
    while (ends.firstTime <= tick) this.update(ends.firstUnit, tick);
    if (this.dueTick > tick) return;
    this.dueTick = Infinity;
    const lines = this.totals.map((total) => (total.moveTo(tick), { amperes: total.amperes, slope: total.slope }));
    for (const piece of this.renewed) {
      if (ends.times[piece] >= tick + 1) continue;
      this.sampler.select(piece);
      this.flowsOfPiece[piece].forEach((flow, tap) => {
        const line = lines[this.sampler.taps[tap].source];
        flow.moveTo(tick);
        line.amperes -= flow.amperes * (1 - (ends.times[piece] - tick));
        line.slope -= flow.slope;
      });
    }
    this.renewed.clear();
    lines.forEach(({ amperes, slope }, source) => this.sendLine(source, tick, amperes, slope));
  }

  private sendLine(source: number, tick: number, amperes: number, slope: number): void {
    const sent = this.sent[source];
    sent.moveTo(tick);
    const owed = this.totals[source].charge - sent.charge;
    if (Math.abs(owed) > Math.max(LEAST_OWED, OWED_SHARE * Math.abs(amperes))) {
      amperes += owed;
      this.dueTick = tick + 1;
    }
    if (tick > 0 && slope === sent.slope && amperes === sent.amperes) return;
    Object.assign(sent, { amperes, slope });
    this.output(tick, 0, this.signals[source], amperes, slope);
  }

  private update(piece: number, now: number): void {
    const { sampler, motion, samples } = this;
    const { curves, lines } = motion;
    const time = (this.latest = now) - motion.epoch;
    const isRegion = piece < curves.ends.length;
    const stepEnd = isRegion ? curves.ends[piece] : Math.min(...this.drivenNodes.map((node) => lines.until(node)));
    sampler.select(piece);
    const left = stepEnd - time;
    const steepest = Math.max(sampler.place(time), isRegion && left < Infinity ? sampler.place(stepEnd) : 0);
    const span = Math.min(left, Math.floor(now + this.strideVolts / steepest) + 1 - now);
    const isSteady = !(span > 0 && span < Infinity);
    const settlingTicks = isRegion && left < Infinity ? 0.5 * (stepEnd - curves.starts[piece]) : SLEEP_TICKS;
    sampler.sample(isSteady ? time : time + EARLY * span, settlingTicks, samples[0]);
    if (!isSteady) sampler.sample(time + LATE * span, settlingTicks, samples[1]);

    this.flowsOfPiece[piece].forEach((flow, tap) => {
      const { source } = sampler.taps[tap];
      const total = this.totals[source];
      const slope = isSteady ? 0 : (samples[1][tap] - samples[0][tap]) / ((LATE - EARLY) * span);
      const amperes = isSteady ? samples[0][tap] : samples[0][tap] - slope * EARLY * span;
      flow.moveTo(now);
      total.moveTo(now);
      total.amperes += amperes - flow.amperes;
      this.slopeCounts[source] += Number(slope !== 0) - Number(flow.slope !== 0);
      // Rounding must not leave a slope behind.
      total.slope = this.slopeCounts[source] === 0 ? 0 : total.slope + slope - flow.slope;
      Object.assign(flow, { amperes, slope });
    });
    const end = isSteady ? Infinity : now + span;
    this.ends.set(piece, end > now ? end : Infinity);
    this.renewed.add(piece);
    this.dueTick = Math.min(this.dueTick, Math.ceil(now));
  }
}
