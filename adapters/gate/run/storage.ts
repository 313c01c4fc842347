import { Logic, stateless, type Ticks } from '../../../backplane/contract';
import { Edge, transition } from '../../../netlist/gates';
import { delaysOf, inputsOf, isImmediate, type Node, nodesOf, NONE, Op, type StorageShape } from '../design';
import { Bits, logicOf } from '../signal';
import { packInputs, type UdpLogic } from '../udp';
import type { Network, Sampler } from './network';

export function isEdge(edge: Edge, from: Logic, to: Logic): boolean {
  return (edge & transition(from as number, to as number)) !== 0;
}

/** One bank for each set of like flip-flops on the same triggers, and one for each latch. */
export function buildBanks(network: Network, shapes: readonly StorageShape[]): Bank[] {
  const { layout } = network;
  const banks = new Map<string, { shape: StorageShape; wakers: Int32Array; members: Node[] }>();
  for (const node of nodesOf(layout, Op.Storage)) {
    const shape = shapes[layout.details[node]];
    const inputs = inputsOf(layout, node);
    const wakers = shape.edges.length > 0 ? inputs.subarray(0, shape.edges.length) : inputs;
    const key = `${layout.details[node]} ${wakers.join()}`;
    const bank = banks.get(key);
    if (bank) bank.members.push(node);
    else banks.set(key, { shape, wakers, members: [node] });
  }
  return Array.from(banks.values(), ({ shape, wakers, members }) => new Bank(network, shape, wakers, members));
}

/** Flip-flops or latches that always wake together. */
export class Bank implements Sampler {
  readonly members: Int32Array;
  /** Whether they are flip-flops, with one delay and with conditions that ask only for 0 or 1. */
  readonly isRegular: boolean;
  /** That one delay. */
  readonly delay: Ticks;
  /** Whoever replaces this must load the bank before the instant ends. */
  onTrigger = stateless((): void => this.load());
  /** The settled level of each waker in the last instant. */
  private readonly levels: Uint8Array;
  /** For flip-flops that just copy their data: the data node of each. */
  private readonly plainData?: Int32Array;
  /** With one delay, assignments land in order, so one that repeats the last can be skipped. */
  private readonly landsInOrder: boolean;

  constructor(
    private readonly network: Network,
    readonly shape: StorageShape,
    readonly wakers: Int32Array,
    members: readonly Node[],
  ) {
    this.members = Int32Array.from(members);
    this.levels = new Uint8Array(wakers.length);
    this.landsInOrder = new Set(delaysOf(shape)).size <= 1;
    this.isRegular = this.landsInOrder && shape.edges.length > 0 && shape.branches.every(({ when }) => when < Logic.X);
    this.delay = delaysOf(shape)[0] ?? 0;
    const [first] = shape.branches;
    if (shape.branches.length === 1 && first.conditionSlot === NONE && first.dataSlot !== NONE) {
      const { inputs, inputStarts } = network.layout;
      this.plainData = this.members.map((node) => inputs[inputStarts[node] + first.dataSlot]);
    }
  }

  start(): void {
    const { edges } = this.shape;
    this.takeLevels();
    const active = this.wakers.filter((_, slot) => {
      const level = this.levels[slot];
      return level < Logic.X && edges[slot] !== Edge.Any && isEdge(edges[slot], level ^ 1, level);
    });
    const followsLevels = edges.every((edge) => edge === Edge.Any);
    const cleared = new Set<Node>();
    for (const node of this.members) {
      if (followsLevels || (edges.length > 1 && this.readsAny(node, active, cleared))) this.assign(node);
    }
  }

  sample(): void {
    if (this.takeLevels()) this.onTrigger();
  }

  load(): void {
    const { network, members, plainData } = this;
    if (!plainData) {
      for (let index = 0; index < members.length; index++) this.assign(members[index]);
      return;
    }
    const { values, projected } = network;
    const { delay } = this;
    for (let index = 0; index < members.length; index++) {
      const value = values[plainData[index]] & Bits.Logic;
      if (value !== projected[members[index]]) network.scheduleTransport(members[index], value, delay);
    }
  }

  /** Returns whether any waker has made an edge that triggers. */
  private takeLevels(): boolean {
    const { wakers, levels } = this;
    const { edges } = this.shape;
    let isTriggered = false;
    for (let slot = 0; slot < wakers.length; slot++) {
      const level = logicOf(this.network.values[wakers[slot]]);
      if (isEdge(edges.length > 0 ? edges[slot] : Edge.Any, levels[slot], level)) isTriggered = true;
      levels[slot] = level;
    }
    return isTriggered;
  }

  private assign(node: Node): void {
    const { network } = this;
    const { values, layout } = network;
    const { branches } = this.shape;
    const start = layout.inputStarts[node];
    for (let index = 0; index < branches.length; index++) {
      const { conditionSlot, when, dataSlot, delay } = branches[index];
      if (conditionSlot !== NONE && logicOf(values[layout.inputs[start + conditionSlot]]) !== when) continue;
      if (dataSlot === NONE) return;
      const value = logicOf(values[layout.inputs[start + dataSlot]]);
      if (!this.landsInOrder || value !== network.projected[node]) network.scheduleTransport(node, value, delay);
      return;
    }
  }

  /**
   * Whether a flip-flop's branches read any of these triggers, which makes that one a set or reset. `cleared` gathers
   * the nodes that are known to read none.
   */
  private readsAny(node: Node, triggers: Int32Array, cleared: Set<Node>): boolean {
    if (triggers.length === 0) return false;
    const { layout } = this.network;
    const { branches, edges } = this.shape;
    const inputs = inputsOf(layout, node);
    // Sets and resets are the first conditions, unless the whole `if` was folded into the data.
    const slots = branches.slice(0, edges.length - 1).map(({ conditionSlot }) => conditionSlot);
    const reached = new Set(
      slots[0] === NONE ? inputs.subarray(edges.length) : inputs.filter((_, slot) => slots.includes(slot)),
    );
    for (const source of reached) {
      if (triggers.includes(source)) return true;
      if (cleared.has(source) || !isImmediate(layout, source)) continue;
      for (const input of inputsOf(layout, source)) reached.add(input);
    }
    for (const source of reached) cleared.add(source);
    return false;
  }
}

/** An instance of a sequential user-defined primitive. Its state is its projected value. */
export class UdpState implements Sampler {
  readonly wakers: Int32Array;
  private inputs = 0;

  constructor(
    private readonly network: Network,
    private readonly node: Node,
    private readonly logic: UdpLogic,
  ) {
    this.wakers = inputsOf(network.layout, node);
  }

  start(): void {
    this.inputs = packInputs(this.network.values, this.wakers, 0, this.wakers.length);
    this.become(this.logic.first(this.inputs, this.network.projected[this.node]));
  }

  sample(): void {
    const before = this.inputs;
    this.inputs = packInputs(this.network.values, this.wakers, 0, this.wakers.length);
    if (this.inputs !== before) this.become(this.logic.next(before, this.inputs, this.network.projected[this.node]));
  }

  private become(state: Logic): void {
    if (state !== this.network.projected[this.node]) this.network.scheduleTransport(this.node, state, 0);
  }
}
