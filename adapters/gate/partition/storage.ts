import { Storing } from '../../../backplane/contract';
import {
  type CellType,
  Edge,
  type GateCircuit,
  GateKind,
  groupByKey,
  type Groups,
  type Pin,
  rowsOf,
  type Scope,
  type Storage,
  UNSTATED,
} from '../../../netlist/gates';
import { findWires, netsReadBy, type Wire } from '../../../netlist/gates/wires';

/** In `Elements.timedScopes`. */
export const UNTIMED = -1;

/** What is asked of GateElements, which describes each. */
interface Elements {
  readonly circuit: GateCircuit;
  readonly defaultDelay: number;
  readonly wires: Int32Array;
  readonly drivers: Groups;
  readonly timedScopes: Int32Array;
  ofScope(scope: Scope): number;
  soleDriverOf(wire: Wire): number;
  tie(one: number, other: number): void;
}

/** Flip-flops that can make one barrier. */
export interface Domain {
  readonly clock: Wire;
  readonly trigger: 'rising' | 'falling';
  readonly asynchronous: Set<Wire>;
}

export interface StorageFacts {
  readonly storing: Int32Array;
  readonly controls: number[][];
  readonly domains: readonly Domain[];
}

/** Finds the elements at which a loop may be cut, and ties to each flip-flop the gates that decode its set and reset. */
export function findStorage(elements: Elements): StorageFacts {
  const { circuit, wires, timedScopes } = elements;
  const storing = new Int32Array(circuit.netCount + circuit.scopeCount).fill(Storing.No);
  const domains = new Map<string, Domain & { readonly number: number }>();
  const decoders = new Decoders(elements);
  const domainOf = ({ triggers: [clock, ...others] }: Storage): number => {
    const trigger = clock?.edge === Edge.Rising ? 'rising' : clock?.edge === Edge.Falling ? 'falling' : undefined;
    if (!trigger || others.some(({ net }) => wires[net] === wires[clock.net])) return Storing.Loosely;
    const key = `${wires[clock.net]} ${trigger}`;
    const domain = domains.get(key) ?? {
      number: domains.size,
      clock: wires[clock.net],
      trigger,
      asynchronous: new Set(),
    };
    for (const { net } of others) domain.asynchronous.add(wires[net]);
    return domains.set(key, domain).get(key)!.number;
  };

  for (let gate = 0; gate < circuit.gateCount; gate++) {
    if (!circuit.holdsState(gate)) continue;
    const [wire, scope] = [wires[circuit.gateOutputs.get(gate)], circuit.gateScopes.get(gate)];
    const storage = circuit.gateKinds.get(gate) === GateKind.Storage && circuit.storages[circuit.gateDetails.get(gate)];
    const gates = storage ? decoders.of(storage) : [];
    for (const decoder of gates) elements.tie(wire, decoder);
    if (timedScopes[scope] !== UNTIMED) storing[elements.ofScope(scope)] = Storing.Loosely;
    if (elements.soleDriverOf(wire) !== gate) continue;
    storing[wire] =
      storage && timedScopes[scope] === UNTIMED ? domainOf(clockFirst(storage, elements, gates)) : Storing.Loosely;
    for (const decoder of gates) storing[decoder] = storing[wire];
  }
  markCells(elements, storing);
  markClosedCells(elements, storing);
  const listed = [...domains.values()];
  return { storing, domains: listed, controls: listed.map(({ clock, asynchronous }) => [clock, ...asynchronous]) };
}

/** The clock is the trigger that the branches do not read. A wrong guess costs speed only. */
function clockFirst(storage: Storage, { circuit, wires, drivers }: Elements, decoders: readonly Wire[]): Storage {
  if (storage.triggers.length < 2) return storage;
  const decoded = decoders.flatMap((wire) =>
    [...rowsOf(drivers, wire)].flatMap((gate) => [...netsReadBy(circuit, gate)]),
  );
  const read = new Set(
    [...decoded, ...storage.branches.flatMap(({ condition }) => condition ?? [])].map((net) => wires[net]),
  );
  const triggers = [...storage.triggers].sort((one, other) => +read.has(wires[one.net]) - +read.has(wires[other.net]));
  return { ...storage, triggers };
}

/** In a timed instance with storage, all counts as storage that has no way to an output but through it. */
function markCells(elements: Elements, storing: Int32Array): void {
  const { circuit, wires, drivers, timedScopes } = elements;
  const storesIn = (gate: number): boolean => {
    const scope = circuit.gateScopes.get(gate);
    return timedScopes[scope] !== UNTIMED && storing[elements.ofScope(scope)] !== Storing.No;
  };
  const isPassing = new Uint8Array(circuit.netCount);
  timedScopes.forEach((timed, scope) => {
    if (timed !== scope || storing[elements.ofScope(scope)] === Storing.No) return;
    const reached = new Set(
      circuit.pinsOf(scope).flatMap(({ net, direction }) => (direction === 'input' ? [] : wires[net])),
    );
    for (const wire of reached) {
      for (const gate of rowsOf(drivers, wire)) {
        if (timedScopes[circuit.gateScopes.get(gate)] !== scope || circuit.holdsState(gate)) continue;
        isPassing[wire] = 1;
        for (const net of netsReadBy(circuit, gate)) reached.add(wires[net]);
      }
    }
  });
  circuit.gateOutputs.view().forEach((net, gate) => {
    if (!isPassing[wires[net]] && storesIn(gate)) storing[wires[net]] = Storing.Loosely;
  });
  for (const { scope, delayed } of circuit.delayedSignals) {
    if (storing[elements.ofScope(scope)] !== Storing.No) storing[wires[delayed]] = Storing.Loosely;
  }
}

