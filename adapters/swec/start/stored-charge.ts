import type { Design } from '../circuit/design';
import { NONE, type Wiring } from '../circuit/wiring';
import { planElimination } from '../solver/elimination';
import { Patterns, SparseSolver } from '../solver/sparse';

/** Holds a node at its stated voltage where no capacitor says otherwise. */
const TRACE_FARADS = 1e-21;

/**
 * For a deck with `uic`: writes into `held` the voltages that result when its capacitors, each charged as stated,
 * meet the sources and share their charge. `volts` has the driven nodes' voltages.
 */
export function shareStoredCharge(design: Design, wiring: Wiring, volts: Float64Array, held: Float64Array): void {
  const { leader, offset } = wiring;
  const skipped = design.startingVoltages.filter(({ node, use }) => use === 'skipped' && leader[node] === node);
  const stated = new Map(skipped.map(({ node, volts }) => [node, volts]));
  if (stated.size === 0) return;
  const capacitors = design.passives.filter(({ initialVolts }) => initialVolts !== undefined);
  let nodes = [...stated.keys()];
  const rows = new Int32Array(leader.length).fill(NONE);
  const rowOf = (node: number): number => (leader[node] === NONE ? NONE : rows[leader[node]]);
  nodes.forEach((node, row) => (rows[node] = row));
  const edges = capacitors
    .map(({ positive, negative }) => [rowOf(positive), rowOf(negative)])
    .filter(([one, other]) => one !== NONE && other !== NONE && one !== other);
  const elimination = planElimination(nodes.length, edges.flat());
  nodes = elimination.order.map((row) => nodes[row]);
  nodes.forEach((node, row) => (rows[node] = row));

  const patterns = new Patterns();
  patterns.add(elimination);
  const solver = new SparseSolver(patterns);
  solver.select(0);
  const charges = Float64Array.from(nodes, (node) => TRACE_FARADS * (stated.get(node) ?? 0));
  for (const slot of solver.diagonal) solver.values[slot] = TRACE_FARADS;
  const knownVolts = (node: number): number => volts[leader[node] === NONE ? node : offset[node]];
  for (const { positive, negative, farads, initialVolts = 0 } of capacitors) {
    const charge = farads * (initialVolts - knownVolts(positive) + knownVolts(negative));
    for (const [row, other, sign] of [
      [rowOf(positive), rowOf(negative), 1],
      [rowOf(negative), rowOf(positive), -1],
    ]) {
      if (row === NONE) continue;
      charges[row] += sign * charge;
      solver.values[patterns.slotOf(0, row, row)] += farads;
      solver.values[patterns.slotOf(0, row, other)] -= farads;
    }
  }
  solver.factor(new Float64Array(nodes.length));
  solver.solve(charges);
  nodes.forEach((node, row) => (held[node] = charges[row]));
}
