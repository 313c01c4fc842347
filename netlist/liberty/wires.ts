import { UnionFind } from '../../base/union-find';
import { type GateCircuit, GateKind, type Net, NO_NET } from '../gates';

const enum Visit {
  None,
  Begun,
  Done,
}

/** A wire runs through ports and plain assignments. */
export function joinWires(circuit: GateCircuit, isInCell: Uint8Array): UnionFind {
  const wires = new UnionFind(circuit.netCount);
  const join = (one: Net, other: Net): void => void (other !== NO_NET && wires.join(one, other));
  circuit.pinInnerNets.view().forEach((inner, pin) => join(inner, circuit.pinOuterNets.get(pin)));
  const joined = circuit.joinedNets.view();
  for (let pair = 0; pair < joined.length; pair += 2) join(joined[pair], joined[pair + 1]);
  circuit.gateKinds.view().forEach((kind: GateKind, gate) => {
    if (kind !== GateKind.Copy || isInCell[circuit.gateScopes.get(gate)]) return;
    join(circuit.gateOutputs.get(gate), circuit.inputsOf(gate)[0]);
  });
  return wires;
}

/** The driven wires, each after those that its slew depends on, except around a loop. */
export function orderWires(
  driven: readonly Net[],
  netCount: number,
  pushSources: (wire: Net, stack: Net[]) => void,
): { order: Net[]; hasLoops: boolean } {
  const order: Net[] = [];
  const visits = new Uint8Array(netCount);
  let hasLoops = false;
  // A wire comes off the stack twice: to be opened and, as its complement, to be closed.
  const stack = [...driven];
  for (let wire = stack.pop(); wire !== undefined; wire = stack.pop()) {
    if (wire < 0) {
      visits[~wire] = Visit.Done;
      order.push(~wire);
    } else if (visits[wire] !== Visit.None) hasLoops ||= visits[wire] === Visit.Begun;
    else {
      visits[wire] = Visit.Begun;
      stack.push(~wire);
      pushSources(wire, stack);
    }
  }
  return { order, hasLoops };
}
