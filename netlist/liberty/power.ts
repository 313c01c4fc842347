import type { Diagnostics } from '../../base/diagnostic';
import type { UnionFind } from '../../base/union-find';
import { type GateCircuit, GateKind, type Net, TOP_SCOPE } from '../gates';

/** Cells that a library describes are always powered. That is wrong where logic drives one of their supplies. */
export function warnOfSwitchedSupply(
  circuit: GateCircuit,
  wires: UnionFind,
  isDrivenByCell: (wire: Net) => boolean,
  powerPins: ReadonlyMap<string, unknown>,
  isFromLibrary: (cell: string) => boolean,
  diagnostics: Diagnostics,
): void {
  if (powerPins.size === 0) return;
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
    const isSwitched = isDrivenByGate[wire] === 1 || isDrivenByCell(wire);
    if (isSwitched && scope !== TOP_SCOPE && isFromLibrary(circuit.scopeCells[scope])) scopes.add(scope);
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
