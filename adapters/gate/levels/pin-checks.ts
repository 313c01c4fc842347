import type { Observer } from '../../../backplane/contract';
import { Diagnostics } from '../../../base/diagnostic';
import {
  GateCircuit,
  groupByKey,
  type Groups,
  Level,
  type Net,
  rowsOf,
  type Scope,
  type TimingCheck,
  TOP_SCOPE,
} from '../../../netlist/gates';
import { Copier } from '../../../netlist/gates/copy';
import type { Cut } from '../../../netlist/gates/cut';
import type { Wire } from '../../../netlist/gates/wires';
import { supplyOf } from '../../../netlist/names';
import type { BuildSettings } from '../build';
import { modelOf } from '../model';
import type { Binding } from './binding';
import { tieOf } from './deck';
import { STAYS } from './select';

/**
 * The timing checks of moved cells, as a gate circuit that only reads the nets at their pins. Of each cell it has the
 * checks, and the logic of their conditions.
 */
export class PinChecks {
  /** The checks of pins that lie within a subcircuit, and so cannot be seen. */
  readonly leftOut: TimingCheck[] = [];
  private readonly circuit: GateCircuit;
  private readonly reads: Observer['reads'][number][] = [];
  private readonly outerNets = new Map<Wire, Net>();
  private readonly scopes = new Map<Scope, Scope>([[TOP_SCOPE, TOP_SCOPE]]);
  private readonly drivers: Groups;
  private readonly delayedSources: ReadonlyMap<Wire, Net>;
  /** The wires that some part drives, or that come from outside. */
  private readonly live: Set<Wire>;

  constructor(
    private readonly binding: Binding,
    private readonly cut: Cut,
  ) {
    const { circuit: whole, cells } = binding;
    const { wires } = cut;
    this.circuit = new GateCircuit(whole.scopeCells[TOP_SCOPE], whole.scopeLocations[TOP_SCOPE]);
    this.drivers = groupByKey(
      whole.gateOutputs.view().map((net) => wires[net]),
      whole.netCount,
    );
    this.delayedSources = new Map(whole.delayedSignals.map(({ source, delayed }) => [wires[delayed], source]));
    this.live = new Set(cut.ports.flat().map(({ wire }) => wire));
    for (const { pins } of cells)
      for (const { net, direction } of pins.values()) if (direction !== 'input') this.live.add(wires[net]);
    for (const [cell, checks] of this.checksByCell()) this.addCell(cell, checks);
  }

  observer(settings: BuildSettings): Observer | undefined {
    if (this.circuit.checks.length === 0) return undefined;
    // The whole circuit has given its warnings already.
    const model = modelOf(this.circuit, { ...settings, violatedGoesToX: false }, new Diagnostics());
    return { name: 'checks', model, reads: this.reads };
  }

  private checksByCell(): Map<Scope, TimingCheck[]> {
    const { circuit, isInCell, selection } = this.binding;
    const checksOfCell = new Map<Scope, TimingCheck[]>();
    for (const check of circuit.checks) {
      const move = selection.moveOf[check.scope];
      // The gate block that a second copy is compared with still makes its checks.
      if (move === STAYS || selection.moves[move].scope === TOP_SCOPE) continue;
      let cell = check.scope;
      while (isInCell[circuit.scopeParents.get(cell)]) cell = circuit.scopeParents.get(cell);
      if (!checksOfCell.has(cell)) checksOfCell.set(cell, []);
      checksOfCell.get(cell)!.push(check);
    }
    return checksOfCell;
  }

  private addCell(cell: Scope, checks: readonly TimingCheck[]): void {
    const { circuit } = this;
    const { circuit: whole, wires } = this.cut;
    const pins = new Map(whole.pinsOf(cell).map((pin) => [wires[pin.net], pin]));
    // Each wire that is asked for joins this map, whose loop below then gives it a driver.
    const nets = new Map<Wire, Net>();
    const netOf = (net: Net): Net => {
      if (!nets.has(wires[net])) nets.set(wires[net], circuit.addNet());
      return nets.get(wires[net])!;
    };
    const copier = new Copier(whole, circuit, netOf, (scope) => this.scopeOf(scope));
    for (const check of checks) {
      const isAtPins = [check.clock, check.data ?? check.clock].every(({ net }) => pins.has(wires[net]));
      if (isAtPins) copier.addCheck({ ...check, notifier: undefined });
      else this.leftOut.push(check);
    }
    for (const [wire, net] of nets) {
      const pin = pins.get(wire);
      const source = this.delayedSources.get(wire);
      if (pin) circuit.addPin(this.scopeOf(cell), 'input', net, this.outerNetOf(wire, pin.name), pin.name, pin.index);
      else if (source !== undefined) copier.addDelayedSignal({ scope: cell, source, delayed: wire });
      else for (const gate of rowsOf(this.drivers, wire)) copier.addGate(gate);
    }
  }

  /** A port that reads the wire, or the constant to which the transistors have it tied. */
  private outerNetOf(wire: Wire, pinName: string): Net {
    const { circuit, cut } = this;
    const known = this.outerNets.get(wire);
    if (known !== undefined) return known;
    const net = circuit.addNet();
    this.outerNets.set(wire, net);
    const names = Array.from(rowsOf(cut.namesByWire, wire), (row) => cut.circuit.netName(row));
    const tie = supplyOf(pinName) ?? (this.live.has(wire) ? undefined : tieOf(wire, names, cut));
    if (tie) circuit.addConstant(TOP_SCOPE, net, tie === 'power' ? Level.One : Level.Zero);
    else if (this.live.has(wire)) {
      const { scope, name, index } = cut.outermostName(wire)!;
      circuit.addPort('input', net, `read${this.reads.length}`);
      this.reads.push({ scope: cut.circuit.pathOf(scope), name, index });
    }
    return net;
  }

  private scopeOf(scope: Scope): Scope {
    const { scopeParents, scopeNames, scopeCells, scopeLocations } = this.cut.circuit;
    if (!this.scopes.has(scope)) {
      const parent = this.scopeOf(scopeParents.get(scope));
      this.scopes.set(
        scope,
        this.circuit.addScope(parent, scopeNames[scope], scopeCells[scope], scopeLocations[scope]),
      );
    }
    return this.scopes.get(scope)!;
  }
}
