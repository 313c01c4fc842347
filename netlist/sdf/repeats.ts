import type { DelayValues } from '../annotation/delay-values';
import { Edge } from '../gates';
import type { Entry, EntryBody } from './entries';
import type { PortSpec } from './ports';

// OpenSTA writes an entry for each arc of a library. So one CELL can give a path twice, for its inverting and its
// non-inverting arc, and can give the default after the conditions. Taken in order, the last would erase the others.

const portKey = (port?: PortSpec): string => (port ? `${port.path} ${port.edge} ${port.guard?.text}` : '');

/** Equal for entries that set the same things. Undefined for those that are neither paths nor limits. */
function keyOf(body: EntryBody): string | undefined {
  if (body.kind === 'limits')
    return body.limits.map(({ kind, clock, data }) => `${kind} ${portKey(clock)} ${portKey(data)}`).join();
  if (body.kind !== 'path') return undefined;
  const guard = body.guard === 'else' ? body.guard : body.guard?.text;
  return `${portKey(body.from)} ${body.to} ${guard}`;
}

const isWire = ({ body }: Entry): boolean => body.kind === 'wire';

/** The more an entry singles out, the later it must come: by a condition, an edge, or the changes to and from z. */
function rankOf({ body }: Entry): number {
  if (body.kind === 'path')
    return (body.guard ? 4 : 0) + (body.from.edge === Edge.Any ? 0 : 2) + (body.values.length > 2 ? 1 : 0);
  return body.kind === 'limits' && body.limits.some(({ clock, data }) => clock.guard ?? data?.guard) ? 4 : 0;
}

export function valuesOf(body: EntryBody): DelayValues {
  if (body.kind === 'limits') return body.limits.map(({ limit }) => limit);
  return body.kind !== 'path' ? [] : body.values.length === 1 ? [body.values[0], body.values[0]] : body.values;
}

/** Under INCREMENT, the order of the entries is what the writer meant. */
const addsUp = (entries: readonly Entry[]): boolean =>
  entries.some(({ body }) => 'isIncrement' in body && body.isIncrement);

/** The places of the entries that set the same things, for each such thing that is set more than once. */
export function findRepeats(entries: readonly Entry[]): number[][] {
  if (entries.length < 2 || addsUp(entries)) return [];
  const places = new Map<string, number[]>();
  entries.forEach(({ body }, place) => {
    const key = keyOf(body);
    if (key !== undefined) places.set(key, [...(places.get(key) ?? []), place]);
  });
  return [...places.values()].filter((some) => some.length > 1);
}

/** Whether the least of repeated values counts. Of limits, the strictest always does. */
export const takesLeast = ({ body }: Entry, isFastCorner: boolean): boolean => isFastCorner && body.kind === 'path';

/** The entries of one CELL, with the worst values in all that repeat each other, and the most specific last. */
export function reconcile(entries: readonly Entry[], isFastCorner: boolean): readonly Entry[] {
  if (entries.length < 2 || entries.every(isWire) || addsUp(entries)) return entries;
  const merged = [...entries];
  for (const places of findRepeats(entries)) {
    const choose = takesLeast(entries[places[0]], isFastCorner) ? Math.min : Math.max;
    const rows = places.map((place) => valuesOf(entries[place].body));
    const worstOf = (_: unknown, column: number): number | undefined =>
      rows
        .flatMap((row) => row[column] ?? [])
        .reduce<number | undefined>((one, other) => choose(one ?? other, other), undefined);
    places.forEach((place, row) => {
      merged[place] = { ...entries[place], body: withValues(entries[place].body, rows[row].map(worstOf)) };
    });
  }
  return merged.some(rankOf) ? merged.sort((one, other) => rankOf(one) - rankOf(other)) : merged;
}

function withValues(body: EntryBody, values: DelayValues): EntryBody {
  if (body.kind !== 'limits') return body.kind === 'path' ? { ...body, values } : body;
  return { ...body, limits: body.limits.map((spec, place) => ({ ...spec, limit: values[place] })) };
}
