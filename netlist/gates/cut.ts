import { type BitName, formatBitName } from '../names';
import type { GateCircuit } from './circuit';
import { GateKind, type Net, NO_NET, TOP_SCOPE } from './elements';
import type { Direction, NetName, Pin } from './hierarchy';
import { groupByKey, type Groups, IntList, rowsOf } from './int-list';
import { findWires, netsReadBy, type Wire } from './wires';

export const NO_PART = -1;

/** A pin of something that stands in for gates, such as a cell's transistors. */
export interface Tap {
  readonly part: number;
  readonly net: Net;
  readonly direction: Direction;
}

/**
 * Which part gets what. The parts behave exactly as the whole does, if each instance that has module paths or timing
 * checks stays with its gates, and each net with several drivers stays with its drivers.
 */
export interface Assignment {
  readonly partCount: number;
  /** A gate with NO_PART is left out. A constant also goes to each part that reads it. */
  readonly partOfGate: Int32Array;
  /** Who gets a closed cell, or a scope's own paths, checks and wire delays. */
  readonly partOfScope: Int32Array;
  /** The part that takes what is left over: the top scope's, unless that has none. */
  readonly home: number;
  /** Copy gates with NO_PART that become plain wires. */
  readonly wiredCopies?: readonly number[];
  readonly taps?: readonly Tap[];
}

export interface CutPort extends BitName {
  readonly direction: Direction;
  readonly wire: Wire;
  /** A port of the whole circuit or, counting on from those, an entry of `Cut.netNames`. */
  readonly net: number;
  /** The whole circuit's pin, if its wire delay or paths lie between the wire and this port. */
  readonly pin?: number;
}

const enum Use {
  Reads = 1,
  Drives = 2,
}

/** Finds the wires that cross between the parts of a circuit, and so the ports of each part. */
export class Cut {
  /** By net. */
  readonly wires: Int32Array;
  /** By part. */
  readonly ports: CutPort[][];
  /** The paths of the wires that cross and are no ports of the whole. */
  readonly netNames: string[] = [];
  /** The pins that have timing between their two sides, by part. */
  readonly timedPins: Pin[][];
  /** By wire: the Constant gate that alone drives it, or -1. */
  readonly constants: Int32Array;
  /** The rows of the circuit's names, by wire. */
  readonly namesByWire: Groups;
  /** By wire: whether any part has it. */
  readonly isUsed: Uint8Array;

  private readonly netOfWire = new Map<Wire, number>();
  // One row for each use of a wire by a part.
  private readonly usedWires = new IntList();
  private readonly users = new IntList();
  private readonly uses = new IntList();

  constructor(
    readonly circuit: GateCircuit,
    readonly assignment: Assignment,
  ) {
    const { partCount, wiredCopies } = assignment;
    this.ports = Array.from({ length: partCount }, () => []);
    this.timedPins = this.ports.map(() => []);
    const timed = this.findTimedPins();
    this.wires = findWires(circuit, (pin) => !timed.has(pin), wiredCopies);
    this.namesByWire = groupByKey(
      circuit.namedNets.view().map((net) => this.wires[net]),
      circuit.netCount,
    );
    this.constants = new Int32Array(circuit.netCount).fill(-1);
    this.isUsed = new Uint8Array(circuit.netCount);
    this.noteGates();
    this.noteTiming();
    this.cross(this.notePorts(timed));
  }

  /** All the names of the wires that are nets between parts, or ports of the whole. */
  namesOfNets(): { readonly name: NetName; readonly net: number }[] {
    return [...this.netOfWire].flatMap(([wire, net]) =>
      Array.from(rowsOf(this.namesByWire, wire), (row) => ({ name: this.circuit.netName(row), net })),
    );
  }

  /** Its name in the outermost scope that has one. */
  outermostName(wire: Wire): NetName | undefined {
    const names = Array.from(rowsOf(this.namesByWire, wire), (row) => this.circuit.netName(row));
    return names.length > 0 ? names.reduce((best, name) => (name.scope < best.scope ? name : best)) : undefined;
  }

  private findTimedPins(): Set<number> {
    const { circuit } = this;
    const scopes = new Set([...circuit.paths, ...circuit.checks].map(({ scope }) => scope));
    for (const scope of circuit.cells.closedScopes()) scopes.add(scope);
    const pins = [...scopes].flatMap((scope) => circuit.pinsOf(scope));
    for (const id of circuit.wireDelays.keys()) if (!scopes.has(circuit.pin(id).scope)) pins.push(circuit.pin(id));
    const kept = pins.filter(({ scope }) => this.assignment.partOfScope[scope] !== NO_PART);
    for (const pin of kept)
      if (pin.scope !== TOP_SCOPE) this.timedPins[this.assignment.partOfScope[pin.scope]].push(pin);
    return new Set(kept.map(({ id }) => id));
  }

