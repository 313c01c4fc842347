import { DriveStrength, type GateCircuit, GateKind, Level } from '../../netlist/gates';

/** Whether anything in a circuit or its cells can let go of a net. */
export function hasThreeStates(circuit: GateCircuit): boolean {
  const { gateKinds, gateDetails, gateStrengths, cells } = circuit;
  const floats = (kind: GateKind, gate: number): boolean =>
    (kind >= GateKind.Bufif0 && kind <= GateKind.ResistivePass) ||
    (kind === GateKind.Constant && gateDetails.get(gate) === Level.Z);
  return (
    gateKinds.view().some(floats) ||
    [...gateStrengths.values()].some(({ zero, one }) => Math.min(zero, one) === DriveStrength.HighZ) ||
    [...new Set(cells.variants.map((variant) => variant?.type))].some((type) => type && hasThreeStates(type.prototype))
  );
}
