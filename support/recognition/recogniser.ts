import { candidatesAround } from './candidates';
import { type Cell, nodeOfPin } from './cell';
import { type PinRoles, proveFlipFlop } from './proof';
import type { Stage, StageGraph } from './stage-graph';
import { SwitchField } from './switches';

/** These bound the time that a proof takes. */
const MOST_PINS = 7;
const MOST_SWITCHES = 96;

/** A signal that a flip-flop reads, as it is or through inverters. */
export interface Pin {
  node: number;
  /** The outputs of those inverters. */
  readonly followers: number[];
}

export interface FlipFlop {
  readonly stages: Set<Stage>;
  readonly pins: readonly Pin[];
  readonly clock: Pin;
  isRising: boolean;
  readonly asynchronous: readonly Pin[];
}

/** Finds the flip-flops of a circuit by their behaviour. Equal cells share one proof. */
export class Recogniser {
  private readonly proofs = new Map<string, PinRoles | undefined>();

  constructor(private readonly graph: StageGraph) {}

  flipFlopAt(slave: readonly Stage[]): FlipFlop | undefined {
    for (const stages of candidatesAround(slave, this.graph)) {
      const pins = this.pinsOf(stages);
      const roles = pins && this.prove(this.cellOf(stages, pins));
      if (!roles) continue;
      const asynchronous = roles.asynchronous.map((pin) => pins[pin]);
      return { stages: new Set(stages), pins, clock: pins[roles.clock], isRising: roles.isRising, asynchronous };
    }
    return undefined;
  }

  private prove(cell: Cell): PinRoles | undefined {
    const shape = `${cell.pinCount} ${cell.outputs.join()} ${cell.records.join()}`;
    if (!this.proofs.has(shape)) this.proofs.set(shape, proveFlipFlop(cell));
    return this.proofs.get(shape);
  }

  /** Gates that follow one signal through inverters are one pin, at the node where their ways part. */
  private pinsOf(stages: ReadonlySet<Stage>): Pin[] | undefined {
    const { graph } = this;
    const isInner = (node: number): boolean => stages.has(graph.stageOf[node]!);
    const chainsOfRoot = new Map<number, (readonly number[])[]>();
    let switchCount = 0;
    for (const { gates, switches, isExposed } of stages) {
      if (isExposed || (switchCount += switches.length) > MOST_SWITCHES) return undefined;
      for (const gate of gates) {
        if (isInner(gate)) continue;
        const chain = graph.chainOf(gate);
        chainsOfRoot.set(chain.at(-1)!, [...(chainsOfRoot.get(chain.at(-1)!) ?? []), chain]);
      }
    }
    if (chainsOfRoot.size > MOST_PINS) return undefined;
    const pins = [...chainsOfRoot.values()].map((chains): Pin => {
      const node = chains[0].find((fork) => chains.every((chain) => chain.includes(fork)))!;
      return { node, followers: [...new Set(chains.flatMap((chain) => chain.slice(0, chain.indexOf(node))))] };
    });
    const isSound = ({ node, followers }: Pin): boolean => graph.canBePin(node) && ![node, ...followers].some(isInner);
    return pins.every(isSound) ? pins : undefined;
  }

  private cellOf(stages: ReadonlySet<Stage>, pins: readonly Pin[]): Cell {
    const { graph } = this;
    const numbers = new Map<number, number>();
    pins.forEach(({ node, followers }, pin) => {
      for (const each of [node, ...followers])
        numbers.set(each, nodeOfPin(pin) + (graph.chainOf(each).indexOf(node) % 2));
    });
    let nodeCount = nodeOfPin(pins.length);
    const outputs: number[] = [];
    const numberOf = (node: number): number => {
      if (graph.levels[node] >= 0) return graph.levels[node];
      if (!numbers.has(node)) {
        if (graph.isReadBeyond(node, stages)) outputs.push(nodeCount);
        numbers.set(node, nodeCount++);
      }
      return numbers.get(node)!;
    };
    const records: number[] = [];
    const all = graph.switches.records;
    for (const { switches } of stages) {
      for (const at of switches) {
        records.push(numberOf(all[at + SwitchField.Gate]), all[at + SwitchField.OnAt]);
        records.push(numberOf(all[at + SwitchField.One]), numberOf(all[at + SwitchField.Other]));
      }
    }
    return { pinCount: pins.length, nodeCount, records, outputs };
  }
}
