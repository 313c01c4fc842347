import { type GateCircuit, groupByKey, type Groups, IntList, type Net, NO_NET, rowsOf } from '../gates';
import type { Instance, SdcObject } from './design';

/** Which nets of a circuit follow which through wires and logic, with no flip-flop or latch between. */
class Fanout {
  private readonly targets = new IntList();
  private readonly bySource: Groups;

  constructor(circuit: GateCircuit) {
    const sources = new IntList();
    const add = (from: Net, to: Net): void => {
      if (from === NO_NET || to === NO_NET) return;
      sources.push(from);
      this.targets.push(to);
    };
    const { joinedNets, cells, pinInnerNets } = circuit;
    for (let id = 0; id < pinInnerNets.length; id++) {
      const { direction, net, outer } = circuit.pin(id);
      if (direction !== 'output') add(outer, net);
      if (direction !== 'input') add(net, outer);
    }
    for (let at = 0; at < joinedNets.length; at++) add(joinedNets.get(at), joinedNets.get(at ^ 1));
    for (const { source, delayed } of circuit.delayedSignals) add(source, delayed);
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      if (circuit.holdsState(gate)) continue;
      for (const input of circuit.inputsOf(gate)) add(input, circuit.gateOutputs.get(gate));
    }
    cells.variants.forEach((variant, cell) => {
      const netAt = (place: number): Net => pinInnerNets.get(cells.firstPins.get(cell) + place);
      variant?.type.pins.forEach(({ net }, from, pins) => {
        const reached = reachedFrom(variant.type.prototype, net);
        pins.forEach((pin, to) => to !== from && reached.has(pin.net) && add(netAt(from), netAt(to)));
      });
    });
    this.bySource = groupByKey(sources.view(), circuit.netCount);
  }

  from(start: Net, fence?: ReadonlySet<Net | undefined>): Set<Net> {
    const reached = new Set([start]);
    for (const net of reached) {
      for (const row of rowsOf(this.bySource, net)) {
        if (!fence?.has(this.targets.get(row))) reached.add(this.targets.get(row));
      }
    }
    return reached;
  }
}

const fanouts = new WeakMap<GateCircuit, { fanout: Fanout; byStart: Map<Net, Set<Net>> }>();

function tracesOf(circuit: GateCircuit): { fanout: Fanout; byStart: Map<Net, Set<Net>> } {
  if (!fanouts.has(circuit)) fanouts.set(circuit, { fanout: new Fanout(circuit), byStart: new Map() });
  return fanouts.get(circuit)!;
}

function reachedFrom(circuit: GateCircuit, start: Net): ReadonlySet<Net> {
  const { fanout, byStart } = tracesOf(circuit);
  if (!byStart.has(start)) byStart.set(start, fanout.from(start));
  return byStart.get(start)!;
}

/** The nets that a pin reaches without leaving its instance. */
export function reachedWithin({ circuit, pins }: Instance, pin: SdcObject): ReadonlySet<Net> {
  const isClosed = circuit !== pin.parent!.parent!.circuit;
  return tracesOf(circuit).fanout.from(pin.net!, isClosed ? undefined : new Set(pins.all.map(({ outer }) => outer)));
}

/** Whether a pin or port reaches a net of an instance. */
export function reaches(source: SdcObject, instance: Instance, net: Net): boolean {
  const closedRound = (inner?: Instance): Instance | undefined =>
    inner?.parent && (inner.circuit === inner.parent.circuit ? closedRound(inner.parent) : inner);
  const [from, into] = [closedRound(source.parent), closedRound(instance)];
  const withinSource = reachedFrom(source.parent!.circuit, source.net!);
  if (from === into) return withinSource.has(net);
  // The nets within a closed cell are those of its prototype, so the way leads through its pins.
  if (into) {
    const leadsIn = (pin: SdcObject): boolean => pin.outer !== NO_NET && reachedFrom(into.circuit, pin.net!).has(net);
    return into.pins.all.some((pin) => leadsIn(pin) && reaches(source, into.parent!, pin.outer!));
  }
  const exits = from!.pins.all.filter((pin) => pin.direction !== 'input' && pin.outer !== NO_NET);
  return exits.some((pin) => withinSource.has(pin.net!) && reachedFrom(instance.circuit, pin.outer!).has(net));
}
