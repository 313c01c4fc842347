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
  const wires = Int32Array.from({ length: circuit.netCount }, (_, net) => net);
  const rootOf = (net: Net): Wire => {
    while (wires[net] !== net) net = wires[net] = wires[wires[net]];
    return net;
  };
  const join = (one: Net, other: Net): void => {
    const [first, second] = [rootOf(one), rootOf(other)];
    wires[Math.max(first, second)] = Math.min(first, second);
  };
  circuit.pinOuterNets.view().forEach((outer, pin) => {
    if (outer !== NO_NET && joins(pin)) join(outer, circuit.pinInnerNets.get(pin));
  });
  const joined = circuit.joinedNets.view();
  for (let pair = 0; pair < joined.length; pair += 2) join(joined[pair], joined[pair + 1]);
  for (const gate of copies) join(circuit.gateOutputs.get(gate), circuit.inputsOf(gate)[0]);
  for (let net = 0; net < wires.length; net++) wires[net] = wires[wires[net]];
  return wires;
}

/** The nets that a gate reads, be it storage or not. */
export function netsReadBy(circuit: GateCircuit, gate: number): Iterable<Net> {
  if (circuit.gateKinds.get(gate) !== GateKind.Storage) return circuit.inputsOf(gate);
  const { triggers, branches } = circuit.storages[circuit.gateDetails.get(gate)];
  const nets = [...triggers.map(({ net }) => net), ...branches.flatMap(({ condition, data }) => [condition, data])];
  return nets.filter((net) => net !== undefined);
}
