import type { Diagnostics } from '../../../base/diagnostic';
import type { DelayedSignal, GateCircuit } from '../../../netlist/gates';
import { listNames } from '../design';

const SUFFIX = '_delayed';

/**
 * The delayed nets that timing checks declare, and those that cells only imply. Foundries ship models whose logic
 * reads `D_delayed` without the `specify` block that drives it, and such a cell would stay x.
 */
export function findDelayedSignals(circuit: GateCircuit, diagnostics: Diagnostics): DelayedSignal[] {
  const rows: number[] = [];
  circuit.nameTable().texts.forEach((text, row) => text.endsWith(SUFFIX) && rows.push(row));
  if (rows.length === 0) return circuit.delayedSignals;

  const mayBeDriven = new Uint8Array(circuit.netCount);
  for (const nets of [circuit.gateOutputs, circuit.joinedNets, circuit.pinInnerNets, circuit.pinOuterNets]) {
    for (const net of nets.view()) if (net >= 0) mayBeDriven[net] = 1;
  }
  for (const { delayed } of circuit.delayedSignals) mayBeDriven[delayed] = 1;

  const implied = rows.flatMap((row) => {
    const { scope, net, name, index } = circuit.netName(row);
    if (mayBeDriven[net]) return [];
    const pin = circuit.pinsOf(scope).find((pin) => pin.name + SUFFIX === name && pin.index === index);
    return pin?.direction === 'input' ? [{ scope, source: pin.net, delayed: net }] : [];
  });
  if (implied.length > 0) {
    const cells = listNames([...new Set(implied.map(({ scope }) => circuit.scopeCells[scope]))]);
    diagnostics.warn(
      'implied-delayed-net',
      `no timing check drives the "*${SUFFIX}" nets of ${cells}, so each follows the pin that it is named after`,
      circuit.scopeLocations[implied[0].scope],
      'use models that have their specify blocks, or the functional ones, often chosen by defines: { FUNCTIONAL: "" }',
    );
  }
  return [...circuit.delayedSignals, ...implied];
}
