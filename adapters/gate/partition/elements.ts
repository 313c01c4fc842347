import type { ElementGraph } from '../../../backplane/contract';
import {
  type GateCircuit,
  GateKind,
  groupByKey,
  type Groups,
  IntList,
  type Net,
  NetType,
  NO_CELL,
  type Scope,
  TOP_SCOPE,
} from '../../../netlist/gates';
import type { Tap } from '../../../netlist/gates/cut';
import { findWires, netsReadBy, type Wire } from '../../../netlist/gates/wires';
import { findStorage, type StorageFacts, UNTIMED } from './storage';

const NANOSECONDS_PER_CHANGE = 20;
const NANOSECONDS_PER_CROSSING = 120;
/** A closed cell's change includes its wires and checks, and one that crosses takes the loop out of WebAssembly. */
const [NANOSECONDS_PER_CELL_CHANGE, NANOSECONDS_PER_CELL_CROSSING] = [120, 1500];
const CHANGES_PER_CYCLE = 0.15;

/**
 * A circuit's elements: each wire with the gates that drive it, and after those each instance with its paths, checks
 * and wire delays. The top instance has the ports that are more than a plain wire.
 */
export class GateElements {
  readonly graph: ElementGraph & StorageFacts;
  /** By net. */
  readonly wires: Int32Array;
  /** The gates of each wire. */
  readonly drivers: Groups;
  /** By scope: the outermost instance around it that has timing, and so stays whole; or UNTIMED. */
  readonly timedScopes: Int32Array;
  /** The outputs and inouts that no gate drives, which the top instance has to show. */
  readonly idlePorts: Omit<Tap, 'part'>[] = [];
  readonly links = new IntList();
  readonly ties = new IntList();
  /** By wire: how many things drive it within the block. */
  private readonly driverCounts: Int32Array;
  /** By wire: its readers must be with its drivers. */
  private readonly isSolid: Uint8Array;

  constructor(
    readonly circuit: GateCircuit,
    readonly defaultDelay: number,
  ) {
    const wires = (this.wires = findWires(circuit, () => true));
    const outputs = circuit.gateOutputs.view().map((net) => wires[net]);
    this.drivers = groupByKey(outputs, circuit.netCount);
    this.driverCounts = wires.map((_, wire) => this.drivers.start[wire + 1] - this.drivers.start[wire]);
    this.isSolid = new Uint8Array(circuit.netCount);
    this.timedScopes = findTimedScopes(circuit);
    this.findDrivers(outputs);
    this.addPorts();
    this.addReaders(outputs);

    const costs = new Float64Array(circuit.netCount + circuit.scopeCount);
    outputs.forEach((wire, gate) => {
      if (circuit.gateKinds.get(gate) !== GateKind.Constant) costs[wire] += NANOSECONDS_PER_CHANGE;
    });
    for (const { scope } of [...circuit.paths, ...circuit.checks]) costs[this.ofScope(scope)] += NANOSECONDS_PER_CHANGE;
    const closed = circuit.cells.closedScopes();
    for (const { net, direction } of closed.flatMap((scope) => circuit.pinsOf(scope)))
      if (direction === 'output') costs[wires[net]] += NANOSECONDS_PER_CELL_CHANGE;
    const paths: string[][] = [];
    this.graph = {
      ...findStorage(this),
      costs,
      activity: costs.map(() => CHANGES_PER_CYCLE),
      crossingCost: closed.length > 0 ? NANOSECONDS_PER_CELL_CROSSING : NANOSECONDS_PER_CROSSING,
      links: this.links.view(),
      ties: this.ties.view(),
      scopeOf: (element) => {
        const scope = this.scopeOf(element);
        return (paths[scope] ??= circuit.pathOf(scope));
      },
    };
  }

  /** The element that has a scope's timing. */
  ofScope(scope: Scope): number {
    return this.circuit.netCount + Math.max(TOP_SCOPE, this.timedScopes[scope]);
  }

  /** The gate that alone drives a wire, or -1. */
  soleDriverOf(wire: Wire): number {
    const { start, rows } = this.drivers;
    return this.driverCounts[wire] === 1 && start[wire + 1] > start[wire] ? rows[start[wire]] : -1;
  }

  tie(one: number, other: number): void {
    this.ties.push(one);
    this.ties.push(other);
  }

  private scopeOf(element: number): Scope {
    const { circuit, drivers } = this;
    if (element >= circuit.netCount) return element - circuit.netCount;
    const hasGate = drivers.start[element + 1] > drivers.start[element];
    return hasGate ? circuit.gateScopes.get(drivers.rows[drivers.start[element]]) : TOP_SCOPE;
  }

