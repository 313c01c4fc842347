import type { Parasitics, ReducedNet } from '../annotation/parasitics';
import { type Net, NO_NET, type Pin } from '../gates';
import { Way, WAYS } from './arcs';
import type { Connections, Instance } from './connections';
import { Driver } from './driver';
import { EstimatedWires } from './estimated-wires';
import type { Thresholds } from './library';
import { type DelayLookup, type Lookup, NO_PLACE, type TimingPlan } from './plan';
import { RcTrees } from './rc-trees';
import type { RiseFall } from './surroundings';
import { Variable } from './table';
import { type Choose, piLoadOf, WireEffects } from './wire-effects';
import type { WireLoad } from './wire-load';
import { orderWires } from './wires';

/** What drives and loads one port from outside. */
export interface PortTiming {
  readonly port: Pin;
  readonly loadFf?: RiseFall;
  /** At the port or, if it has a driving cell, at that cell's input. */
  readonly slewPs: RiseFall;
  readonly driver?: { readonly plan: TimingPlan; readonly arcs: readonly Lookup[] };
}

/** What times the wires, besides the cells on them. */
export interface WireSources {
  readonly ports: readonly PortTiming[];
  /** Those of the first library, in whose terms the slews of wires are kept. */
  readonly thresholds: readonly Thresholds[];
  readonly parasitics?: Parasitics;
  /** Whether the resistance of wire-load models counts, and the delay of a port's driving cell. */
  readonly estimatesWireDelays: boolean;
}

/** Slews change little from cell to cell, so a few more passes settle those on a loop. */
const PASSES_WITH_LOOPS = 3;

/**
 * The load on each wire of a circuit, in femtofarads, and its slew, in picoseconds, found as a static timer does. A
 * wire that no cell or port drives has a slew of 0.
 */
export class Wiring {
  // By `2 * wire + way`.
  private readonly loads: Float64Array;
  private readonly slews: Float64Array;
  private readonly conditions = new Float64Array(Variable.Count);
  /** By wire: the slews of ports, and the delays that the load gives their driving cells. */
  private readonly portSlews = new Map<Net, RiseFall>();
  private readonly portDelays = new Map<Net, RiseFall>();
  private readonly driver = new Driver();
  // Only where wires have resistance.
  private readonly trees: RcTrees | undefined;
  private readonly estimated: EstimatedWires | undefined;
  private readonly effects: WireEffects | undefined;
  /** By an instance's `firstArc` and the place of a delay: what the passes for slews found, or NaN. */
  private readonly fittedPs: Float64Array | undefined;
  private readonly extracted = new Set<Net>();
  /** By `2 * slot + way`, of the instance that was last timed. */
  private readonly reduced = new Map<number, ReducedNet | undefined>();
  private reducedFor: Instance | undefined = undefined;

  constructor(
    private readonly connections: Connections,
    private readonly choose: Choose,
    private readonly sources: WireSources,
  ) {
    const { circuit } = connections;
    this.loads = new Float64Array(2 * circuit.netCount);
    this.slews = new Float64Array(2 * circuit.netCount);
    const fanouts = this.connections.countFanouts();
    const models = this.connections.chooseWireLoads();
    const { parasitics } = sources;
    const isEstimated = !parasitics && sources.estimatesWireDelays && models.some((model) => model?.isResistive);
    const pinLoads = parasitics || isEstimated ? new Float64Array(2 * circuit.pinScopes.length) : undefined;
    this.trees = parasitics && new RcTrees(parasitics, pinLoads!);
    this.estimated = isEstimated
      ? new EstimatedWires(models, fanouts, this.connections.listReceivers(), pinLoads!)
      : undefined;
    this.effects = pinLoads && new WireEffects(circuit.pinScopes.length, choose);
    this.fittedPs = pinLoads && new Float64Array(connections.arcCount).fill(NaN);
    this.addLoads(models, fanouts, pinLoads);
    for (const port of sources.ports) if (port.port.direction !== 'output') this.driveFromPort(port);
    const { order, hasLoops } = orderWires(this.connections.driven, circuit.netCount, (wire, stack) =>
      this.pushSources(wire, stack),
    );
    for (let pass = 0; pass < (hasLoops ? PASSES_WITH_LOOPS : 1); pass++) order.forEach((wire) => this.setSlews(wire));
  }

  limitPs(instance: Instance, lookup: Lookup): number {
    this.setConditions(instance, lookup);
    return lookup.table.lookUp(this.conditions);
  }

  delayPs(instance: Instance, lookup: DelayLookup): number {
    if (!this.fittedPs) return this.limitPs(instance, lookup);
    const known = this.fittedPs[instance.firstArc + lookup.place];
    if (!Number.isNaN(known)) return known;
    this.fitDriver(instance, lookup);
    return this.driver.delayPs;
  }

