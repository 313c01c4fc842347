import type { Diagnostics } from '../../base/diagnostic';
import { GateKind, TOP_SCOPE } from '../gates';
import type { Connections } from './connections';

/** Cells that a library describes are always powered. That is wrong where logic drives one of their supplies. */
export function warnOfSwitchedSupply(
  connections: Connections,
  powerPins: ReadonlyMap<string, unknown>,
  libraryCells: ReadonlySet<string>,
  diagnostics: Diagnostics,
): void {
  if (powerPins.size === 0) return;
  const { circuit, joined: wires } = connections;
  const isDrivenByGate = new Uint8Array(circuit.netCount);
  circuit.gateKinds.view().forEach((kind: GateKind, gate) => {
    if (kind !== GateKind.Constant && kind !== GateKind.Copy)
      isDrivenByGate[wires.find(circuit.gateOutputs.get(gate))] = 1;
  });
  const { texts } = circuit.nameTable();
  const scopes = new Set<number>();
  for (let pin = 0; pin < circuit.pinRows.length; pin++) {
    if (!powerPins.has(texts[circuit.pinRows.get(pin)])) continue;
    const [wire, scope] = [wires.find(circuit.pinInnerNets.get(pin)), circuit.pinScopes.get(pin)];
    const isSwitched = isDrivenByGate[wire] === 1 || connections.isDriven(wire);
    if (isSwitched && scope !== TOP_SCOPE && libraryCells.has(circuit.scopeCells[scope])) scopes.add(scope);
  }
  if (scopes.size === 0) return;
  const [first] = scopes;
  const count = scopes.size > 1 ? ` (the first of ${scopes.size})` : '';
  const message = `logic drives a supply of "${circuit.pathOf(first).join('.')}", which is taken to be always powered${count}`;
  diagnostics.warn(
    'liberty-ignored',
    message,
    circuit.scopeLocations[first],
    'add Verilog models that have power pins',
  );
}
