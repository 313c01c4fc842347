import type { UnionFind } from '../../base/union-find';
import type { TimingEditor } from '../annotation/editor';
import {
  type CellType,
  type GateCircuit,
  groupByKey,
  type Groups,
  IntList,
  type Net,
  NO_CELL,
  NO_NET,
  type Pin,
  type Scope,
  TOP_SCOPE,
} from '../gates';
import { formatBitName } from '../names';
import type { Receivers } from './estimated-wires';
import { NO_PLACE, type TimingPlan } from './plan';
import type { WireLoad } from './wire-load';
import { joinWires } from './wires';

/** One use of a library cell. */
export interface Instance {
  readonly plan: TimingPlan;
  /** It has a slot for each pin of its plan, from this one on. */
  readonly start: number;
  /** The delays of all instances before it. */
  readonly firstArc: number;
}

/** The instances of library cells in a circuit, and the wires between their pins. */
export class Connections {
  readonly instances: Instance[] = [];
  readonly joined: UnionFind;
  readonly circuit: GateCircuit;
  // By slot. Where the instance lacks the pin, they are NO_PLACE and NO_NET.
  readonly pins = new IntList();
  readonly wires: Int32Array;
  readonly owners = new IntList();
  /** The wires that cells drive, in the order of the cells, and the slots that drive each. */
  readonly driven: Net[] = [];
  readonly drivers: Groups;
  arcCount = 0;
  /** By type: the places among its pins of those of its plan. */
  private readonly placesInType = new Map<CellType, readonly number[]>();

  constructor(
    private readonly editor: TimingEditor,
    planOf: (cell: string) => TimingPlan | undefined,
    private readonly ports: readonly Pin[],
  ) {
    const circuit = (this.circuit = editor.circuit);
    const isInCell = new Uint8Array(circuit.scopeCount);
    circuit.scopeCells.forEach((cell, scope) => {
      if (scope !== TOP_SCOPE && isInCell[circuit.scopeParents.get(scope)]) isInCell[scope] = 1;
      const plan = isInCell[scope] ? undefined : planOf(cell);
      if (!plan) return;
      isInCell[scope] = 1;
      this.addInstance(scope, plan);
    });
    const joined = (this.joined = joinWires(circuit, isInCell));
    this.wires = this.pins
      .view()
      .map((pin) => (pin === NO_PLACE ? NO_NET : joined.find(circuit.pinInnerNets.get(pin))));
    this.drivers = this.findDrivers();
  }

  pin({ start }: Instance, place: number): Pin | undefined {
    const pin = this.pins.get(start + place);
    return pin === NO_PLACE ? undefined : this.circuit.pin(pin);
  }

  isDriven(wire: Net): boolean {
    return this.drivers.start[wire] < this.drivers.start[wire + 1];
  }

  forEachReceiver(visit: (pin: number, wire: Net) => void): void {
    this.pins.view().forEach((pin, slot) => {
      if (pin !== NO_PLACE && this.circuit.pin(pin).direction === 'input') visit(pin, this.wires[slot]);
    });
    for (const port of this.ports) if (port.direction === 'output') visit(port.id, this.wireOf(port));
  }

  wireOf({ net }: Pin): Net {
    return this.joined.find(net);
  }

  countFanouts(): Int32Array {
    const fanouts = new Int32Array(this.circuit.netCount);
    for (const port of this.ports) if (port.direction !== 'input') fanouts[this.wireOf(port)]++;
    this.wires.forEach((wire, slot) => wire !== NO_NET && this.directionAt(slot) !== 'output' && fanouts[wire]++);
    return fanouts;
  }

  /** By wire: the model of its first driver's library or, for an input's wire, of its first receiver's. */
  chooseWireLoads(): (WireLoad | undefined)[] {
    const { start, rows } = this.drivers;
    const models: (WireLoad | undefined)[] = [];
    if (!this.instances.some(({ plan }) => plan.library.wireLoad)) return models;
    models.length = this.circuit.netCount;
    this.wires.forEach((wire, slot) => {
      if (wire !== NO_NET)
        models[wire] ??= this.planAt(this.isDriven(wire) ? rows[start[wire]] : slot).library.wireLoad;
    });
    return models;
  }

  listReceivers(): Receivers {
    const [pins, wires] = [new IntList(), new IntList()];
    this.forEachReceiver((pin, wire) => void (pins.push(pin), wires.push(wire)));
    const { pinScopes, netCount } = this.circuit;
    return {
      pins: pins.view(),
      byWire: groupByKey(wires.view(), netCount),
      isPort: (pin) => pinScopes.get(pin) === TOP_SCOPE,
    };
  }

  private addInstance(scope: Scope, plan: TimingPlan): void {
    const { cells } = this.circuit;
    const owner = this.instances.push({ plan, start: this.pins.length, firstArc: this.arcCount }) - 1;
    this.arcCount += plan.delays.length;
    const cell = cells.at(scope);
    const first = cell === NO_CELL ? 0 : cells.firstPins.get(cell);
    const pins =
      cell === NO_CELL
        ? numbersOf(this.editor.timedPinsOf(scope), plan)
        : this.placesIn(cells.variants[cell]!.type, plan);
    for (let place = 0; place < pins.length; place++) {
      this.pins.push(pins[place] === NO_PLACE ? NO_PLACE : first + pins[place]);
      this.owners.push(owner);
    }
  }

  /** A prototype's first pins are those of its cell, so their numbers are their places. */
  private placesIn(type: CellType, plan: TimingPlan): readonly number[] {
    let places = this.placesInType.get(type);
    if (!places) this.placesInType.set(type, (places = numbersOf(type.pins, plan)));
    return places;
  }

  private directionAt(slot: number): Pin['direction'] {
    return this.circuit.pin(this.pins.get(slot)).direction;
  }

  private planAt(slot: number): TimingPlan {
    return this.instances[this.owners.get(slot)].plan;
  }

  /** Returns the slots that drive each wire. */
  private findDrivers(): Groups {
    const driven = this.wires.map((wire, slot) =>
      wire === NO_NET || this.directionAt(slot) === 'input' ? NO_NET : wire,
    );
    const drivers = groupByKey(driven, this.circuit.netCount);
    driven.forEach(
      (wire, slot) => wire !== NO_NET && drivers.rows[drivers.start[wire]] === slot && this.driven.push(wire),
    );
    return drivers;
  }
}

/** The number of the pin for each place of the plan. */
function numbersOf(pins: readonly Pin[], { pinNames }: TimingPlan): number[] {
  const byName = new Map(pins.map((pin) => [formatBitName(pin), pin.id]));
  return pinNames.map((name) => byName.get(name) ?? NO_PLACE);
}
