import { type ChangeSink, stateless } from '../../backplane/contract';
import type { Course, Transient } from './transient/transient';

/** A port or watched node, and the line that was last sent for it. */
interface Signal {
  readonly number: number;
  readonly node: number;
  /** It goes to another partition, whose regions need no finer lines than this one's own get. */
  readonly isCut: boolean;
  isStale: boolean;
  tick: number;
  volts: number;
  slope: number;
}

/** Turns the steps of outputs and watched nodes into lines that start on whole ticks. It never affects the circuit. */
export class Reporter {
  private readonly signalsOfUnit: (Signal[] | undefined)[];
  private readonly stale: Signal[] = [];
  private readonly course: Course = { volts: 0, ticks: 0, targetVolts: 0, slope: 0 };

  /** `nodes` has the node of each signal to send. */
  constructor(
    private readonly transient: Transient,
    nodes: ReadonlyMap<number, number>,
    private readonly output: ChangeSink,
    isCut: (signal: number) => boolean,
  ) {
    this.signalsOfUnit = new Array<undefined>(transient.unitCount).fill(undefined);
    for (const [number, node] of nodes) {
      const signal: Signal = { number, node, isCut: isCut(number), isStale: true, tick: 0, volts: NaN, slope: 0 };
      (this.signalsOfUnit[transient.watch(node)] ??= []).push(signal);
      this.stale.push(signal);
    }
    transient.onActivity = stateless((unit) => this.markStale(unit));
  }

  /** Sends what has changed up to a tick that has been run through. */
  send(tick: number): void {
    if (this.stale.length === 0) return;
    for (const signal of this.stale) {
      signal.isStale = false;
      const isRelayed = signal.isCut && this.transient.readLine(signal.node, tick, this.course);
      const isNew = isRelayed ? this.relay(signal, tick) : this.redraw(signal, tick);
      if (isNew) this.output(tick, 0, signal.number, signal.volts, signal.slope);
    }
    this.stale.length = 0;
  }

  private markStale(unit: number): void {
    const signals = this.signalsOfUnit[unit];
    if (signals === undefined) return;
    for (const signal of signals) {
      if (!signal.isStale) this.stale.push(signal);
      signal.isStale = true;
    }
  }

  /** Follows the line in `course`, and says whether that takes a new one. A small offset costs less than a step. */
  private relay(signal: Signal, tick: number): boolean {
    const { volts, slope } = this.course;
    const { restVolts, chordVolts } = this.transient.tolerances;
    const sent = signal.volts + signal.slope * (tick - signal.tick);
    const isClose = Math.abs(sent - volts) <= (slope === 0 ? restVolts : 0.25 * chordVolts);
    if (isClose && slope === signal.slope) return false;
    signal.tick = tick;
    signal.volts = isClose ? sent : volts;
    signal.slope = slope;
    return true;
  }

  /** Says whether the signal needs a new line. */
  private redraw(signal: Signal, tick: number): boolean {
    const { course } = this;
    const { chordVolts } = this.transient.tolerances;
    this.transient.readCourse(signal.node, tick, course);
    const restVolts = this.transient.negligibleAt(signal.node, course.volts);
    const sent = signal.volts + signal.slope * (tick - signal.tick);
    let { volts, slope } = course;
    if (course.ticks === Infinity) {
      if (slope === signal.slope && Math.abs(volts - sent) <= 0.01 * restVolts) return false;
    } else {
      const { ticks, targetVolts } = course;
      const travel = targetVolts - volts;
      // A line that is a little ahead or behind is bent and not broken, lest a threshold be crossed twice.
      if (Math.abs(sent - volts) <= Math.min(2 * chordVolts, restVolts + Math.abs(travel))) {
        if (Math.abs(sent + signal.slope * ticks - targetVolts) <= restVolts) return false;
        volts = sent;
      }
      slope = (targetVolts - volts) * travel > 0 ? (targetVolts - volts) / ticks : 0;
    }
    signal.tick = tick;
    signal.volts = volts;
    signal.slope = slope;
    return true;
  }
}
