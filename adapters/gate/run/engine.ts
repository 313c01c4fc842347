import {
  type ChangeSink,
  type Engine,
  type Host,
  type Instant,
  Logic,
  MAX_DELTAS,
  SimulationError,
  type Ticks,
} from '../../../backplane/contract';
import { type BlockDesign, fullNameOf } from '../cell-design';
import { CellRun } from '../cells';
import { tapWatched } from '../cells/taps';
import { Clocking, Governor, type Strategy } from '../compiled';
import { listNames, NO_NODE, type Node, nodesOf, Op } from '../design';
import { fromDrive, logicOf, type Signal, toDrive } from '../signal';
import { UdpLogic } from '../udp';
import { checkedNodes, TimingChecks } from './checks';
import { layOut } from './layout';
import { Network, type Sampler } from './network';
import { PathDelay } from './paths';
import { Settler } from './settler';
import { buildBanks, UdpState } from './storage';
import { explainUnknowns } from './unknowns';

/** Runs a gate design. docs/reference/gate.md states the order of things within an instant. */
export class GateEngine implements Engine {
  private readonly design: BlockDesign;
  private readonly network: Network;
  private readonly cells?: CellRun;
  private readonly next: Instant = { tick: 0, delta: 0 };
  private readonly settler: Settler;
  private readonly checks: TimingChecks;
  private readonly clocking: Clocking;
  private readonly samplers: Sampler[];
  private readonly inputNodes: Int32Array;
  private isFirstInstant = true;

  // By signal: the ports, then the watched nodes.
  private readonly signalNodes: Int32Array;
  private readonly sendsStrength: Uint8Array;
  private readonly lastSent: Uint8Array;
  private readonly wasKnown: Uint8Array;

  constructor(
    untapped: BlockDesign,
    private readonly host: Host,
    private readonly output: ChangeSink,
    strategy?: Strategy,
  ) {
    const { design, nodes: watched } = tapWatched(untapped, host.watchedNodes);
    const { ports } = (this.design = design);
    const signals = [...ports.map((port) => port.output), ...watched];
    this.sendsStrength = new Uint8Array(signals.length);
    for (const port of host.sharedPorts) this.sendsStrength[port] = 1;
    this.lastSent = new Uint8Array(signals.length).fill(Logic.X);
    this.wasKnown = new Uint8Array(signals.length);

    const silent = ports.filter((port, index) => port.output !== NO_NODE && !this.sendsStrength[index]);
    const exists = (node: Node): boolean => node !== NO_NODE;
    const observed = [...signals.filter(exists), ...checkedNodes(design)];
    const layout = layOut(
      design,
      observed.concat(nodesOf(design, Op.CellChecks)),
      silent.map(({ input }) => input).filter(exists),
    );
    const placeOf = (node: Node): Node => (exists(node) ? layout.places[node] : NO_NODE);
    this.signalNodes = Int32Array.from(signals, placeOf);
    this.inputNodes = Int32Array.from(ports, ({ input }) => placeOf(input));

    const network = (this.network = new Network(design, layout));
    const seen = observed.map(placeOf);
    if (design.closed.shapes.length > 0) this.cells = new CellRun(design, layout, seen, host);
    const imports = [...(this.cells?.imports ?? [])];
    const udps = design.udps.map((table) => UdpLogic.of(table));
    const paths = new Map<Node, PathDelay>();
    this.checks = new TimingChecks(design, network, host);
    const banks = buildBanks(network, design.shapes);
    const upset = new Set(design.violatedGoesToX ? design.cells.flatMap(({ storage }) => storage.map(placeOf)) : []);
    strategy ??= new Governor(layout.ops.length);
    this.clocking = new Clocking(design, network, banks, seen.concat(imports), upset, strategy);
    this.samplers = [...banks, ...this.checks.samplers];
    for (let node = layout.immediateCount; node < layout.ops.length; node++) {
      const detail = layout.details[node];
      if (layout.ops[node] === Op.SequentialUdp) this.samplers.push(new UdpState(network, node, udps[detail]));
      if (layout.ops[node] === Op.Path) paths.set(node, new PathDelay(network, node, design.pathSets[detail].arcs));
    }
    for (const path of paths.values()) this.samplers.push(path);
    network.connect(
      this.samplers,
      [...this.signalNodes, ...imports].map((node) => (exists(node) ? [node] : [])),
    );
    this.settler = new Settler(network, udps, paths);
    this.setInitialValues();
  }

  nextEvent(into: Instant): void {
    this.network.nextEvent(into);
    this.clocking.lowerToNextEvent(into);
    this.cells?.lowerToNextEvent(into);
  }

