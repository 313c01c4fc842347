import { UnionFind } from '../../base/union-find';
import type { TimingEditor } from '../annotation/editor';
import {
  type CellType,
  type GateCircuit,
  GateKind,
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
import { Way } from './arcs';
import { type Lookup, NO_PLACE, type TimingPlan } from './plan';
import { Variable } from './table';

/** One use of a library cell. */
export interface Instance {
  readonly plan: TimingPlan;
  /** It has a slot for each pin of its plan, from this one on. */
  readonly start: number;
}

/** Of two values that could hold, the one that the corner takes. */
export type Choose = (one: number, other: number) => number;

/** Slews change little from cell to cell, so a few more passes settle those on a loop. */
const PASSES_WITH_LOOPS = 3;

const enum Visit {
  None,
  Begun,
  Done,
}

/**
 * The load on each wire of a circuit, in femtofarads, and its slew, in picoseconds, found as a static timer does. A
 * wire that no cell drives has a slew of 0.
 */
export class Wiring {
  readonly instances: Instance[] = [];
  private readonly circuit: GateCircuit;
  // By slot. Where the instance lacks the pin, they are NO_PLACE and NO_NET.
  private readonly pins = new IntList();
  private readonly wires: Int32Array;
  private readonly owners = new IntList();
  /** By type: the places among its pins of those of its plan. */
  private readonly placesInType = new Map<CellType, readonly number[]>();
  // By `2 * wire + way`.
  private readonly loads: Float64Array;
  private readonly slews: Float64Array;
  /** The wires that cells drive, in the order of the cells, and the slots that drive each. */
  private readonly driven: Net[] = [];
  private readonly drivers: Groups;
  private readonly conditions = new Float64Array(Variable.Count);

  constructor(
    private readonly editor: TimingEditor,
    planOf: (cell: string) => TimingPlan | undefined,
    private readonly choose: Choose,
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
    const joined = joinWires(circuit, isInCell);
    this.wires = this.pins
      .view()
      .map((pin) => (pin === NO_PLACE ? NO_NET : joined.find(circuit.pinInnerNets.get(pin))));
    this.loads = new Float64Array(2 * circuit.netCount);
    this.slews = new Float64Array(2 * circuit.netCount);
    this.drivers = this.addLoads(joined);
    const { order, hasLoops } = this.orderWires();
    for (let pass = 0; pass < (hasLoops ? PASSES_WITH_LOOPS : 1); pass++) order.forEach((wire) => this.setSlews(wire));
  }

  pin({ start }: Instance, place: number): Pin | undefined {
    const pin = this.pins.get(start + place);
    return pin === NO_PLACE ? undefined : this.circuit.pin(pin);
  }

  lookUp({ start }: Instance, { table, related, relatedWay, pin, way, relatedOutput }: Lookup): number {
    const { conditions, wires, slews, loads } = this;
    const from = wires[start + related];
    const to = wires[start + pin];
    const other = relatedOutput === NO_PLACE ? NO_NET : wires[start + relatedOutput];
    conditions[Variable.RelatedSlew] = from === NO_NET ? 0 : slews[2 * from + relatedWay];
    conditions[Variable.ConstrainedSlew] = to === NO_NET ? 0 : slews[2 * to + way];
    conditions[Variable.Load] = to === NO_NET ? 0 : loads[2 * to + way];
    conditions[Variable.RelatedLoad] = other === NO_NET ? 0 : loads[2 * other + way];
    return table.lookUp(conditions);
  }

  private addInstance(scope: Scope, plan: TimingPlan): void {
    const { cells } = this.circuit;
    const owner = this.instances.push({ plan, start: this.pins.length }) - 1;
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

  /** Returns the slots that drive each wire. */
  private addLoads(joined: UnionFind): Groups {
    const { circuit, loads, instances, owners } = this;
    const fanouts = new Int32Array(circuit.netCount);
    for (const { net, direction } of circuit.ports()) if (direction !== 'input') fanouts[joined.find(net)]++;
    const drivenWires = this.wires.map((wire, slot) => {
      if (wire === NO_NET) return NO_NET;
      const { plan, start } = instances[owners.get(slot)];
      loads[2 * wire + Way.Rise] += plan.loads[slot - start][Way.Rise];
      loads[2 * wire + Way.Fall] += plan.loads[slot - start][Way.Fall];
      const { direction } = circuit.pin(this.pins.get(slot));
      if (direction !== 'output') fanouts[wire]++;
      return direction === 'input' ? NO_NET : wire;
    });
    const drivers = groupByKey(drivenWires, circuit.netCount);
    drivenWires.forEach((wire, slot) => {
      if (wire === NO_NET || drivers.rows[drivers.start[wire]] !== slot) return;
      const load = instances[owners.get(slot)].plan.arcs.cell.library.wireLoad(fanouts[wire]);
      loads[2 * wire + Way.Rise] += load;
      loads[2 * wire + Way.Fall] += load;
      this.driven.push(wire);
    });
    return drivers;
  }

  private setSlews(wire: Net): void {
    const { drivers, choose } = this;
    let rise: number | undefined;
    let fall: number | undefined;
    for (let row = drivers.start[wire]; row < drivers.start[wire + 1]; row++) {
      const instance = this.instances[this.owners.get(drivers.rows[row])];
      const lookups = instance.plan.slews[drivers.rows[row] - instance.start];
      for (let place = 0; place < lookups.length; place++) {
        const lookup = lookups[place];
        if (this.wires[instance.start + lookup.related] === NO_NET) continue;
        const slew = Math.max(0, this.lookUp(instance, lookup));
        if (lookup.way === Way.Rise) rise = choose(rise ?? slew, slew);
        else fall = choose(fall ?? slew, slew);
      }
    }
    this.slews[2 * wire + Way.Rise] = rise ?? 0;
    this.slews[2 * wire + Way.Fall] = fall ?? 0;
  }

  /** The driven wires, each after those that its slew depends on, except around a loop. */
  private orderWires(): { order: Net[]; hasLoops: boolean } {
    const order: Net[] = [];
    const visits = new Uint8Array(this.circuit.netCount);
    let hasLoops = false;
    // A wire comes off the stack twice: to be opened and, as its complement, to be closed.
    const stack = [...this.driven];
    for (let wire = stack.pop(); wire !== undefined; wire = stack.pop()) {
      if (wire < 0) {
        visits[~wire] = Visit.Done;
        order.push(~wire);
      } else if (visits[wire] !== Visit.None) hasLoops ||= visits[wire] === Visit.Begun;
      else {
        visits[wire] = Visit.Begun;
        stack.push(~wire);
        this.pushSources(wire, stack);
      }
    }
    return { order, hasLoops };
  }

  /** Those of the wires that arcs into `wire` start from that are driven themselves. */
  private pushSources(wire: Net, stack: Net[]): void {
    const { start, rows } = this.drivers;
    for (let row = start[wire]; row < start[wire + 1]; row++) {
      const instance = this.instances[this.owners.get(rows[row])];
      const sources = instance.plan.sources[rows[row] - instance.start];
      for (let place = 0; place < sources.length; place++) {
        const source = this.wires[instance.start + sources[place]];
        if (source !== NO_NET && start[source] < start[source + 1]) stack.push(source);
      }
    }
  }
}

/** The number of the pin for each place of the plan. */
function numbersOf(pins: readonly Pin[], { pinNames }: TimingPlan): number[] {
  const byName = new Map(pins.map((pin) => [formatBitName(pin), pin.id]));
  return pinNames.map((name) => byName.get(name) ?? NO_PLACE);
}

/** A wire runs through ports and plain assignments. */
function joinWires(circuit: GateCircuit, isInCell: Uint8Array): UnionFind {
  const wires = new UnionFind(circuit.netCount);
  const join = (one: Net, other: Net): void => void (other !== NO_NET && wires.join(one, other));
  circuit.pinInnerNets.view().forEach((inner, pin) => join(inner, circuit.pinOuterNets.get(pin)));
  const joined = circuit.joinedNets.view();
  for (let pair = 0; pair < joined.length; pair += 2) join(joined[pair], joined[pair + 1]);
  circuit.gateKinds.view().forEach((kind: GateKind, gate) => {
    if (kind !== GateKind.Copy || isInCell[circuit.gateScopes.get(gate)]) return;
    join(circuit.gateOutputs.get(gate), circuit.inputsOf(gate)[0]);
  });
  return wires;
}
