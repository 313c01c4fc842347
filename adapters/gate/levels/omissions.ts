import { Logic } from '../../../backplane/contract';
import type { DiagnosticCode, Diagnostics } from '../../../base/diagnostic';
import { type GateCircuit, GateKind, Level, type Scope, type TimingCheck, TOP_SCOPE } from '../../../netlist/gates';
import { type Cut, NO_PART } from '../../../netlist/gates/cut';
import type { BuildSettings } from '../build';
import type { Binding } from './binding';
import { STAYS } from './select';

/** Warns, once for each kind, of what the netlist says of moved instances and their transistors cannot follow. */
export function warnOfOmissions(
  binding: Binding,
  cut: Cut,
  unseenChecks: readonly TimingCheck[],
  settings: BuildSettings,
  diagnostics: Diagnostics,
): void {
  const {
    circuit,
    selection: { moves, moveOf },
    isInCell,
  } = binding;
  const warn = (code: DiagnosticCode, scope: Scope | undefined, what: string, hint: string): void => {
    if (scope === undefined) return;
    const { scope: moved, adapter, at } = moves[moveOf[scope]];
    const name = moved === TOP_SCOPE ? circuit.scopeCells[moved] : circuit.pathOf(moved).join('.');
    diagnostics.warn(code, `"${name}" runs on ${adapter} without its ${what}`, at, hint);
  };
  const delayed = [...circuit.wireDelays.keys()].filter((pin) =>
    circuit.wireDelays.get(pin)!.some((delay) => delay > 0),
  );
  const wired = delayed.map((pin) => circuit.pin(pin).scope).find((scope) => moveOf[scope] !== STAYS);
  warn('wire-delays-left-out', wired, 'wire delays', 'an extracted subcircuit of the whole instance has its wires');
  warn(
    'timing-checks-left-out',
    unseenChecks[0]?.scope,
    'inner timing checks',
    'only the pins of a subcircuit are seen; move its cells one by one, or run without "levels" to check the limits',
  );
  const preset = circuit.gateScopes
    .view()
    .find((scope, gate) => isInCell[scope] === 1 && startsKnown(circuit, gate, settings));
  warn('initial-value-left-out', preset, 'initial values', 'reset or load its flip-flops at the start');
  warn('power-gating-left-out', findGatedCell(binding, cut), 'power gating', 'supply pins are tied for their names');
}

function startsKnown(circuit: GateCircuit, gate: number, settings: BuildSettings): boolean {
  const [kind, detail] = [circuit.gateKinds.get(gate), circuit.gateDetails.get(gate)];
  if (!circuit.holdsState(gate)) return false;
  const { initial } = kind === GateKind.Storage ? circuit.storages[detail] : circuit.udpTables[detail];
  return initial === undefined ? settings.initial !== Logic.X || settings.seed !== undefined : initial < Level.X;
}

/** A cell with a power pin that logic drives. */
function findGatedCell({ circuit, cells }: Binding, { wires, assignment, timedPins }: Cut): Scope | undefined {
  const isSwitched = new Uint8Array(wires.length);
  assignment.partOfGate.forEach((part, gate) => {
    const kind = circuit.gateKinds.get(gate);
    if (part !== NO_PART && kind !== GateKind.Constant && kind !== GateKind.Copy)
      isSwitched[wires[circuit.gateOutputs.get(gate)]] = 1;
  });
  for (const { outer, direction } of timedPins.flat()) if (direction === 'output') isSwitched[wires[outer]] = 1;
  for (const { net, direction } of assignment.taps ?? []) if (direction === 'output') isSwitched[wires[net]] = 1;
  return cells.find(({ scope }) =>
    circuit.pinsOf(scope).some(({ name, net }) => circuit.supplies.of(name) && isSwitched[wires[net]]),
  )?.scope;
}
