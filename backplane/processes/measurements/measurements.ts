import { basename } from 'node:path';
import { formatQuantity, toPicoseconds } from '../../../base/units';
import { type Names, parseExpression } from '../../../netlist/spice/expression';
import { BUILT_IN_FUNCTIONS } from '../../../netlist/spice/functions';
import type { Ticks } from '../../contract';
import type { Measurement, MeasurementsWork, PlannedMeasure } from '../../plan/measurement';
import type { WatchContext } from '../checks/tick-watcher';
import { Line } from '../converters/line';
import { GlueEngine } from '../glue/glue-engine';
import { type Curve, type Taker, takerOf } from './takers';

const SIGNAL = 'signal$';

interface Running {
  readonly taker: Taker;
  /** Up to where it has been given its pieces. */
  tick: Ticks;
}

/** Takes all the measurements of a run, and holds them to their limits. */
export class Measurements extends GlueEngine {
  /** By port: the lines before the instant that is open, and from it on. */
  private readonly before: readonly Line[];
  private readonly latest: readonly Line[];
  private lines: readonly Line[];
  private readonly changed = new Set<number>();
  private readonly running: readonly (Running | undefined)[];
  private readonly readersOfPort: Running[][];
  private readonly secondsPerTick: number;

  constructor(
    private readonly work: MeasurementsWork,
    private readonly context: WatchContext,
  ) {
    super();
    this.secondsPerTick = context.femtosecondsPerTick / 1e15;
    [this.before, this.latest] = [0, 1].map(() => Array.from({ length: work.portCount }, () => new Line()));
    this.lines = this.before;
    this.readersOfPort = this.before.map(() => []);
    this.running = work.measures.map((measure) => {
      const { method, ports } = measure;
      if (method.kind === 'param' || method.kind === 'refused') return undefined;
      const running = { taker: takerOf(method, (formula) => this.curveOf(formula, measure)), tick: 0 };
      for (const port of ports) this.readersOfPort[port].push(running);
      return running;
    });
  }

  setInput(port: number, value: number, slope: number): void {
    this.latest[port].set(this.tick, value, slope);
    this.changed.add(port);
  }

  override complete(): void {
    for (const port of this.changed) for (const reader of this.readersOfPort[port]) this.extend(reader, this.tick);
    for (const port of this.changed) Object.assign(this.before[port], this.latest[port]);
    this.changed.clear();
  }

  finish(): void {
    const { until: tick, note } = this.context;
    const { measures, limits } = this.work;
    const results = this.running.map((running) => {
      if (running) this.extend(running, tick);
      return running?.taker.result(tick * this.secondsPerTick);
    });
    const measurements = measures.map((measure, index): Measurement => {
      const { name, unit, block, at, method } = measure;
      const found = this.resultOf(index, results);
      const entry = { name, value: null, unit, block, source: `${at.file}:${at.line}` };
      if (typeof found === 'number') return { ...entry, value: found };
      const message = `"${name}" has no value: ${found}`;
      if (method.kind !== 'refused')
        note({ tick, warning: { severity: 'warning', code: 'measure-failed', message, at } });
      return { ...entry, failure: found };
    });
    note({ tick, measurements });
    for (const limit of limits) this.check(measurements[limit.measure], limit);
  }

  private extend(running: Running, tick: Ticks): void {
    if (tick <= running.tick) return;
    const [from, to] = [running.tick * this.secondsPerTick, tick * this.secondsPerTick];
    running.tick = tick;
    running.taker.take({
      from,
      to,
      after: (curve) => {
        this.lines = this.latest;
        const value = curve(to);
        this.lines = this.before;
        return value;
      },
    });
  }

  private curveOf(formula: string, { ports, constants, at }: PlannedMeasure): Curve {
    const expression = parseExpression(formula, () => at);
    const portOfName = new Map(ports.map((port, index) => [SIGNAL + index, port]));
    let now = 0;
    const names = namesOf((name) => {
      const port = portOfName.get(name);
      if (port !== undefined) return this.lines[port].at(now / this.secondsPerTick);
      return name === 'time' ? now : constants[name];
    });
    return (seconds) => {
      now = seconds;
      return expression(names);
    };
  }

  /** Works out a `param` when it is first needed, so their order does not matter. */
  private resultOf(index: number, results: (number | string | undefined)[]): number | string {
    const { method, constants, operands, at } = this.work.measures[index];
    if (method.kind === 'refused') return method.reason;
    if (method.kind === 'param' && results[index] === undefined) {
      results[index] = 'it depends on itself';
      let lacking: string | undefined;
      const value = parseExpression(
        method.formula,
        () => at,
      )(
        namesOf((name) => {
          const operand = Object.hasOwn(operands, name) ? this.resultOf(operands[name], results) : constants[name];
          if (typeof operand === 'string') lacking = `"${name}" has none`;
          return Number(operand);
        }),
      );
      results[index] = lacking ?? value;
    }
    const result = results[index]!;
    return typeof result === 'string' || Number.isFinite(result) ? result : 'its formula gives no finite number';
  }

  private check({ name, value, unit, block }: Measurement, { min, max, at }: MeasurementsWork['limits'][number]): void {
    if (value !== null && value >= (min ?? -Infinity) && value <= (max ?? Infinity)) return;
    const { until: tick, note, femtosecondsPerTick } = this.context;
    const wanted = [
      ...(min === undefined ? [] : [`at least ${formatQuantity(min, unit)}`]),
      ...(max === undefined ? [] : [`at most ${formatQuantity(max, unit)}`]),
    ];
    const found = value === null ? 'has no value' : `is ${formatQuantity(value, unit)}`;
    const violation = {
      kind: 'expectation' as const,
      instance: block === undefined || name.startsWith(`${block}.`) ? name : `${block}.${name}`,
      timePs: toPicoseconds(tick, femtosecondsPerTick),
      source: `${at.file}:${at.line}`,
      message: `${name} ${found}, expected ${wanted.join(' and ')} (${basename(at.file)}:${at.line})`,
    };
    note({ tick, violation });
  }
}

function namesOf(valueOf: (name: string) => number): Names {
  return { valueOf, call: (name, values) => BUILT_IN_FUNCTIONS.get(name)![2](...values) };
}
