import { ONE_DELTA, type Port, type SignalKind, type Ticks } from '../../backplane/contract';
import { didYouMean } from '../../base/diagnostic';
import { PROTOCOL_VERSION } from './conversation';

/** What a program says of itself in its `ready` line. */
export interface Description {
  readonly ports: readonly Port[];
  readonly tellsNext: boolean;
  readonly settles: boolean;
  readonly step?: Ticks;
  readonly leastDelays?: readonly { readonly from: string; readonly to: string; readonly delay: number }[];
}

/** The `ready` line is wrong. */
export class DescriptionError extends Error {}

const WIDEST_BUS = 1 << 16;

export function parseDescription(json: string): Description {
  const ready = record(parseJson(json), 'it', ['protocol', 'ports', 'tellsNext', 'settles', 'step', 'leastDelays']);
  check(
    ready.protocol === PROTOCOL_VERSION,
    `"protocol" must be ${PROTOCOL_VERSION}, the version that this Tutti speaks`,
  );
  const buses = list(ready.ports, '"ports"').map(parsePort);
  const names = buses.map(([{ name }]) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  check(repeated === undefined, `there are two ports "${repeated}"`);
  check(ready.step === undefined || isWhole(ready.step, 1), '"step" must be a whole number of ticks, 1 or more');
  const parsePath = (entry: unknown): { from: string; to: string; delay: number } => {
    const { from, to, ticks } = record(entry, 'a least delay', ['from', 'to', 'ticks']);
    check(ticks === 'delta' || isWhole(ticks, 0), 'the "ticks" of a least delay must be a whole number or "delta"');
    return {
      from: oneOf(from, 'the "from" of a least delay', names),
      to: oneOf(to, 'the "to" of a least delay', names),
      delay: ticks === 'delta' ? ONE_DELTA : ticks,
    };
  };
  return {
    ports: buses.flat(),
    tellsNext: oneOf(ready.tellsNext ?? false, '"tellsNext"', [true, false]),
    settles: oneOf(ready.settles ?? false, '"settles"', [true, false]),
    step: ready.step,
    leastDelays: ready.leastDelays === undefined ? undefined : list(ready.leastDelays, '"leastDelays"').map(parsePath),
  };
}

function parsePort(entry: unknown): Port[] {
  const { name, direction, kind = 'logic', width } = record(entry, 'a port', ['name', 'direction', 'kind', 'width']);
  check(typeof name === 'string' && name !== '', 'each port needs a "name"');
  const port: Port = {
    name,
    direction: oneOf(direction, `the "direction" of port "${name}"`, ['input', 'output', 'inout'] as const),
    kind: oneOf<SignalKind>(kind, `the "kind" of port "${name}"`, ['logic', 'voltage']),
  };
  if (width === undefined) return [port];
  check(isWhole(width, 1) && width <= WIDEST_BUS, `the "width" of port "${name}" must be from 1 to ${WIDEST_BUS}`);
  return Array.from({ length: width }, (_, offset) => ({ ...port, index: width - 1 - offset }));
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new DescriptionError(`it is not JSON: ${(error as Error).message}`);
  }
}

function check(holds: boolean, message: string): asserts holds {
  if (!holds) throw new DescriptionError(message);
}

function isWhole(value: unknown, least: number): value is number {
  return Number.isSafeInteger(value) && (value as number) >= least;
}

function record(value: unknown, what: string, keys: readonly string[]): Record<string, unknown> {
  check(typeof value === 'object' && value !== null && !Array.isArray(value), `${what} must be an object`);
  for (const key of Object.keys(value)) {
    check(keys.includes(key), `${what} has no key "${key}"; ${didYouMean(key, keys) ?? `it has ${keys.join(', ')}`}`);
  }
  return value as Record<string, unknown>;
}

function list(value: unknown, what: string): unknown[] {
  check(Array.isArray(value), `${what} must be a list`);
  return value;
}

function oneOf<Choice>(value: unknown, what: string, choices: readonly Choice[]): Choice {
  check(choices.includes(value as Choice), `${what} must be one of ${choices.join(', ')}`);
  return value as Choice;
}
