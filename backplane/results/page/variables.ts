import { formatBitName, supplyOf } from '../../../netlist/names';
import type { TraceSignal } from '../../plan/types';
import { declareSignals, type TraceVariable } from '../vcd-writer-header';
import { ROOM, sizeOf } from './room';

/** An analog value has a unit, and a bit or a bus may have the indices of its leftmost and rightmost bits. */
export type Variable = readonly [name: string, unit?: 'V' | 'A' | '', left?: number, right?: number];

/** The page numbers the signals in this order: by scope, then by variable, and then from the left. */
export interface ProbeNames {
  /** Each after its parent. The first is the top. */
  readonly scopes: readonly (readonly [parent: number, name: string, contents: number])[];
  /** Lists of variables, which the instances of one cell share. */
  readonly contents: readonly (readonly Variable[])[];
}

const MOST_SIGNALS = 500_000;
/** For a scope's numbers and punctuation. */
const OVERHEAD_BYTES = 16;

interface Scope {
  readonly parent: number;
  readonly name: string;
  readonly variables: TraceVariable[];
}

/** Names the variables of waves.vcd. `kept` has the trace of each of the page's signals. */
export function nameProbes(traces: readonly TraceSignal[]): { names: ProbeNames; kept: number[] } {
  const variables = declareSignals(traces).flatMap((each) => (each.kind === 'variable' ? each.variable : []));
  const isSupplyPin = ({ signals: [first] }: TraceVariable): boolean =>
    traces[first].scope.length > 1 && traces[first].kind === 'logic' && supplyOf(traces[first].name) !== undefined;
  const wanted = traces.length > MOST_SIGNALS ? variables.filter((variable) => !isSupplyPin(variable)) : variables;
  const scopes: [number, string, number][] = [];
  const contents: Variable[][] = [];
  const places = new Map<string, number>();
  const kept: number[] = [];
  let bytes = 0;
  for (const { parent, name, variables: own } of scopesOf(traces, wanted)) {
    const content: Variable[] = [];
    const start = kept.length;
    for (const { signals } of own) {
      if (kept.length + signals.length > MOST_SIGNALS) break;
      content.push(variableOf(traces[signals[0]], traces[signals[signals.length - 1]]));
      for (const signal of signals) kept.push(signal);
    }
    let key = JSON.stringify(content);
    bytes += sizeOf(name) + OVERHEAD_BYTES;
    while (!places.has(key) && bytes + sizeOf(content) > ROOM.probeNames && content.length > 0) {
      content.length >>= 1;
      kept.length = own.slice(0, content.length).reduce((sum, { signals }) => sum + signals.length, start);
      key = JSON.stringify(content);
    }
    if (!places.has(key)) {
      places.set(key, contents.push(content) - 1);
      bytes += sizeOf(content);
    }
    scopes.push([parent, name, places.get(key)!]);
    if (bytes > ROOM.probeNames || content.length < own.length) break;
  }
  return { names: { scopes, contents }, kept };
}

/** The outer ones first, so that those are kept if not all can be. */
function scopesOf(traces: readonly TraceSignal[], variables: readonly TraceVariable[]): Scope[] {
  interface Branch {
    readonly variables: TraceVariable[];
    inner?: Map<string, Branch>;
  }
  const top: Branch = { variables: [] };
  for (const variable of variables) {
    let branch = top;
    for (const name of traces[variable.signals[0]].scope) {
      const inner = (branch.inner ??= new Map<string, Branch>());
      if (!inner.has(name)) inner.set(name, { variables: [] });
      branch = inner.get(name)!;
    }
    branch.variables.push(variable);
  }
  const scopes: (Scope & Branch)[] = [{ parent: -1, name: '', ...top }];
  for (let parent = 0; parent < scopes.length; parent++)
    for (const [name, { variables: own, inner }] of scopes[parent].inner ?? [])
      scopes.push({ parent, name, variables: own, inner });
  return scopes;
}

function variableOf(first: TraceSignal, last: TraceSignal): Variable {
  if (first.kind !== 'logic') return [formatBitName(first), first.kind === 'voltage' ? 'V' : 'A'];
  return first.index === undefined ? [first.name] : [first.name, '', first.index, last.index];
}
