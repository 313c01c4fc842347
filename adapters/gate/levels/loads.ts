import type { Diagnostics, Location } from '../../../base/diagnostic';
import {
  GateKind,
  groupByKey,
  type Groups,
  type Net,
  type Pin,
  rowsOf,
  type Scope,
  TOP_SCOPE,
} from '../../../netlist/gates';
import { findWires } from '../../../netlist/gates/wires';
import type { LibertyCells } from '../../../netlist/liberty';
import { formatBitName } from '../../../netlist/names';
import type { DeckPin } from '../../../netlist/spice/cell-deck';
import type { CellPin } from '../../../netlist/spice/pin-load';
import { listNames } from '../design';
import { type Binding, namesakeIn } from './binding';

/** Finds the cell inputs that a net drives, at any level. */
export class Loads {
  private readonly wires: Int32Array;
  private readonly pins: Pin[] = [];
  private readonly pinsByWire: Groups;
  private readonly unknownCells = new Set<string>();

  constructor(
    private readonly binding: Binding,
    private readonly liberty: LibertyCells | undefined,
  ) {
    const { circuit, isMixed } = binding;
    const isInCell = new Uint8Array(circuit.scopeCount);
    const isLibraryCell = (scope: Scope): boolean =>
      Boolean(binding.subcircuitOf(scope) ?? liberty?.has(circuit.scopeCells[scope]));
    for (let scope = TOP_SCOPE + 1; scope < circuit.scopeCount; scope++) {
      isInCell[scope] = isInCell[circuit.scopeParents.get(scope)];
      if (isInCell[scope] || isMixed[scope] || !(isLibraryCell(scope) || circuit.childrenOf(scope).length === 0))
        continue;
      isInCell[scope] = 1;
      this.pins.push(...circuit.pinsOf(scope).filter(({ direction }) => direction !== 'output'));
    }
    const isAssignment = (gate: number): boolean =>
      circuit.gateKinds.get(gate) === GateKind.Copy && !isInCell[circuit.gateScopes.get(gate)];
    this.wires = findWires(circuit, () => true, [
      ...binding.copies,
      ...[...circuit.gateKinds.view().keys()].filter(isAssignment),
    ]);
    this.pinsByWire = groupByKey(
      Int32Array.from(this.pins, ({ net }) => this.wires[net]),
      circuit.netCount,
    );
  }

  on(net: Net, counts: (scope: Scope) => boolean, at: Location): Pick<DeckPin, 'drivenPins' | 'otherFarads'> {
    const { binding } = this;
    const drivenPins: CellPin[] = [];
    let otherFarads = 0;
    for (const pin of Array.from(rowsOf(this.pinsByWire, this.wires[net]), (row) => this.pins[row])) {
      if (!counts(pin.scope)) continue;
      const cell = binding.circuit.scopeCells[pin.scope];
      const subcircuit = binding.subcircuitOf(pin.scope);
      const name = subcircuit && namesakeIn(subcircuit, pin);
      if (subcircuit && name !== undefined) drivenPins.push({ subcircuit: subcircuit.name, pin: name, at });
      else if (this.liberty?.has(cell)) otherFarads += this.liberty.pinFarads(cell, formatBitName(pin));
      else this.unknownCells.add(cell);
    }
    return { drivenPins, otherFarads };
  }

  warnOfUnknown(diagnostics: Diagnostics, at: Location): void {
    const cells = [...this.unknownCells];
    if (cells.length === 0) return;
    const message = `the inputs of ${listNames(cells.slice(0, 10), cells.length)} put no load on the transistors that drive them`;
    diagnostics.warn('unknown-load', message, at, 'add their subcircuits or their Liberty file to "files"');
  }
}
