import type { GateCircuit } from './circuit';
import { GateKind, Level, type Net } from './elements';
import { groupByKey, rowsOf } from './int-list';
import { findWires } from './wires';

/** The value that a net should start with, which the flip-flop or latch behind it has to give. */
export interface FirstValue {
  readonly net: Net;
  readonly level: Level.Zero | Level.One;
}

/** Between a cell's state and its output there are only a few buffers and inverters. */
const MOST_GATES = 8;

/** Gives each value to the storage behind its net, unless that states its own. Returns those that have none there. */
export function applyFirstValues<Value extends FirstValue>(circuit: GateCircuit, values: readonly Value[]): Value[] {
  if (values.length === 0) return [];
  openDrivers(circuit, values);
  const wires = wiresOf(circuit);
  const outputs = circuit.gateOutputs.view();
  const driven = outputs.map((net, gate) => (circuit.gateKinds.get(gate) === GateKind.Copy ? -1 : wires[net]));
  const drivers = groupByKey(driven, circuit.netCount);

  function apply(net: Net, level: Level, gatesLeft: number): boolean {
    const gates = rowsOf(drivers, wires[net]);
    if (gates.length !== 1 || gatesLeft === 0) return false;
    const [gate] = gates;
    const kind: GateKind = circuit.gateKinds.get(gate);
    const detail = circuit.gateDetails.get(gate);
    const table = kind === GateKind.Udp ? circuit.udpTables[detail] : undefined;
    if (circuit.holdsState(gate)) circuit.suggestInitial(gate, level);
    else if (kind !== GateKind.Constant) {
      const ofOne = table?.inputCount === 1 ? table.rows.find(({ inputs }) => inputs[0] === '1')?.output : undefined;
      const inverts = kind === GateKind.Not || ofOne === '0';
      if (!inverts && kind !== GateKind.Buf && ofOne !== '1') return false;
      return apply(circuit.inputsOf(gate)[0], inverts ? Level.One - level : level, gatesLeft - 1);
    }
    return true;
  }
  return values.filter(({ net, level }) => !apply(net, level, MOST_GATES));
}

function wiresOf(circuit: GateCircuit): Int32Array {
  const kinds = circuit.gateKinds.view();
  const copies = [...kinds.keys()].filter((gate) => kinds[gate] === (GateKind.Copy as number));
  return findWires(circuit, () => true, copies);
}

/** The closed cells of one type all start alike. */
function openDrivers(circuit: GateCircuit, values: readonly FirstValue[]): void {
  const { cells } = circuit;
  if (cells.count === 0) return;
  const wires = wiresOf(circuit);
  const marked = new Set(values.map(({ net }) => wires[net]));
  cells.variants.forEach((variant, cell) => {
    const first = cells.firstPins.get(cell);
    const drives = variant?.type.pins.some(
      ({ direction }, pin) => direction === 'output' && marked.has(wires[circuit.pinInnerNets.get(first + pin)]),
    );
    if (drives) cells.open(cell, 'an attribute gives it a first value');
  });
}
