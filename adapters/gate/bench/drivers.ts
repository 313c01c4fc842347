import {
  DriveStrength,
  type GateCircuit,
  GateKind,
  Level,
  type Net,
  NO_CELL,
  NO_NET,
  TOP_SCOPE,
  ZERO_DELAY,
} from '../../../netlist/gates';
import { findWires } from '../../../netlist/gates/wires';

/** What drives a wire inside the circuit. */
export const enum Drive {
  None,
  /** One gate, strongly and always. */
  Firm,
  /** It may float, or be weak. */
  Soft,
}

const isThreeState = (kind: GateKind): boolean => kind >= GateKind.Bufif0 && kind <= GateKind.ResistivePass;

function isSoft(circuit: GateCircuit, gate: number): boolean {
  const kind: GateKind = circuit.gateKinds.get(gate);
  const strengths = circuit.gateStrengths.get(gate);
  if (kind === GateKind.Constant && circuit.gateDetails.get(gate) === (Level.Z as number)) return true;
  return (
    isThreeState(kind) ||
    (strengths !== undefined && Math.min(strengths.zero, strengths.one) < (DriveStrength.Strong as number))
  );
}

const hasSoftGate = (circuit: GateCircuit): boolean =>
  circuit.gateKinds.view().some((_, gate) => isSoft(circuit, gate));

/** Tells how the wire of each net is driven. */
export function surveyDrives(circuit: GateCircuit): (net: Net) => Drive {
  const { cells } = circuit;
  const wires = findWires(circuit, () => true);
  const drives = new Uint8Array(wires.length);
  const add = (net: Net, soft: boolean): void => {
    drives[wires[net]] = soft || drives[wires[net]] !== (Drive.None as number) ? Drive.Soft : Drive.Firm;
  };
  const softTypes = new Set([...cells.types].filter(({ prototype }) => hasSoftGate(prototype)));
  const passesZ = softTypes.size > 0 || hasSoftGate(circuit);
  circuit.gateKinds.view().forEach((kind: GateKind, gate) => {
    const isPassing =
      kind === GateKind.Copy || kind === GateKind.Mux || kind === GateKind.IfElse || kind === GateKind.Storage;
    add(circuit.gateOutputs.get(gate), isSoft(circuit, gate) || (passesZ && isPassing));
  });
  cells.variants.forEach((variant, cell) => {
    variant?.type.pins.forEach(({ direction, name }, pin) => {
      if (direction === 'input' || (direction === 'inout' && circuit.supplies.of(name))) return;
      add(circuit.pinInnerNets.get(cells.firstPins.get(cell) + pin), softTypes.has(variant.type));
    });
  });
  return (net) => drives[wires[net]];
}

/** Puts a switch between the drivers of a wire and its readers. The circuit must have all its timing. */
export class Overrides {
  private readonly wires: Int32Array;
  /** By wire: the ways to move each of its drivers to another net. */
  private readonly movers = new Map<number, ((net: Net) => void)[]>();

  constructor(
    private readonly circuit: GateCircuit,
    nets: readonly Net[],
  ) {
    const { cells, pinScopes, pinInnerNets, pinOuterNets, gateOutputs, wireDelays } = circuit;
    const timedScopes = new Set([...circuit.paths, ...circuit.checks].map(({ scope }) => scope));
    const parts = (pin: number): boolean =>
      cells.at(pinScopes.get(pin)) !== NO_CELL ||
      timedScopes.has(pinScopes.get(pin)) ||
      wireDelays.get(pin) !== undefined;
    const wires = (this.wires = findWires(circuit, (pin) => !parts(pin)));
    for (const net of nets) this.movers.set(wires[net], []);
    gateOutputs.view().forEach((net, gate) => this.movers.get(wires[net])?.push((to) => gateOutputs.set(gate, to)));
    for (let id = 0; id < pinScopes.length; id++) {
      const [inner, outer] = [pinInnerNets.get(id), pinOuterNets.get(id)];
      if (pinScopes.get(id) !== TOP_SCOPE && !parts(id)) continue;
      const [inside, outside] = [
        this.movers.get(wires[inner]),
        outer === NO_NET ? undefined : this.movers.get(wires[outer]),
      ];
      if (!inside && !outside) continue;
      const { direction, scope } = circuit.pin(id);
      if (direction !== 'input') outside?.push((to) => pinOuterNets.set(id, to));
      if (direction === 'input' || (scope === TOP_SCOPE && direction === 'inout'))
        inside?.push((to) => pinInnerNets.set(id, to));
    }
  }

  /** From now on the wire's readers see `forcedTo` while `forced` is 1. Returns the net that its drivers drive. */
  insert(net: Net, forced: Net, forcedTo: Net): Net {
    const { circuit } = this;
    const driven = circuit.addNet(circuit.netTypes.get(net));
    const movers = this.movers.get(this.wires[net])!;
    for (const move of movers.splice(0)) move(driven);
    const gate = circuit.addGate(TOP_SCOPE, GateKind.IfElse, net, [forced, driven, forcedTo], ZERO_DELAY);
    circuit.forcingGates.add(gate);
    movers.push((to) => circuit.gateOutputs.set(gate, to));
    return driven;
  }
}
