import { type ElementGraph, Logic } from '../../backplane/contract';
import { cyclesOf, stronglyConnected } from '../../base/strong-components';
import { type Switches, SwitchField } from './switches';

const NONE = -1;
/** A longer chain of inverters is taken for a ring. */
const MOST_INVERTERS = 32;
/** A stage with more gates is no part of a flip-flop. */
const MOST_GATES = 12;

/** A channel-connected component. */
export interface Stage {
  readonly nodes: readonly number[];
  /** Where each of its switches starts in the records. */
  readonly switches: number[];
  /** The nodes that gate them, supplies aside. */
  readonly gates: Set<number>;
  /** The stages of those nodes. */
  readonly drivers: Stage[];
  /** The stages with which it forms short loops, as a latch does, itself included. */
  loop?: readonly Stage[];
  /** Something other than its switches and the supplies may drive it. */
  isExposed: boolean;
  /** It cannot be parted from some other stage or input. */
  isTied: boolean;
}

/** A circuit of transistors as stages that gate one another. */
export class StageGraph {
  readonly loops: (readonly Stage[])[] = [];
  /** By node: 0 or 1 for a supply, else NONE. */
  readonly levels: Int8Array;
  /** By node; a source has none. */
  readonly stageOf: (Stage | undefined)[];
  private readonly readers: Stage[][];
  private readonly inputPins: ReadonlySet<number>;
  private readonly outputPins: ReadonlySet<number>;
  private readonly chains = new Map<number, readonly number[]>();

  constructor(
    { costs, ties }: ElementGraph,
    readonly switches: Switches,
  ) {
    this.inputPins = new Set(switches.inputPins);
    this.outputPins = new Set(switches.outputPins);
    this.levels = new Int8Array(costs.length).fill(NONE);
    for (const node of switches.lows) this.levels[node] = Logic.Zero;
    for (const node of switches.highs) this.levels[node] = Logic.One;
    this.readers = Array.from(costs, () => []);
    this.stageOf = Array.from(costs, () => undefined);
    const stages = this.findStages();
    this.connect(stages);
    for (const node of switches.exposed) if (this.stageOf[node]) this.stageOf[node].isExposed = true;
    ties.forEach((node, end) => {
      const stage = this.stageOf[node];
      if (stage && stage !== this.stageOf[ties[end ^ 1]]) stage.isTied = true;
    });
    this.findLoops(stages, (from, to) => from.drivers.includes(to));
    this.findLoops(stages, (from, to) => from.drivers.some((third) => !third.loop && third.drivers.includes(to)));
  }

  /** Whether a node is a port of the block, or gates a stage that is not among these. */
  isReadBeyond(node: number, stages: ReadonlySet<Stage>): boolean {
    return this.outputPins.has(node) || this.readers[node].some((reader) => !stages.has(reader));
  }

  /** Whether a node can come to a part through a port. A timed source would run in a barrier's stretched time. */
  canBePin(node: number): boolean {
    return this.stageOf[node] !== undefined || this.inputPins.has(node);
  }

  /** A node, the node of which it is the inverse, and so on. */
  chainOf(node: number): readonly number[] {
    let chain = this.chains.get(node);
    if (!chain) {
      const found = [node];
      for (let input = this.inverseOf(node); input !== NONE && found.length <= MOST_INVERTERS;) {
        found.push(input);
        input = this.inverseOf(input);
      }
      this.chains.set(node, (chain = found.length > MOST_INVERTERS ? [node] : found));
    }
    return chain;
  }

  /** The input of the plain inverter that drives a node, or NONE. */
  private inverseOf(node: number): number {
    const stage = this.stageOf[node];
    if (!stage || stage.loop || stage.isExposed || stage.isTied) return NONE;
    if (stage.nodes.length !== 1 || stage.gates.size !== 1) return NONE;
    const { records } = this.switches;
    const [input] = stage.gates;
    const rails = stage.switches.map((at) => {
      const rail = this.levels[records[at + SwitchField.One] + records[at + SwitchField.Other] - node];
      return records[at + SwitchField.Gate] === input && rail === 1 - records[at + SwitchField.OnAt] ? rail : NONE;
    });
    const isInverter = rails.includes(Logic.Zero) && rails.includes(Logic.One) && !rails.includes(NONE);
    return isInverter && this.canBePin(input) ? input : NONE;
  }

  private findStages(): Stage[] {
    const { records, inputs } = this.switches;
    const isSource = this.levels.map((level) => Number(level !== NONE));
    for (const node of inputs) isSource[node] = 1;
    const neighbours = Array.from(isSource, (): number[] => []);
    for (let at = 0; at < records.length; at += SwitchField.Count) {
      const [one, other] = [records[at + SwitchField.One], records[at + SwitchField.Other]];
      if (isSource[one] || isSource[other]) continue;
      neighbours[one].push(other);
      neighbours[other].push(one);
    }
    return stronglyConnected(neighbours)
      .filter(([first]) => !isSource[first])
      .map((nodes) => {
        const stage: Stage = { nodes, switches: [], gates: new Set(), drivers: [], isExposed: false, isTied: false };
        for (const node of nodes) this.stageOf[node] = stage;
        return stage;
      });
  }

  private connect(stages: readonly Stage[]): void {
    const { stageOf, levels } = this;
    const { records } = this.switches;
    const isInput = (node: number): boolean => !stageOf[node] && levels[node] === NONE;
    for (let at = 0; at < records.length; at += SwitchField.Count) {
      const [one, other] = [records[at + SwitchField.One], records[at + SwitchField.Other]];
      const stage = stageOf[one] ?? stageOf[other];
      if (!stage) continue;
      stage.switches.push(at);
      stage.isExposed ||= isInput(one) || isInput(other);
      if (levels[records[at + SwitchField.Gate]] === NONE) stage.gates.add(records[at + SwitchField.Gate]);
    }
    for (const stage of stages) {
      for (const gate of stage.gates) {
        this.readers[gate].push(stage);
        const driver = stageOf[gate];
        if (driver && driver !== stage && stage.gates.size <= MOST_GATES) stage.drivers.push(driver);
      }
    }
  }

  /** Groups the stages that are in no loop yet, by the links that `leadsBack` from their ends to their starts. */
  private findLoops(stages: readonly Stage[], leadsBack: (from: Stage, to: Stage) => boolean): void {
    const isOnLoop = (from: Stage, to: Stage): boolean => !from.loop && !to.loop && leadsBack(from, to);
    const members = stages.filter((to) => to.drivers.some((from) => isOnLoop(from, to)));
    const numbers = new Map(members.map((stage, number) => [stage, number]));
    const links = members.map((to) =>
      to.drivers.flatMap((from) => (isOnLoop(from, to) ? (numbers.get(from) ?? []) : [])),
    );
    for (const cycle of cyclesOf(links)) {
      const loop = cycle.map((number) => members[number]);
      for (const stage of loop) stage.loop = loop;
      this.loops.push(loop);
    }
  }
}