  /** Gives the delay of the wire into each pin that may have one. */
  forEachWireDelay(take: (pin: number, risePs: number, fallPs: number) => void): void {
    const { effects, portDelays } = this;
    if (!effects && portDelays.size === 0) return;
    this.connections.forEachReceiver((pin, wire) => {
      const [rise, fall] = portDelays.get(wire) ?? [0, 0];
      take(pin, rise + (effects?.delayPs(pin, Way.Rise) ?? 0), fall + (effects?.delayPs(pin, Way.Fall) ?? 0));
    });
  }

  /** The receiving pins that the parasitics leave out, on wires that a cell or a port drives. */
  unextractedPins(): number[] {
    const { effects, extracted, sources } = this;
    const lumped = new Set(extracted);
    this.connections.forEachReceiver((pin, wire) => effects!.isReached(pin) && lumped.delete(wire));
    const inputs = new Set(
      sources.ports.flatMap(({ port }) => (port.direction === 'input' ? this.connections.wireOf(port) : [])),
    );
    const pins: number[] = [];
    this.connections.forEachReceiver((pin, wire) => {
      const isDriven = inputs.has(wire) || this.connections.isDriven(wire);
      if (isDriven && !effects!.isReached(pin) && !lumped.has(wire)) pins.push(pin);
    });
    return pins;
  }

  private setConditions({ start, plan }: Instance, { related, relatedWay, pin, way, relatedOutput }: Lookup): void {
    const { conditions, loads } = this;
    const { wires } = this.connections;
    const { slewScales } = plan.library;
    const to = wires[start + pin];
    const other = relatedOutput === NO_PLACE ? NO_NET : wires[start + relatedOutput];
    conditions[Variable.RelatedSlew] = this.slewAt(start + related, relatedWay) * slewScales[relatedWay];
    conditions[Variable.ConstrainedSlew] = this.slewAt(start + pin, way) * slewScales[way];
    conditions[Variable.Load] = to === NO_NET ? 0 : loads[2 * to + way];
    conditions[Variable.RelatedLoad] = other === NO_NET ? 0 : loads[2 * other + way];
  }

  private slewAt(slot: number, way: Way): number {
    const wire = this.connections.wires[slot];
    if (wire === NO_NET) return 0;
    return (
      this.slews[2 * wire + way] + (this.effects ? this.effects.addedSlewPs(this.connections.pins.get(slot), way) : 0)
    );
  }

  /** Returns the wire that the arc drives. */
  private fitDriver(instance: Instance, lookup: Lookup): ReducedNet | undefined {
    const { conditions, reduced } = this;
    const { table, slew, way } = lookup;
    const slot = instance.start + lookup.pin;
    if (this.reducedFor !== instance) reduced.clear();
    this.reducedFor = instance;
    const pin = this.connections.pins.get(slot);
    if (pin !== NO_PLACE && !reduced.has(2 * slot + way))
      reduced.set(2 * slot + way, this.reduce(pin, this.connections.wires[slot], way));
    const wire = reduced.get(2 * slot + way);
    this.setConditions(instance, lookup);
    const load = piLoadOf(wire, conditions[Variable.Load]);
    this.driver.fit(table, slew, conditions, instance.plan.library.thresholds[way], load);
    return wire;
  }

  private driveFromPort({ port, slewPs, driver: cell }: PortTiming): void {
    const { conditions, driver, choose } = this;
    const wire = this.connections.wireOf(port);
    const [slews, delays]: (number | undefined)[][] = [[], []];
    for (const way of WAYS) {
      const reduced = this.reduce(port.id, wire, way);
      const arcs = cell?.arcs.filter((arc) => arc.way === way) ?? [];
      if (reduced && arcs.length === 0)
        this.effects!.spreadFromPort(reduced, way, this.trees && this.sources.thresholds[way]);
      for (const { table, slew, relatedWay } of arcs) {
        const { slewScales, thresholds } = cell!.plan.library;
        conditions.fill(0)[Variable.RelatedSlew] = slewPs[relatedWay] * slewScales[relatedWay];
        const unloadedPs = table.lookUp(conditions);
        const wholeFf = (conditions[Variable.Load] = this.loads[2 * wire + way]);
        driver.fit(table, slew, conditions, thresholds[way], piLoadOf(reduced, wholeFf));
        const [delay, ownSlew] = [driver.delayPs - unloadedPs, driver.slewPs / slewScales[way]];
        delays[way] = choose(delays[way] ?? delay, delay);
        slews[way] = choose(slews[way] ?? ownSlew, ownSlew);
        if (reduced) this.effects!.spread(reduced, way, driver, slewScales[way]);
      }
    }
    const [rise, fall] = cell ? [slews[Way.Rise] ?? 0, slews[Way.Fall] ?? 0] : slewPs;
    this.slews.set([rise, fall], 2 * wire);
    if (port.direction === 'inout' && rise + fall > 0) this.portSlews.set(wire, [rise, fall]);
    if (cell && this.sources.estimatesWireDelays)
      this.portDelays.set(wire, [delays[Way.Rise] ?? 0, delays[Way.Fall] ?? 0]);
  }

