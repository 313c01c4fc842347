import {
  type Delay,
  type DelayedSignal,
  delayOf,
  delaysFitCell,
  expandTransitions,
  type GateCircuit,
  type ModulePath,
  type Net,
  NO_CELL,
  NO_NET,
  type Pin,
  type Timing,
  type TransitionDelays,
  ZERO_DELAY,
} from '../../../netlist/gates';
import { type Node, NONE, Op } from '../design';
import { CommonTable } from '../truth-tables';
import type { Draft } from './draft';

export interface LoweredTiming extends Timing {
  /** How much later each net must reach the logic of its cell. */
  readonly lateSignals: ReadonlyMap<Net, Delay>;
}

/** Connects the two sides of every pin: directly, or through its wire delay, module paths and delayed signal. */
export class PinLowering {
  /** Where a pin's inner net is not what an observer at the pin sees: the net that is. */
  private readonly observed = new Map<Net, Net>();
  /** The outer nets made for unconnected pins and for ports, by pin. */
  private readonly outerNets = new Map<number, Net>();
  private readonly pathsTo = new Map<Net, ModulePath[]>();
  private readonly lateSignals: Map<Net, Delay>;

  constructor(
    private readonly circuit: GateCircuit,
    private readonly draft: Draft,
    timing: LoweredTiming,
    delayedSignals: readonly DelayedSignal[],
  ) {
    this.groupPaths(timing.paths);
    this.lateSignals = new Map(timing.lateSignals);
    this.addDelayedSignals(delayedSignals);

    const driving: Pin[] = [];
    for (let id = 0; id < circuit.pinInnerNets.length; id++) {
      const inner = circuit.pinInnerNets.get(id);
      const outer = circuit.pinOuterNets.get(id);
      if (this.wireDelayOf(id) || this.pathsTo.has(inner) || this.lateSignals.has(inner)) {
        const pin = circuit.pin(id);
        if (outer === NO_NET) this.outerNets.set(id, draft.addNet());
        if (pin.direction === 'input') this.addInput(pin);
        else driving.push(pin);
      } else if (outer !== NO_NET) draft.join(inner, outer);
    }
    // Paths start at the inputs as they are observed, so these come last.
    for (const pin of driving) {
      draft.owner = pin.scope;
      if (pin.direction === 'output') this.addOutput(pin);
      else this.addInout(pin);
    }
  }

  /** The net by which a port meets the outside. */
  portNet({ id, net }: Pin): Net {
    return this.outerNets.get(id) ?? net;
  }

  observedNet(net: Net): Net {
    return this.observed.get(net) ?? net;
  }

  private groupPaths(all: readonly ModulePath[]): void {
    for (const path of all) {
      const paths = this.pathsTo.get(path.to.net);
      if (paths) paths.push(path);
      else this.pathsTo.set(path.to.net, [path]);
    }
    for (const [net, paths] of this.pathsTo) {
      if (paths.every(({ delays }) => delays.every((delay) => delay <= 0))) this.pathsTo.delete(net);
    }
  }

  /** Drives the delayed nets that cells declare. What stays in `lateSignals` is delayed at its pin instead. */
  private addDelayedSignals(signals: readonly DelayedSignal[]): void {
    const { draft, lateSignals } = this;
    const driven = new Set<Net>();
    for (const { scope, source, delayed } of signals) {
      draft.owner = ~scope;
      if (driven.has(delayed)) continue;
      driven.add(delayed);
      draft.addTable(CommonTable.Copy, delayed, [source], lateSignals.get(source) ?? ZERO_DELAY);
    }
    for (const { source } of signals) lateSignals.delete(source);
  }

  private addInput(pin: Pin): void {
    const { draft } = this;
    draft.owner = pin.scope;
    const late = this.lateSignals.get(pin.net);
    const arrived = late ? draft.addNet() : pin.net;
    const wireDelay = this.wireDelayOf(pin.id);
    const outer = this.outerNet(pin);
    if (!wireDelay) draft.join(arrived, outer);
    else if (this.circuit.cells.at(pin.scope) === NO_CELL || !delaysFitCell(wireDelay))
      this.addWire(arrived, outer, wireDelay);
    else {
      const [rise, fall = rise] = wireDelay.map(notNegative);
      draft.addNode(Op.Lag, draft.lagOf(rise, fall), arrived, [outer]);
    }
    if (!late) return;
    draft.owner = ~pin.scope;
    draft.addTable(CommonTable.Copy, pin.net, [arrived], late);
    this.observed.set(pin.net, arrived);
  }

  private addOutput(pin: Pin): void {
    const outer = this.outerNet(pin);
    const wireDelay = this.wireDelayOf(pin.id);
    const leaving = wireDelay ? this.draft.addNet() : outer;
    if (!this.addPaths(leaving, pin.net, pin)) this.draft.join(leaving, pin.net);
    if (wireDelay) this.addWire(outer, leaving, wireDelay);
    this.observed.set(pin.net, leaving);
  }

  /** The cell's drivers reach the outside through its paths, and its readers see the outside through the wire. */
  private addInout(pin: Pin): void {
    const { draft } = this;
    const [outer, driven] = [this.outerNet(pin), draft.addNet()];
    const wireDelay = this.wireDelayOf(pin.id);
    const keep = wireDelay ? this.addWire(pin.net, outer, wireDelay) : draft.addNode(Op.Resolve, 0, pin.net, [outer]);
    draft.diversions.push({ net: pin.net, instead: driven, keep, outer });
    if (!this.addPaths(outer, driven, pin)) draft.addNode(Op.Resolve, 0, outer, [driven]);
  }

  private addWire(output: Net, input: Net, delays: TransitionDelays): Node {
    const [rise, fall] = delays.map(notNegative);
    if (delays.length <= 2) return this.draft.addTable(CommonTable.Copy, output, [input], delayOf(rise, fall));
    return this.draft.addDelay(output, input, expandTransitions(delays).map(notNegative));
  }

  /** Returns whether any paths end at the pin. */
  private addPaths(output: Net, input: Net, pin: Pin): boolean {
    const paths = this.pathsTo.get(pin.net);
    if (!paths) return false;
    const inputs = [input];
    const slotOf = (net: Net): number => (inputs.includes(net, 1) ? inputs.indexOf(net, 1) : inputs.push(net) - 1);
    const arcs = paths.map(({ from, edge, condition, ifNone = false, delays }) => ({
      sourceSlot: slotOf(this.observedNet(from.net)),
      edge,
      conditionSlot: condition ? slotOf(condition.net) : NONE,
      ifNone,
      delays: expandTransitions(delays).map(notNegative),
    }));
    // A change that no path covers has no delay.
    this.draft.addPaths(output, inputs, arcs, 0);
    return true;
  }

  private outerNet({ id, outer }: Pin): Net {
    return this.outerNets.get(id) ?? outer;
  }

  private wireDelayOf(pin: number): TransitionDelays | undefined {
    const delays = this.circuit.wireDelays.get(pin);
    return delays?.some((delay) => delay > 0) ? delays : undefined;
  }
}

/** Extracted delays can be negative, but no effect can come before its cause. */
const notNegative = (delay: number): number => Math.max(delay, 0);
