import { inspect } from 'node:util';
import {
  type Host,
  type Instant,
  isBefore,
  Logic,
  MAX_DELTAS,
  precedes,
  setInstant,
  type Simulation,
  SimulationError,
  type Ticks,
} from '../contract';
import { describeInstant, describeSignal, type Terms } from './terms';
import { describeThrow } from './user-faults';

/** The promises of the contract, by the names under which the conformance suite reports them. */
export type Rule = 'time order' | 'valid changes' | 'stopping where told' | 'honest lookahead';

export class BrokenPromise extends SimulationError {
  constructor(
    readonly rule: Rule,
    readonly what: string,
    tick?: Ticks,
  ) {
    super(`its adapter broke a promise (${rule}): ${what}`, tick);
  }
}

/** A Logic with the weakest strength and the last lean. */
const GREATEST_DRIVE = 43;

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

/** Holds a simulation to what each single call must do. It has the optional methods that the simulation has. */
export class StepGuard implements Simulation {
  readonly settle?: (at: Readonly<Instant>) => void;
  readonly nextActivity?: () => Readonly<Instant>;

  private readonly inner: Simulation;
  private readonly reached: Instant = { tick: 0, delta: 0 };
  /** Changes must come before this. Outside `advance`, they may belong only to the instant reached. */
  private readonly limit: Instant = { tick: 0, delta: 1 };
  private readonly lastSent: Instant = { tick: 0, delta: 0 };
  /** The first change of a port in a call that must stop there. */
  private readonly stop: Instant = { tick: Infinity, delta: 0 };
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private readonly drivesLogic: Uint8Array;
  private readonly signalCount: number;
  private mustStop = false;
  private hasSent = false;
  /** Kept, in case the adapter catches it. */
  private broken?: BrokenPromise;

  constructor(
    private readonly terms: Terms,
    private readonly host: Host,
    start: (host: Host) => Simulation,
  ) {
    const { ports } = terms;
    this.signalCount = ports.length + host.watchedNodes.length;
    this.values = Float64Array.from(ports, ({ kind }) => (kind === 'logic' ? Logic.X : 0));
    this.drivesLogic = Uint8Array.from(ports, ({ kind, direction }) =>
      Number(kind === 'logic' && direction !== 'input'),
    );
    this.slopes = new Float64Array(ports.length);
    const output: Host['output'] = (tick, delta, signal, value, slope = 0) =>
      this.send(tick, delta, signal, value, slope);
    const inner = (this.inner = this.call(() => start({ ...host, output })));
    if (typeof inner?.input !== 'function' || typeof inner.advance !== 'function') {
      throw new SimulationError('its adapter\'s "start" must return an object with the methods "input" and "advance"');
    }
    if (inner.settle) this.settle = (at) => this.call(() => inner.settle!(at));
    if (inner.nextActivity) {
      const ask = (): Readonly<Instant> => inner.nextActivity!();
      this.nextActivity = () => this.checkInstant(this.call(ask), 'nextActivity', 'honest lookahead');
    }
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    try {
      this.inner.input(tick, delta, port, value, slope);
    } catch (error) {
      throw this.explain(error);
    }
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget?: number): Readonly<Instant> {
    const { reached, stop, lastSent } = this;
    if (precedes(limit, reached)) return reached;
    setInstant(this.limit, limit.tick, limit.delta);
    stop.tick = Infinity;
    this.mustStop = stopAtOutput;
    this.hasSent = false;
    const result = this.call(() => this.inner.advance(limit, stopAtOutput, budget));
    const { tick, delta } = this.checkInstant(result, 'advance', 'stopping where told');
    const stopsAtOutput = stopAtOutput && this.hasSent;
    if (precedes(this.limit, result)) this.refuseResult('stopping where told', result, 'went past it');
    if (precedes(result, reached)) this.refuseResult('time order', result, `went back from ${this.show(reached)}`);
    if (this.hasSent && (stopsAtOutput ? precedes(result, lastSent) : !precedes(lastSent, result))) {
      this.refuseResult('time order', result, `had already sent a change at ${this.show(lastSent)}`);
    }
    if (isBefore(stop.tick, stop.delta + 1, result)) {
      this.refuseResult('stopping where told', result, `ignored stopAtOutput at ${this.show(stop)}`);
    }
    if (precedes(result, this.limit) && ((!stopsAtOutput && !precedes(reached, result)) || delta > 2 * MAX_DELTAS)) {
      this.refuseResult('stopping where told', result, 'made no progress');
    }
    this.mustStop = false;
    setInstant(this.limit, tick, delta + 1);
    return setInstant(reached, tick, delta);
  }

  finish(): void {
    try {
      this.inner.finish?.();
    } catch (error) {
      throw this.explain(error);
    }
  }

