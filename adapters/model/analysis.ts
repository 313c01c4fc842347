import { type Model, ONE_DELTA, type Port } from '../../backplane/contract';
import type { Kernel } from './kernel';
import { LogicSignal } from './logic-signal';
import type { Signal } from './signal';
import { Process, Reaction } from './tasks';

/** Rough figures, in nanoseconds a cycle. */
const COST_OF_BIT = 20;
const COST_OF_CODE = 150;

/** All that the planner asks of a model, from its declarations alone. */
export function describe({ signals, tasks, assignments }: Kernel): Omit<Model, 'design'> {
  const bitsOf = (signal: Signal): { signal: Signal; name: string; index?: number }[] =>
    Array.from({ length: signal.width }, (_, place) => ({
      signal,
      name: signal.name,
      ...(signal.width > 1 && { index: signal.width - 1 - place }),
    }));
  const bits = signals.filter(({ role }) => role !== 'inner').flatMap(bitsOf);
  const signalsOf = (ports: readonly number[]): Signal[] => [...new Set(ports.map((port) => bits[port].signal))];
  const triggers = tasks.flatMap((task) => (task instanceof Reaction ? task.triggers : []));
  const hasProcess = tasks.some((task) => task instanceof Process);
  const triggering = new Set(triggers.map(({ signal }) => signal));
  const setByTasks = signals.filter(
    (signal) => signal.role !== 'input' && !(signal instanceof LogicSignal && signal.assignment),
  );

  /** The least delay from `sources` to each signal that they can make the model drive. */
  const delaysFrom = (sources: readonly Signal[], throughTasks: boolean): Map<Signal, number> => {
    const delays = new Map<Signal, number>();
    const reached = sources.map((signal): [Signal, number] => [signal, 0]);
    const reach = (signal: Signal, before: number, step: number): void => {
      const delay = Math.max(before, step) < 1 ? Math.max(before, step) : Math.floor(before) + Math.floor(step);
      if (delay >= (delays.get(signal) ?? Infinity)) return;
      delays.set(signal, delay);
      reached.push([signal, delay]);
    };
    let soonestTask = Infinity;
    for (const [signal, delay] of reached) {
      if (signal instanceof LogicSignal) for (const { target } of signal.readers) reach(target, delay, target.delay);
      // What a process will wait for and set is not known beforehand.
      if (!throughTasks || delay >= soonestTask || !(hasProcess || triggering.has(signal))) continue;
      soonestTask = delay;
      for (const target of setByTasks) reach(target, delay, Math.max(ONE_DELTA, target.delay));
    }
    return delays;
  };

  return {
    ports: bits.map(({ signal: { role, kind, at }, ...name }) => ({
      ...name,
      direction: role as Port['direction'],
      kind,
      at,
    })),
    cost: COST_OF_BIT * bits.length + COST_OF_CODE * (tasks.length + assignments.length),
    naming: { declaresBuses: true },
    nodes: () =>
      signals
        .filter(({ role }) => role === 'inner')
        .flatMap(bitsOf)
        .map(({ signal: { kind }, ...name }) => ({ ...name, scope: [], kind })),
    lookahead: {
      leastDelays(inputs) {
        const delays = delaysFrom(signalsOf(inputs), true);
        return bits.map(({ signal }) => delays.get(signal) ?? Infinity);
      },
    },
    registerAnalysis: {
      passesThrough: (inputs) => [...delaysFrom(signalsOf(inputs), false).keys()].some(({ role }) => role !== 'inner'),
      idealRegisterDelay(clock, edge, asynchronous) {
        const clockEdge = `${bits[clock].name}.${edge === 'rising' ? 'rise' : 'fall'}`;
        const pins = signalsOf(asynchronous);
        const isWhollyAsynchronous = (signal: Signal): boolean =>
          pins.includes(signal) && bits.every((bit, port) => bit.signal !== signal || asynchronous.includes(port));
        const isIdeal =
          !hasProcess &&
          assignments.length === 0 &&
          signals.every(({ kind, role }) => kind === 'logic' && role !== 'inout') &&
          triggers.every(({ name, signal }) => name === clockEdge || isWhollyAsynchronous(signal));
        return isIdeal ? signals.reduce((longest, { delay }) => Math.max(longest, delay), 0) : undefined;
      },
    },
  };
}
