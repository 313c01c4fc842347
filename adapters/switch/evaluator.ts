import { type Drive, Logic, logicOf, Strength, type Ticks } from '../../backplane/contract';
import { CaseTable, NOT_SOLVED, Outcome } from './case-table';
import { isStrong, NodeStates, SOURCE } from './cluster';
import { delayOf } from './delays';
import { EventQueue } from './event-queue';
import { across, type Components, type Network, Role } from './network';
import { ComponentField, NodeField, NOT_SHARED, Place, RealField, Records } from './records';
import { Solver } from './solver';
import { WorkList } from './work-list';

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
  private readonly records: Records;

  private readonly triggered: Int32Array;
  private triggeredCount = 0;
  /** The nodes that changed in this instant and control an irregular component. */
  private readonly irregularControls: WorkList;
  private readonly outsideChanges: WorkList;
  private readonly staleDrives: WorkList;

  constructor(
    private readonly network: Network,
    private readonly components: Components,
    private readonly sharedNodes: readonly number[],
  ) {
    const nodeCount = network.roles.length;
    const slotCount = nodeCount + sharedNodes.length;
    this.states = new NodeStates(network);
    this.queue = new EventQueue(slotCount);
    this.comingValues = new Uint8Array(slotCount);
    this.comingSwings = new Float64Array(slotCount);
    this.ownDrives = new Uint8Array(sharedNodes.length).fill(Logic.X);
    this.solver = new Solver(network, this.states);
    this.solvedIn = new Float64Array(nodeCount);
    this.records = new Records(components, this.states.values, sharedNodes);
    this.triggered = new Int32Array(components.shapes.length);
    this.irregularControls = new WorkList(nodeCount);
    this.outsideChanges = new WorkList(nodeCount);
    this.staleDrives = new WorkList(sharedNodes.length);
  }

  open(tick: Ticks): void {
    this.queue.moveTo(tick);
    this.states.instant++;
  }

  setValue(node: number, value: Logic, swingTicks: number): void {
    const { nodes, components, reals, readers } = this.records;
    const { values, changedIn, instant } = this.states;
    const flipped = values[node] ^ value;
    values[node] = value;
    changedIn[node] = instant;
    const own = node * NodeField.Count;
    const home = nodes[own + NodeField.Home];
    components[(home >> Place.Bits) * ComponentField.Count + ComponentField.State] ^=
      flipped << (2 * (home & Place.Mask));
    for (let entry = nodes[own + NodeField.FirstReader], end = nodes[own + NodeField.EndReader]; entry < end; entry++) {
      const reader = readers[entry] >> Place.Bits;
      const shift = 2 * (readers[entry] & Place.Mask);
      const at = reader * ComponentField.Count;
      components[at + ComponentField.State] ^= flipped << shift;
      if (components[at + ComponentField.Triggers] === 0) this.triggered[this.triggeredCount++] = reader;
      components[at + ComponentField.Triggers] |= 1 << shift;
      const gateTicksAt = reader * RealField.Count + RealField.GateTicks;
      if (swingTicks > reals[gateTicksAt]) reals[gateTicksAt] = swingTicks;
      if (components[at + ComponentField.Irregularities] > 0) this.irregularControls.add(node);
    }
    if (nodes[own + NodeField.Shared] !== NOT_SHARED) this.staleDrives.add(nodes[own + NodeField.Shared]);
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
        this.records.addIrregularities(across(network, items[entry], node), isStrong(drive) ? -1 : 1);
      }
    }
    if (!isStrong(drive)) return;
    this.queue.cancel(node);
    if (drive !== states.values[node]) this.setValue(node, drive, swingTicks);
  }

  evaluate(): void {
    const { components, reals } = this.records;
    const isFirst = this.states.instant === 1;
    if (isFirst) this.solveAll();
    if (this.irregularControls.count + this.outsideChanges.count > 0) this.solveIrregular();
    if (this.staleDrives.count > 0) this.updateOwnDrives();
    for (let position = 0; position < this.triggeredCount; position++) {
      const component = this.triggered[position];
      const at = component * ComponentField.Count;
      if (components[at + ComponentField.Irregularities] === 0 && !isFirst) this.applyCase(component);
      components[at + ComponentField.Triggers] = 0;
      reals[component * RealField.Count + RealField.GateTicks] = 0;
    }
    this.triggeredCount = 0;
  }

  private applyCase(component: number): void {
    const { components } = this.records;
    const at = component * ComponentField.Count;
    const shape = components[at + ComponentField.Shape];
    const state = components[at + ComponentField.State];
    const triggers = components[at + ComponentField.Triggers];
    let start = this.cases.find(shape, state, triggers);
    if (start === NOT_SOLVED) start = this.solveCase(component, state, triggers);
    const { numbers } = this.cases;
    const { members } = this.components;
    const firstMember = components[at + ComponentField.FirstMember];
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
          this.records.gateTicks(component),
          this.network.leastTicks[node],
        );
        this.schedule(node, value, delay, stepTicks);
      }
    }
  }

  private solveCase(component: number, state: number, triggers: number): number {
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
    if (!feedback.lookedOutside) this.cases.keep(shapes[component], state, triggers);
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
    const { network, irregularControls, outsideChanges, records } = this;
    const { gated, channels, sources, drains } = network;
    for (let position = 0; position < irregularControls.count; position++) {
      const gate = irregularControls.items[position];
      for (let entry = gated.start[gate]; entry < gated.start[gate + 1]; entry++) {
        const channel = gated.items[entry];
        if (records.isIrregular(sources[channel])) this.solveFrom(sources[channel]);
        if (records.isIrregular(drains[channel])) this.solveFrom(drains[channel]);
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
    this.markShared(seed);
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
    const gateTicks = this.records.gateTicks(this.records.componentOf(node));
    return delayOf(stepTicks[position], slopeWeights[position], gateTicks, this.network.leastTicks[node]);
  }

  /** A shared node that is held from outside bounds a cluster, yet what the block puts on it depends on the cluster. */
  private markSharedAround(node: number): void {
    const { network } = this;
    this.markShared(node);
    for (let entry = network.channels.start[node]; entry < network.channels.start[node + 1]; entry++) {
      this.markShared(across(network, network.channels.items[entry], node));
    }
  }

  private markShared(node: number): void {
    const shared = this.records.sharedIndexOf(node);
    if (shared !== NOT_SHARED) this.staleDrives.add(shared);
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
