import { NO_CELL } from './cells';
import { GateCircuit } from './circuit';
import { Copier } from './copy';
import { type Cut, NO_PART } from './cut';
import { type Net, NO_NET, type Scope, TOP_SCOPE } from './elements';
import { rowsOf } from './int-list';

/** One part of a cut as a circuit of its own, with the ports `cut.ports[part]`. Instances and nets keep their paths. */
export function extractPart(cut: Cut, part: number): GateCircuit {
  return new Extraction(cut, part).result;
}

class Extraction {
  readonly result: GateCircuit;
  private readonly whole: GateCircuit;
  private readonly copier: Copier;
  /** By wire of the whole. */
  private readonly nets: Int32Array;
  private readonly scopes: Int32Array;
  /** The nets that have their pin's name already, by scope, name and index. */
  private readonly named = new Set<string>();

  constructor(
    private readonly cut: Cut,
    private readonly part: number,
  ) {
    const whole = (this.whole = cut.circuit);
    this.result = new GateCircuit(whole.scopeCells[TOP_SCOPE], whole.scopeLocations[TOP_SCOPE]);
    this.result.supplies = whole.supplies;
    this.nets = new Int32Array(whole.netCount).fill(NO_NET);
    this.scopes = new Int32Array(whole.scopeCount).fill(-1);
    this.scopes[TOP_SCOPE] = TOP_SCOPE;
    this.copier = new Copier(
      whole,
      this.result,
      (net) => this.netOf(net),
      (scope) => this.scopeOf(scope),
    );
    this.addPins();
    cut.assignment.partOfGate.forEach((owner, gate) => owner === part && this.copier.addGate(gate));
    this.addTiming();
    this.addSharedConstants();
    this.describeNets();
    if (part === cut.assignment.home)
      whole.cells.opened.forEach((counts, why) => this.result.cells.opened.set(why, counts));
  }

  private netOf(net: Net): Net {
    const wire = this.cut.wires[net];
    return this.nets[wire] === NO_NET ? (this.nets[wire] = this.result.addNet()) : this.nets[wire];
  }

  private scopeOf(scope: Scope): Scope {
    const { whole, scopes } = this;
    const missing: Scope[] = [];
    for (let each = scope; scopes[each] < 0; each = whole.scopeParents.get(each)) missing.push(each);
    for (const each of missing.reverse()) {
      const parent = scopes[whole.scopeParents.get(each)];
      scopes[each] = this.result.addScope(
        parent,
        whole.scopeNames[each],
        whole.scopeCells[each],
        whole.scopeLocations[each],
      );
    }
    return scopes[scope];
  }

  private addPins(): void {
    const { cut, result, part, whole } = this;
    const keepWireDelay = (pin: number | undefined): void => {
      const delays = pin === undefined ? undefined : whole.wireDelays.get(pin);
      if (delays) result.wireDelays.set(result.pinInnerNets.length - 1, delays);
    };
    const wholePorts = whole.ports();
    for (const { direction, wire, name, index, net, pin } of cut.ports[part]) {
      result.addPort(direction, this.netOf(wire), name, index, wholePorts[net]?.at);
      this.named.add(`${TOP_SCOPE} ${name} ${index}`);
      keepWireDelay(pin);
    }
    for (const { id, scope, direction, net, outer, name, index } of cut.timedPins[part]) {
      const cell = whole.cells.at(scope);
      if (cell !== NO_CELL && whole.cells.firstPins.get(cell) === id)
        result.cells.addCopy(whole.cells, cell, this.scopeOf(scope), result.pinInnerNets.length);
      result.addPin(
        this.scopeOf(scope),
        direction,
        this.netOf(net),
        outer === NO_NET ? NO_NET : this.netOf(outer),
        name,
        index,
      );
      this.named.add(`${scope} ${name} ${index}`);
      keepWireDelay(id);
    }
  }

  private addTiming(): void {
    const { whole, copier } = this;
    const isOwn = ({ scope }: { scope: Scope }): boolean => this.cut.assignment.partOfScope[scope] === this.part;
    for (const path of whole.paths.filter(isOwn)) copier.addPath(path);
    for (const check of whole.checks.filter(isOwn)) copier.addCheck(check);
    for (const signal of whole.delayedSignals.filter(isOwn)) copier.addDelayedSignal(signal);
  }

  private addSharedConstants(): void {
    const { constants, assignment } = this.cut;
    constants.forEach((gate, wire) => {
      if (gate >= 0 && this.nets[wire] !== NO_NET && assignment.partOfGate[gate] !== this.part)
        this.copier.addGate(gate);
    });
  }

  /** Gives the nets their types and names. The home also names the wires that nothing uses. */
  private describeNets(): void {
    const { cut, whole, result, nets } = this;
    const isHome = cut.assignment.home === this.part;
    const isKept = (row: number): boolean => cut.assignment.partOfScope[whole.netName(row).scope] !== NO_PART;
    for (let net = 0; net < whole.netCount; net++) {
      const wire = cut.wires[net];
      const rows = rowsOf(cut.namesByWire, net);
      if (isHome && !cut.isUsed[wire] && rows.some(isKept)) this.netOf(wire);
      const own = nets[wire];
      if (own === NO_NET) continue;
      result.setNetType(own, Math.max(result.netTypes.get(own), whole.netTypes.get(net)));
      for (const row of rows) {
        const { scope, name, index } = whole.netName(row);
        if (!this.named.has(`${scope} ${name} ${index}`)) result.nameNet(this.scopeOf(scope), own, name, index);
      }
    }
  }
}
