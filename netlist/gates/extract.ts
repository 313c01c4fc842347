import { GateCircuit, UNSTATED } from './circuit';
import { type Cut, NO_PART } from './cut';
import { GateKind, type Net, NO_NET, type Scope, TOP_SCOPE } from './elements';
import { rowsOf } from './int-list';
import type { CheckEvent, Condition, Terminal } from './timing';

/** One part of a cut as a circuit of its own, with the ports `cut.ports[part]`. Instances and nets keep their paths. */
export function extractPart(cut: Cut, part: number): GateCircuit {
  return new Extraction(cut, part).result;
}

class Extraction {
  readonly result: GateCircuit;
  private readonly whole: GateCircuit;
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
    this.nets = new Int32Array(whole.netCount).fill(NO_NET);
    this.scopes = new Int32Array(whole.scopeCount).fill(-1);
    this.scopes[TOP_SCOPE] = TOP_SCOPE;
    this.addPins();
    cut.assignment.partOfGate.forEach((owner, gate) => owner === part && this.addGate(gate));
    this.addTiming();
    this.addSharedConstants();
    this.describeNets();
  }

  private netOf(net: Net): Net {
    const wire = this.cut.wires[net];
    return this.nets[wire] === NO_NET ? (this.nets[wire] = this.result.addNet()) : this.nets[wire];
  }

  private optionalNet(net: Net | undefined): Net | undefined {
    return net === undefined ? undefined : this.netOf(net);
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

  private addGate(gate: number): void {
    const { whole, result } = this;
    const kind: GateKind = whole.gateKinds.get(gate);
    const scope = this.scopeOf(whole.gateScopes.get(gate));
    const output = this.netOf(whole.gateOutputs.get(gate));
    const inputs = whole.inputsOf(gate).map((net) => this.netOf(net));
    const delay = whole.gateDelays.get(gate) === UNSTATED ? undefined : whole.delays[whole.gateDelays.get(gate)];
    const detail = whole.gateDetails.get(gate);
    const strengths = whole.gateStrengths.get(gate);
    if (kind === GateKind.Udp) result.addUdp(scope, whole.udpTables[detail], output, inputs, delay, strengths);
    else if (kind === GateKind.Storage) {
      const { triggers, branches, initial } = whole.storages[detail];
      result.addStorage(scope, output, {
        triggers: triggers.map(({ net, edge }) => ({ net: this.netOf(net), edge })),
        branches: branches.map((branch) => ({
          ...branch,
          condition: this.optionalNet(branch.condition),
          data: this.optionalNet(branch.data),
        })),
        initial,
      });
    } else result.gateDetails.set(result.addGate(scope, kind, output, inputs, delay, strengths), detail);
  }

  private addTiming(): void {
    const { whole, result } = this;
    const isOwn = ({ scope }: { scope: Scope }): boolean => this.cut.assignment.partOfScope[scope] === this.part;
    const moved = <Item extends Terminal | Condition>(item: Item): Item => ({ ...item, net: this.netOf(item.net) });
    const event = (one: CheckEvent): CheckEvent => ({
      ...moved(one),
      condition: one.condition && moved(one.condition),
    });
    for (const path of whole.paths.filter(isOwn)) {
      const condition = path.condition && moved(path.condition);
      result.paths.push({
        ...path,
        scope: this.scopeOf(path.scope),
        from: moved(path.from),
        to: moved(path.to),
        condition,
      });
    }
    for (const check of whole.checks.filter(isOwn)) {
      result.checks.push({
        ...check,
        scope: this.scopeOf(check.scope),
        clock: event(check.clock),
        data: check.data && event(check.data),
        notifier: this.optionalNet(check.notifier),
      });
    }
    for (const { scope, source, delayed } of whole.delayedSignals.filter(isOwn)) {
      result.delayedSignals.push({
        scope: this.scopeOf(scope),
        source: this.netOf(source),
        delayed: this.netOf(delayed),
      });
    }
  }

  private addSharedConstants(): void {
    const { constants, assignment } = this.cut;
    constants.forEach((gate, wire) => {
      if (gate >= 0 && this.nets[wire] !== NO_NET && assignment.partOfGate[gate] !== this.part) this.addGate(gate);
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
