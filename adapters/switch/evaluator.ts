import { type Drive, Logic, logicOf, Strength, type Ticks } from '../../backplane/contract';
import { CaseTable, NOT_SOLVED, Outcome } from './case-table';
import { isStrong, NodeStates, SOURCE } from './cluster';
import { delayOf } from './delays';
import { EventQueue } from './event-queue';
import { across, type Components, type Network, NO_SHAPE, Role } from './network';
import { Solver } from './solver';
import { WorkList } from './work-list';

const NONE = -1;

/**
 * Works out what the changes of one instant will cause, and queues it. A node has one event at most, in the queue's
 * slot of its own number. The own drive of shared node `k` has the slot `nodeCount + k`.
 */
export class Evaluator {
  readonly states: NodeStates;
  readonly queue: EventQueue;
  /** For each slot, the value that its event brings and how long that takes to swing. */
  readonly comingValues: Uint8Array;
  readonly comingSwings: Float64Array;
  /** What the block puts on each shared node. */
  readonly ownDrives: Uint8Array;

  private readonly solver: Solver;
  private readonly cases = new CaseTable();
  private readonly solvedIn: Float64Array;

  // For each component:
  private readonly packedStates: Int32Array;
  /** A bit for each control that changed in this instant, and the slowest swing among those. */
  private readonly triggers: Int32Array;
  private readonly gateTicks: Float64Array;
  /** Above 0 while it has no solved cases: it is too large, holds a shared node, or touches an undriven input. */
  private readonly irregularities: Int32Array;

  private readonly triggered: Int32Array;
  private triggeredCount = 0;
  /** The nodes that changed in this instant and control an irregular component. */
  private readonly irregularControls: WorkList;
  private readonly outsideChanges: WorkList;
  private readonly sharedIndexOf: Int32Array;
  private readonly staleDrives: WorkList;

  constructor(
    private readonly network: Network,
    private readonly components: Components,
    private readonly sharedNodes: readonly number[],
  ) {
    const nodeCount = network.roles.length;
    const slotCount = nodeCount + sharedNodes.length;
    const { shapes, componentOf } = components;
    this.states = new NodeStates(network);
    this.queue = new EventQueue(slotCount);
    this.comingValues = new Uint8Array(slotCount);
    this.comingSwings = new Float64Array(slotCount);
    this.ownDrives = new Uint8Array(sharedNodes.length).fill(Logic.X);
    this.solver = new Solver(network, this.states);
    this.solvedIn = new Float64Array(nodeCount);
    this.packedStates = packStates(components, this.states.values);
    this.triggers = new Int32Array(shapes.length);
    this.gateTicks = new Float64Array(shapes.length);
    this.irregularities = shapes.map((shape) => (shape === NO_SHAPE ? 1 : 0));
    this.triggered = new Int32Array(shapes.length);
    this.irregularControls = new WorkList(nodeCount);
    this.outsideChanges = new WorkList(nodeCount);
    this.sharedIndexOf = new Int32Array(nodeCount).fill(NONE);
    this.staleDrives = new WorkList(sharedNodes.length);
    sharedNodes.forEach((node, shared) => {
      this.sharedIndexOf[node] = shared;
      this.irregularities[componentOf[node]]++;
    });
  }

  open(tick: Ticks): void {
    this.queue.moveTo(tick);
    this.states.instant++;
  }

  setValue(node: number, value: Logic, swingTicks: number): void {
    const { packedStates, triggers, gateTicks } = this;
    const { readers, readerShifts, componentOf, shiftOf } = this.components;
    const { values, changedIn, instant } = this.states;
    const flipped = values[node] ^ value;
    values[node] = value;
    changedIn[node] = instant;
    packedStates[componentOf[node]] ^= flipped << shiftOf[node];
    for (let entry = readers.start[node], end = readers.start[node + 1]; entry < end; entry++) {
      const reader = readers.items[entry];
      const shift = readerShifts[entry];
      packedStates[reader] ^= flipped << shift;
      if (triggers[reader] === 0) this.triggered[this.triggeredCount++] = reader;
      triggers[reader] |= 1 << shift;
      if (swingTicks > gateTicks[reader]) gateTicks[reader] = swingTicks;
      if (this.irregularities[reader] > 0) this.irregularControls.add(node);
    }
    if (this.sharedIndexOf[node] !== NONE) this.staleDrives.add(this.sharedIndexOf[node]);
  }

