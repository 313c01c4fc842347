import type { TimingEditor } from '../annotation/editor';
import { listOf } from '../annotation/structure';
import { type GateCircuit, GateKind, type Net, NO_NET, type Pin, TOP_SCOPE } from '../gates';
import { formatBitName } from '../names';
import { type CellArcs, type DelayArc, type Way, WAYS } from './arcs';
import type { Conditions } from './table';

/** One use of a library cell. */
export interface Instance {
  readonly arcs: CellArcs;
  readonly pins: ReadonlyMap<string, Pin>;
}

/** Of two values that could hold, the one that the corner takes. */
export type Choose = (one: number, other: number) => number;

/** Slews change little from cell to cell, so a few more passes settle those on a loop. */
const PASSES_WITH_LOOPS = 3;

/**
 * The load on each wire of a circuit, in femtofarads, and its slew, in picoseconds, found as a static timer does. A
 * wire that no cell drives has a slew of 0.
 */
export class Wiring {
  readonly instances: Instance[] = [];
  /** By net: one nearer to the net that stands for its whole wire. */
  private readonly parents: Int32Array;
  // By `2 * wire + way`.
  private readonly loads: Float64Array;
  private readonly slews: Float64Array;
  private readonly drivers = new Map<Net, Instance[]>();

  constructor(
    editor: TimingEditor,
    arcsOf: (cell: string) => CellArcs | undefined,
    private readonly choose: Choose,
  ) {
    const { circuit } = editor;
    const isInCell = new Uint8Array(circuit.scopeCount);
    for (let scope = 0; scope < circuit.scopeCount; scope++) {
      if (scope !== TOP_SCOPE && isInCell[circuit.scopeParents.get(scope)]) isInCell[scope] = 1;
      const arcs = isInCell[scope] ? undefined : arcsOf(circuit.scopeCells[scope]);
      if (!arcs) continue;
      isInCell[scope] = 1;
      this.instances.push({ arcs, pins: new Map(editor.timedPinsOf(scope).map((pin) => [formatBitName(pin), pin])) });
    }
    this.parents = Int32Array.from({ length: circuit.netCount }, (_, net) => net);
    this.loads = new Float64Array(2 * circuit.netCount);
    this.slews = new Float64Array(2 * circuit.netCount);
    this.joinWires(circuit, isInCell);
    this.addLoads(circuit);
    this.propagateSlews();
  }

  /** What a table of the instance is looked up with. `pin` is the output or the constrained pin. */
  conditions({ pins }: Instance, related: string, relatedWay: Way, pin: string, way: Way, output?: string): Conditions {
    const valueAt = (values: Float64Array, name: string | undefined, which: Way): number => {
      const net = name === undefined ? undefined : pins.get(name)?.net;
      return net === undefined ? 0 : values[2 * this.wireOf(net) + which];
    };
    return {
      relatedSlew: valueAt(this.slews, related, relatedWay),
      constrainedSlew: valueAt(this.slews, pin, way),
      load: valueAt(this.loads, pin, way),
      relatedLoad: valueAt(this.loads, output, way),
    };
  }

  conditionsOf(instance: Instance, { from, fromWay, to, toWay, relatedOutput }: DelayArc): Conditions {
    return this.conditions(instance, from, fromWay, to, toWay, relatedOutput);
  }

  /** A wire runs through ports and plain assignments. */
  private joinWires(circuit: GateCircuit, isInCell: Uint8Array): void {
    const join = (one: Net, other: Net): void => {
      if (other !== NO_NET) this.parents[this.wireOf(one)] = this.wireOf(other);
    };
    circuit.pinInnerNets.view().forEach((inner, pin) => join(inner, circuit.pinOuterNets.get(pin)));
    const joined = circuit.joinedNets.view();
    for (let pair = 0; pair < joined.length; pair += 2) join(joined[pair], joined[pair + 1]);
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      if (circuit.gateKinds.get(gate) !== GateKind.Copy || isInCell[circuit.gateScopes.get(gate)]) continue;
      join(circuit.gateOutputs.get(gate), circuit.inputsOf(gate)[0]);
    }
  }

  private addLoads(circuit: GateCircuit): void {
    const fanouts = new Int32Array(circuit.netCount);
    for (const { net, direction } of circuit.ports()) if (direction !== 'input') fanouts[this.wireOf(net)]++;
    for (const instance of this.instances) {
      for (const [name, loads] of instance.arcs.loads) {
        const pin = instance.pins.get(name);
        if (!pin) continue;
        const wire = this.wireOf(pin.net);
        for (const way of WAYS) this.loads[2 * wire + way] += loads[way];
        if (pin.direction !== 'output') fanouts[wire]++;
        if (pin.direction !== 'input') listOf(this.drivers, wire).push(instance);
      }
    }
    for (const [wire, [{ arcs }]] of this.drivers) {
      for (const way of WAYS) this.loads[2 * wire + way] += arcs.cell.library.wireLoad(fanouts[wire]);
    }
  }

  private propagateSlews(): void {
    const { order, hasLoops } = this.orderWires();
    for (let pass = 0; pass < (hasLoops ? PASSES_WITH_LOOPS : 1); pass++) {
      for (const wire of order) {
        const slews: (number | undefined)[] = [];
        for (const [instance, arc] of this.arcsInto(wire)) {
          if (!arc.slew) continue;
          const slew = Math.max(0, arc.slew.lookUp(this.conditionsOf(instance, arc)));
          slews[arc.toWay] = this.choose(slews[arc.toWay] ?? slew, slew);
        }
        for (const way of WAYS) this.slews[2 * wire + way] = slews[way] ?? 0;
      }
    }
  }

  /** The driven wires, each after those that its slew depends on, except around a loop. */
  private orderWires(): { order: Net[]; hasLoops: boolean } {
    const order: Net[] = [];
    const isDone = new Map<Net, boolean>();
    let hasLoops = false;
    // A wire comes off the stack twice: to be opened and, as its complement, to be closed.
    const stack = [...this.drivers.keys()];
    for (let wire = stack.pop(); wire !== undefined; wire = stack.pop()) {
      if (wire < 0) {
        isDone.set(~wire, true);
        order.push(~wire);
      } else if (isDone.has(wire)) hasLoops ||= !isDone.get(wire);
      else if (this.drivers.has(wire)) {
        isDone.set(wire, false);
        stack.push(~wire);
        for (const [{ pins }, { from }] of this.arcsInto(wire)) stack.push(this.wireOf(pins.get(from)!.net));
      }
    }
    return { order, hasLoops };
  }

  private *arcsInto(wire: Net): Generator<readonly [Instance, DelayArc]> {
    for (const instance of this.drivers.get(wire)!) {
      for (const arc of instance.arcs.delays) {
        const end = instance.pins.get(arc.to);
        if (end && this.wireOf(end.net) === wire && instance.pins.has(arc.from)) yield [instance, arc];
      }
    }
  }

  private wireOf(net: Net): Net {
    const { parents } = this;
    while (parents[net] !== net) net = parents[net] = parents[parents[net]];
    return net;
  }
}
