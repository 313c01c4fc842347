import type { Diagnostics } from '../../../base/diagnostic';
import type { DelayedSignal, GateCircuit, Scope } from '../../../netlist/gates';
import { listNames } from '../design';

const SUFFIX = '_delayed';

/**
 * The delayed nets that cells only imply. Foundries ship models whose logic reads `D_delayed` without the `specify`
 * block that drives it, and such a cell would stay x.
 */
export function findImpliedSignals(circuit: GateCircuit): DelayedSignal[] {
  const rows: number[] = [];
  circuit.nameTable().texts.forEach((text, row) => text.endsWith(SUFFIX) && rows.push(row));
  if (rows.length === 0) return [];

  const mayBeDriven = new Uint8Array(circuit.netCount);
  for (const nets of [circuit.gateOutputs, circuit.joinedNets, circuit.pinInnerNets, circuit.pinOuterNets]) {
    for (const net of nets.view()) if (net >= 0) mayBeDriven[net] = 1;
  }
  for (const { delayed } of circuit.delayedSignals) mayBeDriven[delayed] = 1;

  return rows.flatMap((row) => {
    const { scope, net, name, index } = circuit.netName(row);
    if (mayBeDriven[net]) return [];
    const pin = circuit.pinsOf(scope).find((pin) => pin.name + SUFFIX === name && pin.index === index);
    return pin?.direction === 'input' ? [{ scope, source: pin.net, delayed: net }] : [];
  });
}

/** `modules` has the first instance of each module that implies a delayed net. */
export function warnOfImplied(
  circuit: GateCircuit,
  modules: ReadonlyMap<string, Scope>,
  diagnostics: Diagnostics,
): void {
  if (modules.size === 0) return;
  const inOrder = [...modules].sort(([, one], [, other]) => one - other);
  const cells = listNames(inOrder.map(([name]) => name));
  diagnostics.warn(
    'implied-delayed-net',
    `no timing check drives the "*${SUFFIX}" nets of ${cells}, so each follows the pin that it is named after`,
    circuit.scopeLocations[inOrder[0][1]],
    'use models that have their specify blocks, or the functional ones, often chosen by defines: { FUNCTIONAL: "" }',
  );
}
