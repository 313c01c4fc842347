import { GateKind, type Net, type Scope, UNSTATED } from './elements';
import type { FlatCircuit } from './flat-circuit';
import type { CheckEvent, Condition, DelayedSignal, ModulePath, Terminal, TimingCheck } from './timing';

/** Copies things from one circuit into another, given where the nets and instances of the one lie in the other. */
export class Copier {
  constructor(
    private readonly source: FlatCircuit,
    private readonly target: FlatCircuit,
    private readonly netOf: (net: Net) => Net,
    private readonly scopeOf: (scope: Scope) => Scope,
  ) {}

  addGate(gate: number): void {
    const { source, target, netOf } = this;
    const kind: GateKind = source.gateKinds.get(gate);
    const scope = this.scopeOf(source.gateScopes.get(gate));
    const output = netOf(source.gateOutputs.get(gate));
    const inputs = source.inputsOf(gate).map((net) => netOf(net));
    const delay = source.gateDelays.get(gate) === UNSTATED ? undefined : source.delays[source.gateDelays.get(gate)];
    const detail = source.gateDetails.get(gate);
    const strengths = source.gateStrengths.get(gate);
    if (kind === GateKind.Udp) target.addUdp(scope, source.udpTables[detail], output, inputs, delay, strengths);
    else if (kind === GateKind.Storage) {
      const { triggers, branches, initial } = source.storages[detail];
      target.addStorage(scope, output, {
        triggers: triggers.map(({ net, edge }) => ({ net: netOf(net), edge })),
        branches: branches.map((branch) => ({
          ...branch,
          condition: this.optionalNet(branch.condition),
          data: this.optionalNet(branch.data),
        })),
        initial,
      });
    } else target.gateDetails.set(target.addGate(scope, kind, output, inputs, delay, strengths), detail);
  }

  addPath(path: ModulePath): void {
    const condition = path.condition && this.moved(path.condition);
    const scope = this.scopeOf(path.scope);
    this.target.paths.push({ ...path, scope, from: this.moved(path.from), to: this.moved(path.to), condition });
  }

  addCheck(check: TimingCheck): void {
    this.target.checks.push({
      ...check,
      scope: this.scopeOf(check.scope),
      clock: this.movedEvent(check.clock),
      data: check.data && this.movedEvent(check.data),
      notifier: this.optionalNet(check.notifier),
    });
  }

  addDelayedSignal({ scope, source, delayed }: DelayedSignal): void {
    const { netOf } = this;
    this.target.delayedSignals.push({ scope: this.scopeOf(scope), source: netOf(source), delayed: netOf(delayed) });
  }

  private optionalNet(net: Net | undefined): Net | undefined {
    return net === undefined ? undefined : this.netOf(net);
  }

  private moved<Item extends Terminal | Condition>(item: Item): Item {
    return { ...item, net: this.netOf(item.net) };
  }

  private movedEvent(event: CheckEvent): CheckEvent {
    return { ...this.moved(event), condition: event.condition && this.moved(event.condition) };
  }
}