  /** Sets the drive that comes to a node from outside. */
  setOutside(node: number, drive: Drive, swingTicks = 0): void {
    const { network, states } = this;
    const before = states.outside[node];
    if (drive === before || network.roles[node] === Role.Fixed) return;
    states.outside[node] = drive;
    this.outsideChanges.add(node);
    if (network.roles[node] === Role.Input && isStrong(drive) !== isStrong(before)) {
      const { start, items } = network.channels;
      for (let entry = start[node]; entry < start[node + 1]; entry++) {
        this.irregularities[this.components.componentOf[across(network, items[entry], node)]] += isStrong(drive)
          ? -1
          : 1;
      }
    }
    if (!isStrong(drive)) return;
    this.queue.cancel(node);
    if (drive !== states.values[node]) this.setValue(node, drive, swingTicks);
  }

  evaluate(): void {
    const { triggered, triggers, gateTicks } = this;
    const isFirst = this.states.instant === 1;
    if (isFirst) this.solveAll();
    if (this.irregularControls.count + this.outsideChanges.count > 0) this.solveIrregular();
    if (this.staleDrives.count > 0) this.updateOwnDrives();
    for (let position = 0; position < this.triggeredCount; position++) {
      const component = triggered[position];
      if (this.irregularities[component] === 0 && !isFirst) this.applyCase(component);
      triggers[component] = gateTicks[component] = 0;
    }
    this.triggeredCount = 0;
  }

  private applyCase(component: number): void {
    const { shapes, members } = this.components;
    let start = this.cases.find(shapes[component], this.packedStates[component], this.triggers[component]);
    if (start === NOT_SOLVED) start = this.solveCase(component);
    const { numbers } = this.cases;
    const firstMember = members.start[component];
    const end = start + 1 + numbers[start] * Outcome.Size;
    for (let outcome = start + 1; outcome < end; outcome += Outcome.Size) {
      const target = numbers[outcome + Outcome.Target] | 0;
      const node = members.items[firstMember + (target >> 2)];
      const value: Logic = target & 3;
      if (value === this.states.values[node]) this.queue.cancel(node);
      else {
        const stepTicks = numbers[outcome + Outcome.StepTicks];
        const delay = delayOf(
          stepTicks,
          numbers[outcome + Outcome.SlopeWeight],
          this.gateTicks[component],
          this.network.leastTicks[node],
        );
        this.schedule(node, value, delay, stepTicks);
      }
    }
  }

  private solveCase(component: number): number {
    const { shapes, members, shiftOf } = this.components;
    const { cluster, levels, delays, feedback } = this.solver;
    const start = this.cases.begin();
    feedback.lookedOutside = false;
    let solvedMembers = 0;
    for (let entry = members.start[component]; entry < members.start[component + 1]; entry++) {
      const seed = members.items[entry];
      if (solvedMembers & (1 << shiftOf[seed]) || !this.isTouched(seed)) continue;
      this.solver.solveAround(seed);
      for (let position = 0; position < cluster.size; position++) {
        const shift = shiftOf[cluster.nodes[position]];
        solvedMembers |= 1 << shift;
        this.cases.addOutcome(
          2 * shift + levels.finals[position],
          delays.stepTicks[position],
          delays.slopeWeights[position],
        );
      }
    }
    if (!feedback.lookedOutside)
      this.cases.keep(shapes[component], this.packedStates[component], this.triggers[component]);
    return start;
  }

  /** Whether a switch on the node has a gate, or an input at its other end, that changed in this instant. */
  private isTouched(node: number): boolean {
    const { network } = this;
    const { changedIn, instant } = this.states;
    for (let entry = network.channels.start[node]; entry < network.channels.start[node + 1]; entry++) {
      const channel = network.channels.items[entry];
      const other = across(network, channel, node);
      if (network.gates[channel] >= 0 && changedIn[network.gates[channel]] === instant) return true;
      if (network.roles[other] === Role.Input && changedIn[other] === instant) return true;
    }
    return false;
  }

  private solveAll(): void {
    for (let node = 0; node < this.solvedIn.length; node++) this.solveFrom(node);
  }

  private solveIrregular(): void {
    const { network, irregularControls, outsideChanges, irregularities } = this;
    const { gated, channels, sources, drains } = network;
    const { componentOf } = this.components;
    for (let position = 0; position < irregularControls.count; position++) {
      const gate = irregularControls.items[position];
      for (let entry = gated.start[gate]; entry < gated.start[gate + 1]; entry++) {
        const channel = gated.items[entry];
        if (irregularities[componentOf[sources[channel]]] > 0) this.solveFrom(sources[channel]);
        if (irregularities[componentOf[drains[channel]]] > 0) this.solveFrom(drains[channel]);
      }
    }
    for (let position = 0; position < outsideChanges.count; position++) {
      const node = outsideChanges.items[position];
      this.solveFrom(node);
      for (let entry = channels.start[node]; entry < channels.start[node + 1]; entry++) {
        this.solveFrom(across(network, channels.items[entry], node));
      }
    }
    irregularControls.clear();
    outsideChanges.clear();
  }