  /** Ties to each timed instance all that it drives, and finds the wires whose value is more than one driver's logic. */
  private findDrivers(outputs: Int32Array): void {
    const { circuit, wires, timedScopes, driverCounts, isSolid } = this;
    const drive = (scope: Scope, net: Net): void => {
      driverCounts[wires[net]] ||= 1;
      this.tie(this.ofScope(scope), wires[net]);
    };
    outputs.forEach((wire, gate) => {
      const scope = circuit.gateScopes.get(gate);
      if (timedScopes[scope] !== UNTIMED) drive(scope, wire);
    });
    for (const { scope, notifier } of circuit.checks) if (notifier !== undefined) drive(scope, notifier);
    for (const { scope, delayed } of circuit.delayedSignals) drive(scope, delayed);
    timedScopes.forEach((timed, scope) => {
      for (const { net, direction } of timed === UNTIMED || scope === TOP_SCOPE ? [] : circuit.pinsOf(scope)) {
        // A closed cell has no gates here that would count as drivers.
        const isClosed = circuit.cells.at(scope) !== NO_CELL;
        if (direction !== 'input' && isClosed) driverCounts[wires[net]]++;
        if (direction !== 'input' && (scope === timed || isClosed)) drive(scope, net);
        if (direction === 'inout' && scope === timed) isSolid[wires[net]] = 1;
      }
    });
    wires.forEach((wire, net) => {
      if (driverCounts[wire] > 1 || circuit.netTypes.get(net) > NetType.Variable) isSolid[wire] = 1;
    });
  }

  private addPorts(): void {
    const { circuit, wires, driverCounts, isSolid } = this;
    const top = this.ofScope(TOP_SCOPE);
    const taken = new Set<Wire>();
    for (const { id, net, direction, name } of circuit.ports()) {
      const wire = wires[net];
      const isDriven = driverCounts[wire] > 0;
      const receives = direction === 'input' || (direction === 'inout' && circuit.supplies.of(name) !== undefined);
      const isTimed = circuit.wireDelays.has(id) || this.timedScopes[TOP_SCOPE] !== UNTIMED;
      if (!receives && !isDriven && !taken.has(wire)) this.idlePorts.push({ net, direction });
      if (direction === 'output' && isDriven) {
        // A second port on the wire, or one behind a delay, goes through the top instance.
        if (isTimed || taken.has(wire)) this.link(wire, top);
      } else if (isDriven || !receives || isTimed || taken.has(wire)) {
        driverCounts[wire]++;
        isSolid[wire] = 1;
        this.tie(top, wire);
      }
      taken.add(wire);
    }
  }

  private addReaders(outputs: Int32Array): void {
    const { circuit, wires } = this;
    const isPort = new Uint8Array(circuit.netCount);
    for (const { net } of circuit.ports()) isPort[wires[net]] = 1;
    const read = (net: Net, reader: number, takesStrength = false): void => {
      const wire = wires[net];
      if (this.driverCounts[wire] === 0 || (!isPort[wire] && this.isFreeConstant(wire))) return;
      this.link(wire, reader);
      if (this.isSolid[wire] || takesStrength) this.tie(wire, reader);
    };
    outputs.forEach((output, gate) => {
      const kind: GateKind = circuit.gateKinds.get(gate);
      for (const net of netsReadBy(circuit, gate)) read(net, output);
      if (kind >= GateKind.Nmos && kind <= GateKind.ResistivePass) read(circuit.inputsOf(gate)[0], output, true);
    });
    for (const { source, delayed } of circuit.delayedSignals) read(source, wires[delayed]);
    this.timedScopes.forEach((timed, scope) => {
      if (timed !== scope && circuit.cells.at(scope) === NO_CELL) return;
      for (const { net, direction } of circuit.pinsOf(scope)) if (direction === 'input') read(net, this.ofScope(scope));
    });
  }

  /** Each part that reads such a wire gets a constant of its own. */
  private isFreeConstant(wire: Wire): boolean {
    const { circuit } = this;
    const gate = this.soleDriverOf(wire);
    if (gate < 0 || circuit.gateKinds.get(gate) !== GateKind.Constant) return false;
    return !this.isSolid[wire] && this.timedScopes[circuit.gateScopes.get(gate)] === UNTIMED;
  }

  private link(from: number, to: number): void {
    this.links.push(from);
    this.links.push(to);
  }
}

function findTimedScopes(circuit: GateCircuit): Int32Array {
  const timed = new Int32Array(circuit.scopeCount).fill(UNTIMED);
  for (const { scope } of [...circuit.paths, ...circuit.checks, ...circuit.delayedSignals]) timed[scope] = scope;
  for (const scope of circuit.cells.closedScopes()) timed[scope] = scope;
  for (const pin of circuit.wireDelays.keys()) {
    const { scope } = circuit.pin(pin);
    if (scope !== TOP_SCOPE) timed[scope] = scope;
  }
  for (let scope = 1; scope < timed.length; scope++) {
    const around = timed[circuit.scopeParents.get(scope)];
    if (around !== UNTIMED) timed[scope] = around;
  }
  return timed;
}