  runAlone(tick: Ticks): number {
    const { cells, next } = this;
    if (!cells) return 0;
    this.network.nextEvent(next);
    this.clocking.lowerToNextEvent(next);
    return cells.runAlone(Math.min(tick, next.tick));
  }

  open(tick: Ticks, delta: number): void {
    this.network.open(tick, delta);
    this.settler.openInstant();
    this.cells?.open(tick, delta);
  }

  setInput(port: number, value: number): void {
    const node = this.inputNodes[port];
    if (node !== NO_NODE) this.network.commit(node, fromDrive(value | 0));
  }

  settle(): void {
    this.settler.settle();
    if (this.cells) this.settleWithCells(this.cells);
    const { changedSignals, values, tick, delta } = this.network;
    for (let index = 0; index < changedSignals.count; index++) {
      const signal = changedSignals.listeners[index];
      if (signal >= this.signalNodes.length) continue;
      const settled = values[this.signalNodes[signal]];
      const value = this.sendsStrength[signal] ? toDrive(settled) : logicOf(settled);
      if (value === this.lastSent[signal]) continue;
      this.lastSent[signal] = value;
      if (logicOf(value) < Logic.X) this.wasKnown[signal] = 1;
      this.output(tick, delta, signal, value, 0);
    }
    changedSignals.clear();
  }

  complete(): void {
    const { network, samplers } = this;
    const { wokenSamplers } = network;
    if (this.settler.restless.size > 0) this.failOnLoop();
    network.evaluateDelayedGates();
    if (this.isFirstInstant) for (const sampler of samplers) sampler.start();
    else for (let index = 0; index < wokenSamplers.count; index++) samplers[wokenSamplers.listeners[index]].sample();
    wokenSamplers.clear();
    if (this.isFirstInstant) this.cells?.start();
    this.cells?.complete();
    this.isFirstInstant = false;
    this.clocking.complete();
    this.checks.reportFailures();
    if (network.delta >= MAX_DELTAS && (network.nextDelta.length > 0 || this.cells?.hasNextDelta)) this.failOnDeltas();
  }

  prepareToSave(): void {
    this.clocking.returnToEvents();
  }

  finish(): void {
    const { design, lastSent, wasKnown } = this;
    this.checks.reportSlacks();
    this.cells?.reportSlacks();
    const unknown = design.ports
      .filter(
        ({ output, isCut }, port) =>
          output !== NO_NODE && !isCut && !wasKnown[port] && logicOf(lastSent[port]) === Logic.X,
      )
      .map(({ output }) => output);
    if (unknown.length === 0 || this.isFirstInstant) return;
    this.clocking.returnToEvents();
    this.cells?.showValues(this.network.values);
    this.host.warn(explainUnknowns(design, this.network, unknown));
  }

  /** The signals after the block's own are the nodes that its cells read. */
  private settleWithCells(cells: CellRun): void {
    const { network } = this;
    const { changedSignals, values } = network;
    for (;;) {
      for (let index = 0; index < changedSignals.count; index++) {
        const imported = changedSignals.listeners[index] - this.signalNodes.length;
        if (imported >= 0) cells.setImport(imported, values[cells.imports[imported]]);
      }
      if (!cells.settle(network)) return;
      this.settler.settle();
    }
  }

  private setInitialValues(): void {
    const { network } = this;
    for (let node = network.layout.immediateCount; node < network.values.length; node++) {
      network.commit(node, (network.projected[node] = this.initialValue(node)));
    }
  }

  private initialValue(node: Node): Signal {
    const { design } = this;
    const { ops, details } = this.network.layout;
    switch (ops[node]) {
      case Op.Constant:
        return details[node];
      case Op.Floating:
        return Logic.Z;
      case Op.Storage:
        return design.shapes[details[node]].initial;
      case Op.SequentialUdp:
        return design.udps[details[node]].initial ?? design.initial;
      default:
        return Logic.X;
    }
  }

  private failOnLoop(): never {
    const nets = this.listNets([...this.settler.restless.values()].flat());
    const message = `a loop of gates without delay oscillates${nets}; give one of its gates a delay`;
    throw new SimulationError(message, this.network.tick);
  }

  private failOnDeltas(): never {
    const changing = this.network.nextDelta.view().filter((_, index) => index % 2 === 0);
    const nets = this.listNets([...changing, ...(this.cells?.changing ?? [])]);
    const message = `a loop through latches or flip-flops without delay oscillates${nets}: it has not settled after ${MAX_DELTAS} deltas`;
    throw new SimulationError(message, this.network.tick);
  }

  private listNets(nodes: readonly Node[]): string {
    const { origins } = this.network.layout;
    const names = [...new Set(nodes.flatMap((node) => fullNameOf(this.design, origins[node]) ?? []))].sort();
    return names.length > 0 ? ` on ${listNames(names)}` : '';
  }
}