function markClosedCells(elements: Elements, storing: Int32Array): void {
  const { circuit, wires, timedScopes } = elements;
  const verdicts = new Map([...circuit.cells.types].map((type) => [type, onlyStores(type)]));
  circuit.cells.variants.forEach((variant, cell) => {
    const scope = circuit.cells.scopes.get(cell);
    if (!variant || !verdicts.get(variant.type) || timedScopes[scope] !== scope) return;
    storing[elements.ofScope(scope)] = Storing.Loosely;
    for (const { net, direction } of circuit.pinsOf(scope))
      if (direction === 'output') storing[wires[net]] = Storing.Loosely;
  });
}

/** Whether a cell has storage, and no input reaches an output past it. */
function onlyStores({ prototype, pins }: CellType): boolean {
  const wires = findWires(prototype, () => true);
  const drivers = groupByKey(
    prototype.gateOutputs.view().map((net) => wires[net]),
    prototype.netCount,
  );
  const reached = new Set(pins.flatMap(({ net, direction }) => (direction === 'output' ? wires[net] : [])));
  let stores = false;
  for (const wire of reached) {
    for (const gate of rowsOf(drivers, wire)) {
      if (prototype.holdsState(gate)) stores = true;
      else for (const net of netsReadBy(prototype, gate)) reached.add(wires[net]);
    }
  }
  const isSignal = ({ name, direction }: Pin): boolean => direction === 'input' && !prototype.supplies.of(name);
  return stores && !pins.some((pin) => isSignal(pin) && reached.has(wires[pin.net]));
}

/**
 * The engine tells a set or reset from a clock by finding that a flip-flop's branches read it through gates without
 * delay. It could not follow them across a cut.
 */
class Decoders {
  private readers?: Groups;
  private readonly followersOfWire = new Map<Wire, Set<Wire>>();

  constructor(private readonly elements: Elements) {}

  /** The wires on the way from a flip-flop's triggers to its branches. */
  of({ triggers, branches }: Storage): Wire[] {
    if (triggers.length < 2) return [];
    const { circuit, wires, drivers } = this.elements;
    const followers = triggers.map(({ net }) => this.followersOf(wires[net]));
    const isFollower = (wire: Wire): boolean => followers.some((own) => own.has(wire));
    const nets =
      branches[0]?.condition === undefined
        ? branches.flatMap(({ condition, data }) => [condition, data])
        : branches.slice(0, triggers.length - 1).map(({ condition }) => condition);
    const found = new Set(nets.flatMap((net) => (net === undefined ? [] : wires[net])).filter(isFollower));
    for (const wire of found) {
      for (const gate of rowsOf(drivers, wire)) {
        for (const net of netsReadBy(circuit, gate)) if (isFollower(wires[net])) found.add(wires[net]);
      }
    }
    return [...found];
  }

  /** The wires that may follow one within an instant. */
  private followersOf(trigger: Wire): Set<Wire> {
    const known = this.followersOfWire.get(trigger);
    if (known) return known;
    const { circuit, wires } = this.elements;
    const readers = (this.readers ??= this.findReaders());
    const reached = new Set([trigger]);
    for (const wire of reached) {
      for (const gate of rowsOf(readers, wire)) {
        if (this.mayBeImmediate(gate)) reached.add(wires[circuit.gateOutputs.get(gate)]);
      }
    }
    reached.delete(trigger);
    this.followersOfWire.set(trigger, reached);
    return reached;
  }

  private mayBeImmediate(gate: number): boolean {
    const { circuit, defaultDelay, timedScopes } = this.elements;
    if (circuit.holdsState(gate)) return false;
    const stated = circuit.gateDelays.get(gate);
    if (stated === UNSTATED) return defaultDelay === 0 || timedScopes[circuit.gateScopes.get(gate)] !== UNTIMED;
    return Object.values(circuit.delays[stated]).includes(0);
  }

  private findReaders(): Groups {
    const { circuit, wires } = this.elements;
    const gates = new Int32Array(circuit.gateInputs.length);
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      gates.fill(gate, circuit.gateInputStarts.get(gate), circuit.gateInputStarts.get(gate + 1));
    }
    const read = circuit.gateInputs.view().map((net) => wires[net]);
    const { start, rows } = groupByKey(read, circuit.netCount);
    return { start, rows: rows.map((slot) => gates[slot]) };
  }
}