  private reduce(driver: number, wire: Net, way: Way): ReducedNet | undefined {
    return this.trees ? this.trees.reduce(driver, way) : this.estimated?.reduce(wire, way);
  }

  private addLoads(models: readonly (WireLoad | undefined)[], fanouts: Int32Array, pinLoads?: Float64Array): void {
    const { loads, extracted } = this;
    const { instances, owners, joined } = this.connections;
    const addPin = (pin: number, wire: Net, femtofarads: readonly number[]): void => {
      loads[2 * wire + Way.Rise] += femtofarads[Way.Rise];
      loads[2 * wire + Way.Fall] += femtofarads[Way.Fall];
      pinLoads?.set(femtofarads, 2 * pin);
    };
    for (const { port, loadFf } of this.sources.ports)
      if (loadFf) addPin(port.id, this.connections.wireOf(port), loadFf);
    this.connections.wires.forEach((wire, slot) => {
      const { plan, start } = instances[owners.get(slot)];
      if (wire !== NO_NET) addPin(this.connections.pins.get(slot), wire, plan.loads[slot - start]);
    });
    for (const { net, femtofarads, includesPins } of this.sources.parasitics?.totals ?? []) {
      const wire = joined.find(net);
      extracted.add(wire);
      for (const place of [2 * wire + Way.Rise, 2 * wire + Way.Fall]) {
        loads[place] = includesPins ? Math.max(loads[place], femtofarads) : loads[place] + femtofarads;
      }
    }
    models.forEach((model, wire) => {
      const load = model && !extracted.has(wire) ? model.femtofarads(fanouts[wire]) : 0;
      loads[2 * wire + Way.Rise] += load;
      loads[2 * wire + Way.Fall] += load;
    });
  }

  private setSlews(wire: Net): void {
    const { choose } = this;
    const { drivers } = this.connections;
    const outside = this.portSlews.size > 0 ? this.portSlews.get(wire) : undefined;
    let rise = outside?.[Way.Rise];
    let fall = outside?.[Way.Fall];
    for (let row = drivers.start[wire]; row < drivers.start[wire + 1]; row++) {
      const instance = this.connections.instances[this.connections.owners.get(drivers.rows[row])];
      const lookups = instance.plan.delaysInto[drivers.rows[row] - instance.start];
      for (let place = 0; place < lookups.length; place++) {
        const lookup = lookups[place];
        if (this.connections.wires[instance.start + lookup.related] === NO_NET) continue;
        const slew = this.drive(instance, lookup);
        if (!lookup.slew) continue;
        if (lookup.way === Way.Rise) rise = choose(rise ?? slew, slew);
        else fall = choose(fall ?? slew, slew);
      }
    }
    this.slews[2 * wire + Way.Rise] = rise ?? 0;
    this.slews[2 * wire + Way.Fall] = fall ?? 0;
  }

  /** Sends an arc's change down its wire, and returns the slew that it starts with. */
  private drive(instance: Instance, lookup: DelayLookup): number {
    const scale = instance.plan.library.slewScales[lookup.way];
    if (!this.effects) {
      this.setConditions(instance, lookup);
      return Math.max(0, lookup.slew?.lookUp(this.conditions) ?? 0) / scale;
    }
    const wire = this.fitDriver(instance, lookup);
    this.fittedPs![instance.firstArc + lookup.place] = this.driver.delayPs;
    if (wire) this.effects.spread(wire, lookup.way, this.driver, scale);
    return this.driver.slewPs / scale;
  }

  /** Those of the wires that arcs into `wire` start from that are driven themselves. */
  private pushSources(wire: Net, stack: Net[]): void {
    const { start, rows } = this.connections.drivers;
    for (let row = start[wire]; row < start[wire + 1]; row++) {
      const instance = this.connections.instances[this.connections.owners.get(rows[row])];
      const arcs = instance.plan.delaysInto[rows[row] - instance.start];
      for (let place = 0; place < arcs.length; place++) {
        const source = this.connections.wires[instance.start + arcs[place].related];
        if (source !== NO_NET && start[source] < start[source + 1]) stack.push(source);
      }
    }
  }
}