  private send(tick: Ticks, delta: number, signal: number, value: number, slope: number): void {
    const { lastSent, stop } = this;
    if (this.broken) throw this.broken;
    if (!isCount(signal) || signal >= this.signalCount) {
      this.refuse(
        'valid changes',
        `it sent a change of signal ${inspect(signal)}, but has only ${this.signalCount} signals, numbered from 0`,
      );
    }
    if (!isCount(tick) || !isCount(delta)) {
      this.refuse(
        'valid changes',
        `it changed ${describeSignal(signal, this.terms)} at tick ${inspect(tick)} and delta ${inspect(delta)}, which must be whole numbers`,
      );
    }
    if (isBefore(tick, delta, this.reached))
      this.refuseChange('time order', tick, delta, signal, `though it had reached ${this.show(this.reached)}`);
    if (isBefore(tick, delta, lastSent))
      this.refuseChange('time order', tick, delta, signal, `after a change at ${this.show(lastSent)}`);
    if (!isBefore(tick, delta, this.limit))
      this.refuseChange(
        'stopping where told',
        tick,
        delta,
        signal,
        `which is not before its limit of ${this.show(this.limit)}`,
      );
    if (isBefore(stop.tick, stop.delta, setInstant(lastSent, tick, delta)) && this.mustStop) {
      this.refuseChange('stopping where told', tick, delta, signal, `ignoring stopAtOutput at ${this.show(stop)}`);
    }
    if (delta > 2 * MAX_DELTAS)
      this.refuseChange('stopping where told', tick, delta, signal, 'and makes no progress in time');
    const isPlainLogic = this.drivesLogic[signal] === 1 && (value === 0 || value === 1) && slope === 0;
    const fault = isPlainLogic ? undefined : this.faultOfValue(signal, value, slope);
    if (fault) this.refuseChange('valid changes', tick, delta, signal, fault);

    if (signal < this.values.length && (value !== this.values[signal] || slope !== this.slopes[signal])) {
      this.values[signal] = value;
      this.slopes[signal] = slope;
      if (this.mustStop) setInstant(stop, tick, delta);
    }
    this.hasSent = true;
    try {
      this.host.output(tick, delta, signal, value, slope);
    } catch (error) {
      if (error instanceof BrokenPromise) this.broken = error;
      throw error;
    }
  }

  private faultOfValue(signal: number, value: number, slope: number): string | undefined {
    const port = this.terms.ports[signal];
    if (port?.direction === 'input') return 'which is an input';
    if (port?.kind !== 'logic') {
      return Number.isFinite(value) && Number.isFinite(slope)
        ? undefined
        : `to ${inspect(value)} with the slope ${inspect(slope)}, which must be finite numbers`;
    }
    if (slope !== 0) return `with the slope ${inspect(slope)}, though it is a logic port`;
    if (isCount(value) && (value <= Logic.Z || (value <= GREATEST_DRIVE && this.host.sharedPorts.includes(signal))))
      return undefined;
    return `to ${inspect(value)}, which is not a Logic value: 0, 1, 2 for x or 3 for z`;
  }

  private checkInstant(instant: Readonly<Instant>, method: string, rule: Rule): Readonly<Instant> {
    const isIdle = method === 'nextActivity' && instant?.tick === Infinity;
    if (isIdle || (isCount(instant?.tick) && isCount(instant.delta))) return instant;
    return this.refuse(rule, `"${method}" returned ${inspect(instant)}, not { tick, delta } in whole numbers`);
  }

  private call<Result>(step: () => Result): Result {
    try {
      const result = step();
      if (this.broken) throw this.broken;
      return result;
    } catch (error) {
      throw this.explain(error);
    }
  }

  private explain(error: unknown): SimulationError {
    if (this.broken) return this.broken;
    return error instanceof SimulationError ? error : new SimulationError(describeThrow(error), this.lastSent.tick);
  }

  private refuseChange(rule: Rule, tick: Ticks, delta: number, signal: number, why: string): never {
    const what = `it changed ${describeSignal(signal, this.terms)} at ${this.show({ tick, delta })}, ${why}`;
    return this.refuse(rule, what, Math.min(tick, this.lastSent.tick, this.mustStop ? this.stop.tick : Infinity));
  }

  private refuseResult(rule: Rule, result: Readonly<Instant>, why: string): never {
    return this.refuse(
      rule,
      `told to advance to ${this.show(this.limit)}, it ${why} and returned ${this.show(result)}`,
      0,
    );
  }

  private refuse(rule: Rule, what: string, tick = this.lastSent.tick): never {
    throw (this.broken = new BrokenPromise(rule, what, tick));
  }

  private show(instant: Readonly<Instant>): string {
    return describeInstant(instant, this.terms);
  }
}
