import { type Host, type Instant, Logic, LOGIC_LETTERS, logicOf, precedes, type Ticks } from '../../contract';
import { describeInstant, describeSignal } from '../terms';
import type { Subject } from './record';

interface Point extends Instant {
  readonly value: number;
  readonly slope: number;
}

/** How far two runs of an analog engine may differ. */
export interface Tolerance {
  readonly volts: number;
  readonly ticks: Ticks;
}

/** All that one instance has told its host. */
export class Trace {
  changeCount = 0;
  private readonly points: Point[][];
  private readonly isVoltage: readonly boolean[];
  /** Violations, failed checks and printed lines. */
  private readonly reports: string[] = [];

  constructor(private readonly subject: Subject) {
    const { model, host } = subject;
    const signals = [...model.ports, ...host.watchedNodes.map((node) => model.nodes()[node])];
    this.isVoltage = signals.map(({ kind }) => kind === 'voltage');
    this.points = this.isVoltage.map((isVoltage) => [{ tick: -1, delta: 0, value: isVoltage ? 0 : Logic.X, slope: 0 }]);
  }

  listeners(): Omit<Host, 'watchedNodes' | 'sharedPorts'> {
    const report = (tick: Ticks, text: string): void =>
      void this.reports.push(`"${text}" at ${this.show({ tick, delta: 0 })}`);
    return {
      output: (tick, delta, signal, value, slope) => this.add(signal, { tick, delta, value, slope }),
      violation: ({ tick, kind, instance }) => report(tick, `${kind} ${instance}`),
      expectation: report,
      print: report,
      slack: () => {},
      warn: () => {},
    };
  }

  /** How this differs from the trace that it should equal, or undefined. Completes "When run so, ...". */
  differenceFrom(expected: Trace, tolerance: Tolerance): string | undefined {
    const isAnalog = this.isVoltage.includes(true);
    const differences = this.points.flatMap((points, signal) => {
      const found = this.isVoltage[signal]
        ? this.compareVoltages(points, expected.points[signal], tolerance)
        : this.compareLogic(points, expected.points[signal], isAnalog ? tolerance.ticks : undefined);
      return found ? { tick: found.tick, text: `${describeSignal(signal, this.subject.terms)} ${found.text}` } : [];
    });
    if (differences.length > 0) return differences.sort((one, other) => one.tick - other.tick)[0].text;
    if (isAnalog) return undefined;
    const [own, other] = [this.reports.toSorted(), expected.reports.toSorted()];
    const place = (own.length > other.length ? own : other).findIndex((_, each) => own[each] !== other[each]);
    return place < 0 ? undefined : `it reports ${own[place] ?? 'nothing'} instead of ${other[place] ?? 'nothing'}`;
  }

  private add(signal: number, point: Point): void {
    const points = this.points[signal];
    this.changeCount++;
    if (!precedes(points.at(-1)!, point)) points.pop();
    if (this.isVoltage[signal] || points.at(-1)!.value !== point.value) points.push(point);
  }

  private compareLogic(
    own: readonly Point[],
    other: readonly Point[],
    ticks?: Ticks,
  ): { tick: Ticks; text: string } | undefined {
    const agree = (one?: Point, two?: Point): boolean => {
      if (!one || !two || one.value !== two.value) return false;
      return ticks === undefined
        ? one.tick === two.tick && one.delta === two.delta
        : Math.abs(one.tick - two.tick) <= ticks;
    };
    const place = (own.length > other.length ? own : other).findIndex((_, each) => !agree(own[each], other[each]));
    if (place < 0) return undefined;
    const show = (point?: Point): string =>
      point ? `goes to ${LOGIC_LETTERS[logicOf(point.value)]} at ${this.show(point)}` : 'changes no more';
    const tick = Math.min(own[place]?.tick ?? Infinity, other[place]?.tick ?? Infinity);
    return { tick, text: `${show(own[place])}, where it otherwise ${show(other[place])}` };
  }

  private compareVoltages(
    own: readonly Point[],
    other: readonly Point[],
    tolerance: Tolerance,
  ): { tick: Ticks; text: string } | undefined {
    const lastTick = this.subject.end.tick - 1;
    const corners = [...own, ...other].flatMap(({ tick }) => [tick - 1, tick]).filter((tick) => tick >= 0);
    const isNear = (one: readonly Point[], two: readonly Point[], tick: Ticks): boolean => {
      const around = [Math.max(0, tick - tolerance.ticks), tick, tick + tolerance.ticks].map((near) =>
        voltsAt(two, near),
      );
      const volts = voltsAt(one, tick);
      return volts >= Math.min(...around) - tolerance.volts && volts <= Math.max(...around) + tolerance.volts;
    };
    const tick = [...new Set([...corners, lastTick])]
      .sort((one, two) => one - two)
      .find((corner) => !isNear(own, other, corner) || !isNear(other, own, corner));
    if (tick === undefined) return undefined;
    const show = (points: readonly Point[]): string => `${Number(voltsAt(points, tick).toFixed(4))} V`;
    return { tick, text: `is ${show(own)} at ${this.show({ tick, delta: 0 })}, where it is otherwise ${show(other)}` };
  }

  private show(instant: Readonly<Instant>): string {
    return describeInstant(instant, this.subject.terms);
  }
}

function voltsAt(points: readonly Point[], tick: Ticks): number {
  let [low, high] = [0, points.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (points[middle].tick <= tick) low = middle;
    else high = middle - 1;
  }
  return points[low].value + points[low].slope * (tick - points[low].tick);
}
