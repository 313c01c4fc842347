import { UnionFind } from '../../base/union-find';
import type { GateCircuit } from './circuit';
import { GateKind, type Net, NO_NET } from './elements';

/** The lowest-numbered of some nets that are one conductor. */
export type Wire = number;

/** Gives each net its wire. Nets are joined by `joinedNets`, by the pins that `joins` accepts, and by `copies`. */
export function findWires(
  circuit: GateCircuit,
  joins: (pin: number) => boolean,
  copies: Iterable<number> = [],
): Int32Array {
  const wires = new UnionFind(circuit.netCount);
  circuit.pinOuterNets.view().forEach((outer, pin) => {
    if (outer !== NO_NET && joins(pin)) wires.join(outer, circuit.pinInnerNets.get(pin));
  });
  const joined = circuit.joinedNets.view();
  for (let pair = 0; pair < joined.length; pair += 2) wires.join(joined[pair], joined[pair + 1]);
  for (const gate of copies) wires.join(circuit.gateOutputs.get(gate), circuit.inputsOf(gate)[0]);
  return new Int32Array(circuit.netCount).map((_, net) => wires.find(net));
}

/** The nets that a gate reads, be it storage or not. */
export function netsReadBy(circuit: GateCircuit, gate: number): Iterable<Net> {
  if (circuit.gateKinds.get(gate) !== GateKind.Storage) return circuit.inputsOf(gate);
  const { triggers, branches } = circuit.storages[circuit.gateDetails.get(gate)];
  const nets = [...triggers.map(({ net }) => net), ...branches.flatMap(({ condition, data }) => [condition, data])];
  return nets.filter((net) => net !== undefined);
}