  /** Solves the cluster around a node, once an instant, and schedules what comes of it. */
  private solveFrom(seed: number): void {
    const { values, outside, instant } = this.states;
    if (this.solvedIn[seed] === instant) return;
    if (this.sharedIndexOf[seed] !== NONE) this.staleDrives.add(this.sharedIndexOf[seed]);
    if (isStrong(outside[seed])) return;
    const { cluster, levels, delays } = this.solver;
    this.solver.solveAround(seed);
    for (let position = 0; position < cluster.size; position++) {
      const node = cluster.nodes[position];
      this.solvedIn[node] = instant;
      if (levels.finals[position] === values[node]) this.queue.cancel(node);
      else this.schedule(node, levels.finals[position], this.solvedDelay(position), delays.stepTicks[position]);
      if (this.sharedNodes.length > 0) this.markSharedAround(node);
    }
  }

  private solvedDelay(position: number): Ticks {
    const node = this.solver.cluster.nodes[position];
    const { stepTicks, slopeWeights } = this.solver.delays;
    const gateTicks = this.gateTicks[this.components.componentOf[node]];
    return delayOf(stepTicks[position], slopeWeights[position], gateTicks, this.network.leastTicks[node]);
  }

  /** A shared node that is held from outside bounds a cluster, yet what the block puts on it depends on the cluster. */
  private markSharedAround(node: number): void {
    const { network, sharedIndexOf, staleDrives } = this;
    if (sharedIndexOf[node] !== NONE) staleDrives.add(sharedIndexOf[node]);
    for (let entry = network.channels.start[node]; entry < network.channels.start[node + 1]; entry++) {
      const shared = sharedIndexOf[across(network, network.channels.items[entry], node)];
      if (shared !== NONE) staleDrives.add(shared);
    }
  }

  /** Each drive is solved without what the others put on its net, so that no block sends another's value back. */
  private updateOwnDrives(): void {
    const { staleDrives } = this;
    const { values, outside } = this.states;
    const { cluster, levels } = this.solver;
    for (let position = 0; position < staleDrives.count; position++) {
      const shared = staleDrives.items[position];
      const node = this.sharedNodes[shared];
      let drive: Drive = values[node];
      let delay = 1;
      if (this.network.roles[node] === Role.Storage) {
        const others = outside[node];
        outside[node] = Logic.Z;
        this.solver.solveAround(node);
        outside[node] = others;
        drive = cluster.sourceMask === 0 ? values[node] + Strength.Charge : levels.finals[0] + this.solvedStrength();
        if (logicOf(drive) !== values[node]) delay = this.solvedDelay(0);
      }
      const slot = values.length + shared;
      if (drive === this.ownDrives[shared]) this.queue.cancel(slot);
      else this.schedule(slot, drive, delay, 0);
    }
    staleDrives.clear();
  }

  /** How the first node of the solved cluster is driven. */
  private solvedStrength(): Strength {
    const { cluster } = this.solver;
    cluster.group('strong');
    for (let edge = 0; edge < cluster.edgeCount; edge++) {
      const isStrongSource = cluster.far[edge] === SOURCE && !cluster.edgeKinds[edge].isWeak;
      if (isStrongSource && cluster.groups.find(cluster.near[edge]) === 0) return Strength.Strong;
    }
    return Strength.Weak;
  }

  /** A change that is already under way keeps its time if that is sooner, and so does one that now ends in x. */
  private schedule(slot: number, value: Drive, delay: Ticks, swingTicks: number): void {
    const keepsTime = this.queue.isDueWithin(slot, delay) && (value === this.comingValues[slot] || value === Logic.X);
    this.comingValues[slot] = value;
    if (keepsTime) return;
    this.comingSwings[slot] = swingTicks;
    this.queue.set(slot, delay);
  }
}

function packStates(
  { shapes, componentOf, shiftOf, readers, readerShifts }: Components,
  values: Uint8Array,
): Int32Array {
  const states = new Int32Array(shapes.length);
  values.forEach((value, node) => {
    states[componentOf[node]] |= value << shiftOf[node];
    for (let entry = readers.start[node]; entry < readers.start[node + 1]; entry++) {
      states[readers.items[entry]] |= value << readerShifts[entry];
    }
  });
  return states;
}