  private note(part: number, net: Net | undefined, use: Use): void {
    if (part === NO_PART || net === undefined || net === NO_NET) return;
    this.usedWires.push(this.wires[net]);
    this.users.push(part);
    this.uses.push(use);
    this.isUsed[this.wires[net]] = 1;
  }

  private noteGates(): void {
    const { circuit, assignment } = this;
    assignment.partOfGate.forEach((part, gate) => {
      if (part === NO_PART) return;
      const output = circuit.gateOutputs.get(gate);
      if (circuit.gateKinds.get(gate) === GateKind.Constant) this.constants[this.wires[output]] = gate;
      this.note(part, output, Use.Drives);
      for (const net of netsReadBy(circuit, gate)) this.note(part, net, Use.Reads);
    });
    for (const { part, net, direction } of assignment.taps ?? []) this.note(part, net, useOutside(direction));
  }

  private noteTiming(): void {
    const { circuit } = this;
    const { partOfScope } = this.assignment;
    this.timedPins.forEach((pins, part) => {
      for (const { net, outer, direction } of pins) {
        this.note(part, outer, useOutside(direction));
        this.note(part, net, useInside(direction));
      }
    });
    for (const { scope, condition } of circuit.paths) this.note(partOfScope[scope], condition?.net, Use.Reads);
    for (const { scope, clock, data, notifier } of circuit.checks) {
      for (const net of [clock.net, clock.condition?.net, data?.net, data?.condition?.net])
        this.note(partOfScope[scope], net, Use.Reads);
      this.note(partOfScope[scope], notifier, Use.Drives);
    }
    for (const { scope, source, delayed } of circuit.delayedSignals) {
      this.note(partOfScope[scope], source, Use.Reads);
      this.note(partOfScope[scope], delayed, Use.Drives);
    }
  }

  /** A port that has timing, shares its wire with another or is an input with a driver inside goes through the home. */
  private notePorts(timed: ReadonlySet<number>): Pin[] {
    const { home } = this.assignment;
    const isDriven = new Uint8Array(this.wires.length);
    this.usedWires.view().forEach((wire, row) => (isDriven[wire] |= this.uses.get(row) & Use.Drives));
    const ports = this.circuit.ports();
    ports.forEach(({ id, net: inner, direction, name, index }, net) => {
      const wire = this.wires[inner];
      if (timed.has(id) || this.netOfWire.has(wire) || (direction === 'input' && isDriven[wire])) {
        this.ports[home].push({ name, index, direction, wire, net, pin: id });
        this.note(home, inner, useInside(direction));
      } else this.netOfWire.set(wire, net);
    });
    return ports;
  }

  private cross(wholePorts: readonly Pin[]): void {
    const usesByWire = groupByKey(this.usedWires.view(), this.wires.length);
    const useOfPart = new Map<number, number>();
    for (let wire = 0; wire < this.wires.length; wire++) {
      if (!this.isUsed[wire]) continue;
      let net = this.netOfWire.get(wire);
      const port = net === undefined ? undefined : wholePorts[net];
      let driverCount = port && port.direction !== 'output' ? 1 : 0;
      useOfPart.clear();
      for (const row of rowsOf(usesByWire, wire)) {
        const [part, use] = [this.users.get(row), this.uses.get(row)];
        useOfPart.set(part, (useOfPart.get(part) ?? 0) | use);
        if (use & Use.Drives) driverCount++;
      }
      if (driverCount > 1 || port) this.constants[wire] = -1;
      if (!port && (useOfPart.size === 1 || driverCount === 0 || this.constants[wire] >= 0)) continue;

      const { name, index } = port ?? this.nameOfCrossing(wire);
      if (net === undefined) {
        net = wholePorts.length + this.netNames.push(formatBitName({ name, index })) - 1;
        this.netOfWire.set(wire, net);
      }
      const drivingParts = [...useOfPart.values()].filter((use) => use & Use.Drives).length;
      const isShared = drivingParts > 1 || port?.direction === 'inout';
      for (const [part, use] of useOfPart) {
        const direction = use === Use.Reads ? 'input' : isShared && use & Use.Reads ? 'inout' : 'output';
        this.ports[part].push({ name, index, direction, wire, net });
      }
    }
  }

  private nameOfCrossing(wire: Wire): BitName {
    const named = this.outermostName(wire);
    if (!named) return { name: `$net${wire}` };
    return { name: [...this.circuit.pathOf(named.scope), named.name].join('.'), index: named.index };
  }
}

/** What a pin does to the net outside its instance. */
function useOutside(direction: Direction): Use {
  return direction === 'input' ? Use.Reads : direction === 'output' ? Use.Drives : Use.Reads | Use.Drives;
}

function useInside(direction: Direction): Use {
  return direction === 'input' ? Use.Drives : direction === 'output' ? Use.Reads : Use.Reads | Use.Drives;
}
