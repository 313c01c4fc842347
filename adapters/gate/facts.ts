import type { Model } from '../../backplane/contract';
import type { GateCircuit } from '../../netlist/gates';

export const gateCountOf = ({ gateCount, cells }: GateCircuit): number =>
  gateCount + cells.total(({ type }) => type.gateCount);

/** For the plan and the report. Of the library cells, it says how many run whole, and why the others do not. */
export function factsOf(circuit: GateCircuit): NonNullable<Model['facts']> {
  const { paths, checks, cells } = circuit;
  const fast = cells.total(() => 1);
  const slow = Array.from(cells.opened, ([reason, types]) => ({
    reason,
    count: [...types.values()].reduce((sum, count) => sum + count),
    types: [...types.keys()].sort(),
  }));
  return {
    gates: gateCountOf(circuit),
    modulePaths: paths.length + cells.total((variant) => variant.paths.length),
    timingChecks: checks.length + cells.total((variant) => variant.checks.length),
    ...((fast > 0 || slow.length > 0) && { cells: { fast, slow } }),
  };
}
