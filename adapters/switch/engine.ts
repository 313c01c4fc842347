import {
  type ChangeSink,
  type Drive,
  Lean,
  type Engine,
  type Host,
  type Instant,
  Logic,
  stateless,
  type Ticks,
} from '../../backplane/contract';
import { isStrong } from './cluster';
import { Evaluator } from './evaluator';
import { NO_EVENT } from './event-queue';
import { findInitialValues, findPresetNodes } from './initial-state';
import { makeRows, Role, type Rows, type SwitchDesign } from './network';
import { SourcePlayer } from './timed-sources';
import { WorkList } from './work-list';

/** Joins the nodes of a block to its ports and probes. Every effect follows its cause by a tick or more. */
export class SwitchEngine implements Engine {
  private readonly evaluator: Evaluator;
  private readonly player: SourcePlayer;
  /** For each node, the signals that show its value. A shared port shows the block's own drive instead. */
  private readonly signals: Rows;
  private readonly sharedPorts: readonly number[];
  /** The node of each port that takes input, else -1. */
  private readonly listeningNodes: Int32Array;
  /** Inputs wait here until the instant completes, so that only their last values count. */
  private readonly givenDrives: Uint8Array;
  private readonly givenSwings: Float64Array;
  private readonly givenNodes: WorkList;
  /** By signal, as in SwitchPort. */
  private readonly isCut: Uint8Array;
  private readonly shownValues: Uint8Array;
  /** When to show the value of every node: at the start, and again once preset nodes have had their effect. */
  private showAllAt: Ticks = 0;
  private tick: Ticks = 0;
  private delta = 0;

  constructor(
    private readonly design: SwitchDesign,
    { sharedPorts, watchedNodes }: Pick<Host, 'sharedPorts' | 'watchedNodes'>,
    private readonly output: ChangeSink,
  ) {
    const { network, components, ports, namedNodes } = design;
    const nodeCount = network.roles.length;
    const shared = new Set(sharedPorts);
    const sharedNodes = sharedPorts.map((port) => ports[port].node);
    this.evaluator = new Evaluator(network, components, sharedNodes);
    this.player = new SourcePlayer(network.timedSources);
    this.sharedPorts = sharedPorts;
    this.signals = makeRows(nodeCount, (add) => {
      ports.forEach(({ node, isInput }, port) => isInput || shared.has(port) || add(node, port));
      watchedNodes.forEach((named, watched) => add(namedNodes[named], ports.length + watched));
    });
    this.listeningNodes = Int32Array.from(ports, ({ node, isInput }, port) =>
      isInput || (shared.has(port) && network.roles[node] === Role.Storage) ? node : -1,
    );
    this.givenDrives = new Uint8Array(nodeCount);
    this.givenSwings = new Float64Array(nodeCount);
    this.isCut = new Uint8Array(ports.length + watchedNodes.length).map((_, signal) =>
      Number(ports[signal]?.isCut === true),
    );
    this.givenNodes = new WorkList(nodeCount);
    this.shownValues = new Uint8Array(nodeCount).fill(Logic.X);
    // Like any signal, what the others put on a shared net is x until it is first given.
    for (const port of sharedPorts) this.setInput(port, Logic.X);
  }

  nextEvent(into: Instant): void {
    into.tick = Math.min(this.evaluator.queue.firstTime, this.player.nextTick, this.showAllAt);
    into.delta = 0;
  }

  open(tick: Ticks, delta: number): void {
    const { evaluator } = this;
    const { queue, comingValues, comingSwings, states } = evaluator;
    const nodeCount = states.values.length;
    this.tick = tick;
    this.delta = delta;
    evaluator.open(tick);
    if (tick === this.showAllAt) this.showAll();
    if (this.player.nextTick === tick) this.player.play(this.give);
    for (let slot = queue.takeDue(); slot !== NO_EVENT; slot = queue.takeDue()) {
      const value = comingValues[slot];
      if (slot < nodeCount) {
        evaluator.setValue(slot, value, comingSwings[slot]);
        this.show(slot, value, comingSwings[slot]);
      } else {
        evaluator.ownDrives[slot - nodeCount] = value;
        this.output(tick, delta, this.sharedPorts[slot - nodeCount], value, 0);
      }
    }
  }

  setInput(port: number, value: Drive, slope = 0): void {
    if (this.isCut[port]) this.givenSwings[this.listeningNodes[port]] = slope;
    // A drive that may be floating is a plain x here.
    if (this.listeningNodes[port] >= 0) this.give(this.listeningNodes[port], value & ~(Lean.ZeroOrZ | Lean.OneOrZ));
  }

  settle(): void {
    const { givenNodes, givenDrives } = this;
    for (let position = 0; position < givenNodes.count; position++) {
      const node = givenNodes.items[position];
      this.show(node, isStrong(givenDrives[node]) ? givenDrives[node] : this.evaluator.states.values[node]);
    }
  }

  complete(): void {
    const { givenNodes, evaluator } = this;
    for (let position = 0; position < givenNodes.count; position++) {
      const node = givenNodes.items[position];
      evaluator.setOutside(node, this.givenDrives[node], this.givenSwings[node]);
    }
    givenNodes.clear();
    if (evaluator.states.instant === 1) this.applyPresets();
    evaluator.evaluate();
  }

  private readonly give = stateless((node: number, drive: Drive): void => {
    this.givenDrives[node] = drive;
    this.givenNodes.add(node);
  });

  private applyPresets(): void {
    const presetNodes = findPresetNodes(this.design.network);
    if (presetNodes.length === 0) return;
    const { outside } = this.evaluator.states;
    findInitialValues(this.design, presetNodes, outside).forEach((value, node) => {
      if (!isStrong(outside[node])) this.evaluator.setValue(node, value, 0);
    });
    this.showAllAt = 1;
  }

  private showAll(): void {
    this.evaluator.states.values.forEach((value, node) => this.show(node, value));
    this.showAllAt = Infinity;
  }

  private show(node: number, value: Logic, swingTicks = 0): void {
    const { start, items } = this.signals;
    if (start[node] === start[node + 1] || this.shownValues[node] === value) return;
    this.shownValues[node] = value;
    for (let entry = start[node]; entry < start[node + 1]; entry++)
      this.output(this.tick, this.delta, items[entry], value, this.isCut[items[entry]] ? swingTicks : 0);
  }
}
