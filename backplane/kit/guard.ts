import {
  type AnyAdapter,
  type FullSimulation,
  type Host,
  type Instant,
  isBefore,
  lowerTo,
  type Model,
  ONE_DELTA,
  precedes,
  setInstant,
  type Simulation,
  type Ticks,
} from '../contract';
import { completed } from '../schedule/completed-simulation';
import { BrokenPromise, StepGuard } from './step-guard';
import { describeInstant, describeSignal, type Terms, termsOf } from './terms';

interface GuardedDesign {
  readonly design: unknown;
  readonly terms: Terms;
}

/** The same adapter, but stopped by name as soon as it breaks a promise that the scheduler relies on. */
export function guarded(adapter: AnyAdapter): AnyAdapter {
  const withTerms = (model: Model, femtosecondsPerTick: number): Model<GuardedDesign> => ({
    ...model,
    design: { design: model.design, terms: termsOf(model, femtosecondsPerTick) },
  });
  const { circuits } = adapter;
  const result: AnyAdapter<GuardedDesign> = {
    load: (request) => withTerms(adapter.load(request), request.femtosecondsPerTick),
    start: ({ design, terms }, host) => startGuarded(terms, host, (inner) => adapter.start(design, inner)),
    hosting:
      adapter.hosting &&
      ((request) => {
        const inner = adapter.hosting!(request);
        return {
          isDrivenFromOutside: inner.isDrivenFromOutside,
          elaborate: (code) => inner.elaborate(code),
          measure: (code, nets) => inner.measure(code, nets),
          rehearse: (code) => inner.rehearse(code),
          load: (...parts) => withTerms(inner.load(...parts), request.femtosecondsPerTick),
        };
      }),
    circuits: circuits && {
      load: (deck, request) => withTerms(circuits.load(deck, request), request.femtosecondsPerTick),
      merge:
        circuits.merge &&
        ((parts) => {
          const bare = parts.map((part) => ({ ...part, model: { ...part.model, design: part.model.design.design } }));
          return withTerms(circuits.merge!(bare), parts[0].model.design.terms.femtosecondsPerTick);
        }),
      attach:
        circuits.attach &&
        ((model, attachments) => {
          const { design, terms } = model.design;
          return withTerms(circuits.attach!({ ...model, design }, attachments), terms.femtosecondsPerTick);
        }),
    },
  };
  return result;
}

export function startGuarded(terms: Terms, host: Host, start: (host: Host) => Simulation): FullSimulation {
  return new LookaheadGuard(terms, host, start);
}

/** Works out what the scheduler may have promised others on a simulation's word, and holds the simulation to it. */
class LookaheadGuard implements FullSimulation {
  private readonly inner: FullSimulation;
  /** By column of the terms: no such output may change before this. */
  private readonly bounds: readonly Instant[];
  /** By column: the input whose least delay sets the bound, or -1 if the next activity does. */
  private readonly causes: number[];
  private readonly causeTicks: Ticks[];

  constructor(
    private readonly terms: Terms,
    host: Host,
    start: (host: Host) => Simulation,
  ) {
    const columns = terms.columnOfPort.reduce((count, column) => Math.max(count, column + 1), 0);
    this.bounds = Array.from({ length: columns }, () => ({ tick: 0, delta: 0 }));
    this.causes = this.bounds.map(() => -1);
    this.causeTicks = this.bounds.map(() => 0);
    const output: Host['output'] = (tick, delta, signal, value, slope) => {
      if (signal < terms.ports.length && isBefore(tick, delta, this.bounds[terms.columnOfPort[signal]])) {
        throw this.tooSoon({ tick, delta }, signal);
      }
      host.output(tick, delta, signal, value, slope);
    };
    this.inner = completed(
      output,
      terms.blindStep ?? 1,
      (sink) => new StepGuard(terms, { ...host, output: sink }, start),
    );
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    const { bounds, terms } = this;
    const delays = terms.leastDelays[terms.rowOfPort[port]];
    for (let column = 0; column < bounds.length; column++) {
      // Least delays need not hold for the first instant.
      const delay = tick === 0 && delta === 0 ? 0 : delays[column];
      const soonestTick = tick + Math.floor(delay);
      const soonestDelta = delay > ONE_DELTA ? 0 : delay > 0 ? delta + 1 : delta;
      if (!isBefore(soonestTick, soonestDelta, bounds[column]) && this.causes[column] >= 0) continue;
      lowerTo(bounds[column], soonestTick, soonestDelta);
      this.causes[column] = port;
      this.causeTicks[column] = tick;
    }
    this.inner.input(tick, delta, port, value, slope);
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget?: number): Readonly<Instant> {
    const reached = this.inner.advance(limit, stopAtOutput, budget);
    this.nextActivity();
    return reached;
  }

  settle(at: Readonly<Instant>): void {
    this.inner.settle(at);
  }

  nextActivity(): Readonly<Instant> {
    const { bounds } = this;
    const next = this.inner.nextActivity();
    for (let column = 0; column < bounds.length; column++) {
      if (!precedes(bounds[column], next)) continue;
      setInstant(bounds[column], next.tick, next.delta);
      this.causes[column] = -1;
    }
    return next;
  }

  finish(): void {
    this.inner.finish?.();
  }

  private tooSoon(at: Readonly<Instant>, port: number): BrokenPromise {
    const { terms } = this;
    const column = terms.columnOfPort[port];
    const [bound, cause] = [this.bounds[column], this.causes[column]];
    const source = terms.blindStep === undefined ? 'nextActivity' : 'blindStep';
    const input = (): string =>
      `${describeSignal(cause, terms)} at ${describeInstant({ tick: this.causeTicks[column], delta: 0 }, terms)}`;
    const basis =
      cause < 0 ? `by its ${source}` : `by its ${source}, and its leastDelays from the change of ${input()},`;
    const promise =
      bound.tick === Infinity ? 'it would not change' : `it could not change before ${describeInstant(bound, terms)}`;
    const what = `it changed ${describeSignal(port, terms)} at ${describeInstant(at, terms)}, though ${basis} ${promise}`;
    return new BrokenPromise('honest lookahead', what, at.tick);
  }
}
