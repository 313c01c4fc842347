import { formatTime } from '../../base/units';
import { formatBitName } from '../../netlist/names';
import { type Instant, type Model, type Port, type Ticks } from '../contract';

/** With more inputs than this, their delays are asked for together, and held to the least. */
const MOST_INPUTS_ASKED_SINGLY = 1024;

/** What a block has promised, as plain data. */
export interface Terms {
  readonly ports: readonly Pick<Port, 'name' | 'index' | 'direction' | 'kind'>[];
  readonly femtosecondsPerTick: number;
  readonly blindStep?: Ticks;
  /** Ports with equal delays share a row, as inputs, or a column, as outputs. */
  readonly rowOfPort: readonly number[];
  readonly columnOfPort: readonly number[];
  readonly leastDelays: readonly (readonly number[])[];
}

export function termsOf(model: Model, femtosecondsPerTick: number): Terms {
  const { ports, lookahead: { blindStep } = {} } = model;
  const inputs = [...ports.keys()].filter((port) => ports[port].direction !== 'output' || ports[port].readsBack);
  const ask = (asked: readonly number[]): number[] =>
    Array.from(model.lookahead?.leastDelays?.(asked) ?? ports.map(() => 0));
  const common = !model.lookahead?.leastDelays || inputs.length > MOST_INPUTS_ASKED_SINGLY ? ask(inputs) : undefined;
  const rows = distinct(common ? [common] : inputs.map((input) => ask([input])));
  const columns = distinct(ports.map((_, port) => rows.lists.map((row) => row[port])));
  const rowOfPort = ports.map(() => 0);
  if (!common) inputs.forEach((port, input) => (rowOfPort[port] = rows.places[input]));
  return {
    ports: ports.map(({ name, index, direction, kind }) => ({ name, index, direction, kind })),
    femtosecondsPerTick,
    blindStep,
    rowOfPort,
    columnOfPort: columns.places,
    leastDelays: rows.lists.map((_, row) => columns.lists.map((column) => column[row])),
  };
}

function distinct(all: readonly number[][]): { lists: number[][]; places: number[] } {
  const lists: number[][] = [];
  const placeOf = new Map<string, number>();
  const places = all.map((list) => {
    const key = list.join();
    if (!placeOf.has(key)) placeOf.set(key, lists.push(list) - 1);
    return placeOf.get(key)!;
  });
  return { lists, places };
}

export function describeInstant({ tick, delta }: Readonly<Instant>, { femtosecondsPerTick }: Terms): string {
  return formatTime(tick, femtosecondsPerTick) + (delta > 0 ? ` (delta ${delta})` : '');
}

export function describeSignal(signal: number, { ports }: Terms): string {
  return signal < ports.length ? `"${formatBitName(ports[signal])}"` : `watched node ${signal - ports.length}`;
}
