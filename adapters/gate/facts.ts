import type { Model } from '../../backplane/contract';
import type { GateCircuit } from '../../netlist/gates';

type Facts = NonNullable<Model['facts']>;

/** How many library cells run whole, and why the others that have timing run as primitives. */
export interface CellFacts {
  readonly fast: number;
  readonly slow: readonly { readonly reason: string; readonly count: number; readonly types: readonly string[] }[];
}

export function gateCountOf({ gateCount, cells }: GateCircuit): number {
  return gateCount + cells.total(({ type }) => type.gateCount);
}

/** For the plan and the report. */
export function factsOf(circuit: GateCircuit): Facts {
  const { paths, checks, cells } = circuit;
  return {
    gates: gateCountOf(circuit),
    modulePaths: paths.length + cells.total((variant) => variant.paths.length),
    timingChecks: checks.length + cells.total((variant) => variant.checks.length),
    ...cellFactsOf(circuit),
  };
}

function cellFactsOf({ cells }: GateCircuit): { cells?: CellFacts } {
  const fast = cells.total(() => 1);
  const slow = Array.from(cells.opened, ([reason, types]) => ({
    reason,
    count: [...types.values()].reduce((sum, count) => sum + count),
    types: [...types.keys()].sort(),
  }));
  return fast > 0 || slow.length > 0 ? { cells: { fast, slow } } : {};
}
