import { formatTime } from '../../base/units';
import { formatBitName, parseBitName } from '../../netlist/names';
import type { TraceSignal } from '../plan/types';

export interface TraceVariable {
  readonly code: string;
  readonly isReal: boolean;
  /** The leftmost bit first. */
  readonly signals: readonly number[];
}

export interface Scope {
  readonly signals: number[];
  readonly inner: Map<string, Scope>;
}

/** A variable before it has a code. */
interface Group {
  readonly name: string;
  /** Such as ` [3:0]`, or empty. */
  readonly select: string;
  readonly signals: readonly number[];
}

export const TOP_SCOPE = 'top';
/** Printable ASCII without `$`, so that no code can spell a keyword. */
const CODE_LETTERS = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index)).filter(
  (letter) => letter !== '$',
);

/** Such as `logic.u_alu.sum[3]`, `v(q1)` or `i(deck.vdd)`. */
export function traceName(trace: TraceSignal): string {
  const path = [...trace.scope, formatBitName(trace)].join('.');
  return trace.kind === 'logic' ? path : `${trace.kind === 'voltage' ? 'v' : 'i'}(${path})`;
}

export type Declaration =
  | { readonly kind: 'scope'; readonly name: string }
  | { readonly kind: 'variable'; readonly reference: string; readonly variable: TraceVariable }
  | { readonly kind: 'end' };

/** The declarations of a dump, which group the signals into variables. */
export function declareSignals(signals: readonly TraceSignal[]): Declaration[] {
  const declarations: Declaration[] = [];
  let count = 0;
  const declareScope = (name: string, scope: Scope): void => {
    declarations.push({ kind: 'scope', name });
    const groups = groupSignals(scope.signals, signals);
    const references = distinctWords(groups);
    groups.forEach((group, index) => {
      const isReal = signals[group.signals[0]].kind !== 'logic';
      const variable = { code: codeOf(count++), isReal, signals: group.signals };
      declarations.push({ kind: 'variable', reference: references[index], variable });
    });
    const innerNames = distinctWords([...scope.inner.keys()].map((name) => ({ name, select: '' })));
    [...scope.inner.values()].forEach((inner, index) => declareScope(innerNames[index], inner));
    declarations.push({ kind: 'end' });
  };
  declareScope(TOP_SCOPE, buildScopes(signals));
  return declarations;
}

export function vcdHeader(declarations: readonly Declaration[], femtosecondsPerTick: number): string {
  const lines = declarations.map((declared) => {
    if (declared.kind !== 'variable')
      return declared.kind === 'end' ? '$upscope $end' : `$scope module ${declared.name} $end`;
    const { code, isReal, signals } = declared.variable;
    return `$var ${isReal ? 'real 64' : `wire ${signals.length}`} ${code} ${declared.reference} $end`;
  });
  const timescale = formatTime(1, femtosecondsPerTick).replace(' ', '');
  return ['$version Tutti $end', `$timescale ${timescale} $end`, ...lines, '$enddefinitions $end', ''].join('\n');
}

export function buildScopes(signals: readonly TraceSignal[]): Scope {
  const top: Scope = { signals: [], inner: new Map() };
  signals.forEach((signal, index) => {
    let scope = top;
    for (const name of signal.scope) {
      if (!scope.inner.has(name)) scope.inner.set(name, { signals: [], inner: new Map() });
      scope = scope.inner.get(name)!;
    }
    scope.signals.push(index);
  });
  return top;
}

/** The variables of one scope, in the order in which their signals were given. */
function groupSignals(members: readonly number[], signals: readonly TraceSignal[]): Group[] {
  const buses = new Map<string, number[]>();
  for (const member of members) {
    const { name, index, kind } = signals[member];
    if (kind !== 'logic' || index === undefined) continue;
    if (!buses.has(name)) buses.set(name, []);
    buses.get(name)!.push(member);
  }
  return members.flatMap((member): Group[] => {
    const { name, index, kind } = signals[member];
    if (kind !== 'logic')
      return [{ name: traceName({ ...signals[member], scope: [] }), select: '', signals: [member] }];
    if (index !== undefined) return buses.get(name)![0] === member ? groupBus(name, buses.get(name)!, signals) : [];
    // A scalar that would be taken for part of a bus is escaped, as in Verilog.
    const looksLikeBits = buses.has(parseBitName(name).name) && name.endsWith(']');
    return [{ name: looksLikeBits || /:-?\d+\]$/.test(name) ? `\\${name}` : name, select: '', signals: [member] }];
  });
}

/** Each run of neighbouring indices is a vector. It ascends only if the bus was given so. */
function groupBus(name: string, bits: readonly number[], signals: readonly TraceSignal[]): Group[] {
  const indexOf = (signal: number): number => signals[signal].index!;
  const step = bits.every((bit, place) => place === 0 || indexOf(bit) > indexOf(bits[place - 1])) ? 1 : -1;
  const runs: number[][] = [];
  let previous = NaN;
  for (const bit of bits.toSorted((one, other) => step * (indexOf(one) - indexOf(other)))) {
    // Not every reader takes a negative index in a range.
    if (indexOf(bit) === previous + step && Math.min(indexOf(bit), previous) >= 0) runs[runs.length - 1].push(bit);
    else runs.push([bit]);
    previous = indexOf(bit);
  }
  return runs.map((run) => {
    const [left, right] = [indexOf(run[0]), indexOf(run[run.length - 1])];
    return { name, select: run.length === 1 ? `[${left}]` : ` [${left}:${right}]`, signals: run };
  });
}

/** Makes each name one word that holds no keyword. A name that had to change yields to those that did not. */
function distinctWords(items: readonly Pick<Group, 'name' | 'select'>[]): string[] {
  const taken = new Set(items.map(({ name, select }) => name + select));
  return items.map(({ name, select }) => {
    const word = name.replace(/[\s\p{Cc}]|\$(?=end|var|scope|upscope|timescale|comment)/gu, '_') || '_';
    if (word === name) return name + select;
    let reference = word + select;
    for (let count = 2; taken.has(reference); count++) reference = `${word}_${count}${select}`;
    taken.add(reference);
    return reference;
  });
}

function codeOf(index: number): string {
  const { length } = CODE_LETTERS;
  return (index < length ? '' : codeOf(Math.floor(index / length) - 1)) + CODE_LETTERS[index % length];
}
