import { type Instant, Logic, lowerTo, setInstant, type Ticks } from '../../../backplane/contract';
import { IntList } from '../../../netlist/gates';
import { type GateDesign, type Node, NONE, Op } from '../design';
import { Bits, type Signal } from '../signal';
import { TABLE_SIZE } from '../truth-tables';
import { BitSet } from './bit-set';
import { buildFanout, type Fanout, Readers } from './fanout';
import type { Layout } from './layout';
import { enlarged, Wheel } from './wheel';

/** Something that looks at settled values when an instant completes. */
export interface Sampler {
  /** The nodes whose changes wake it. It may also be woken when none has changed. */
  readonly wakers: ArrayLike<Node>;
  /** Called in place of `sample` for the first instant, whose values are not edges. */
  start(): void;
  sample(): void;
}

/** Listeners that have been woken, each listed once. */
export class WakeList {
  count = 0;
  readonly listeners: Int32Array;
  private readonly listed: Uint8Array;

  constructor(listenerCount: number) {
    this.listeners = new Int32Array(listenerCount);
    this.listed = new Uint8Array(listenerCount);
  }

  add(listener: number): void {
    if (this.listed[listener]) return;
    this.listed[listener] = 1;
    this.listeners[this.count++] = listener;
  }

  clear(): void {
    for (let index = 0; index < this.count; index++) this.listed[this.listeners[index]] = 0;
    this.count = 0;
  }
}

const CANCELLED = -1;
const ALL_UNKNOWN = 0b10101010;

/** The values of all nodes, the events that will change them, and who must hear of a change. */
export class Network {
  tick: Ticks = 0;
  delta = 0;
  readonly values: Uint8Array;
  /** What each node will be once its pending events have landed. */
  readonly projected: Uint8Array;
  /** For each truth table gate, the index in `tables` of its present inputs. */
  readonly states: Int32Array;
  readonly tables: Uint8Array;
  /** The nodes without delay that must be evaluated. */
  readonly unsettled: BitSet;
  /** Pairs of a node and the value that it takes at the next delta. */
  readonly nextDelta = new IntList();
  wokenSamplers = new WakeList(0);
  changedSignals = new WakeList(0);
  /** For the listeners after the signals, which only the fan-out of compiled logic has. */
  changedSources = new WakeList(0);
  /** The nodes that each sampler, and then each signal, hears of. */
  listeners: readonly ArrayLike<Node>[] = [];
  /** A measure of the work done, which its reader resets. */
  eventCount = 0;

  private fanoutStarts: Int32Array = new Int32Array(0);
  private fanout: Int32Array = new Int32Array(0);
  private samplerCount = 0;
  /** Delayed gates whose inputs call for a value other than the projected one. A gate may be listed twice. */
  private staleGates: Int32Array;
  private staleCount = 0;
  private widerCount = 0;
  private readonly timings: Int32Array;
  private readonly delays: Float64Array;
  /** When each node's pending inertial event lands. The wheel may still hold events that were cancelled. */
  private readonly dueTicks: Float64Array;
  private readonly inertial: Wheel;
  private readonly transport: Wheel;

  constructor(
    design: GateDesign,
    readonly layout: Layout,
  ) {
    const { ops, details, timings } = layout;
    const count = ops.length;
    this.values = new Uint8Array(count).fill(Logic.X);
    this.projected = new Uint8Array(count).fill(Logic.X);
    this.states = new Int32Array(count);
    this.tables = design.tables;
    this.unsettled = new BitSet(layout.immediateCount);
    this.staleGates = new Int32Array(count + layout.inputs.length);
    this.timings = timings;
    this.delays = design.delays;
    this.dueTicks = new Float64Array(count);
    this.inertial = new Wheel(longestInertialDelay(design));
    this.transport = new Wheel(longest(design.shapes.flatMap(({ branches }) => branches.map(({ delay }) => delay))));
    for (let node = 0; node < count; node++) {
      if (ops[node] === Op.Table) this.states[node] = details[node] * TABLE_SIZE + ALL_UNKNOWN;
    }
  }

  get presentFanout(): Fanout {
    return { starts: this.fanoutStarts, entries: this.fanout };
  }

  /** Whether any flip-flop or latch has taken a value that has yet to land. */
  get hasAssignmentsPending(): boolean {
    return this.nextDelta.length > 0 || this.transport.earliest < Infinity;
  }

  /** Must come before the first commit. `signals` are the nodes whose changes leave the block. */
  connect(samplers: readonly Sampler[], signals: readonly ArrayLike<Node>[]): void {
    const { timings } = this;
    for (let node = 0; node < timings.length; node++)
      if (timings[node] !== NONE) this.staleGates[this.staleCount++] = node;
    this.listeners = [...samplers.map(({ wakers }) => wakers), ...signals];
    this.useFanout(buildFanout(this.layout, this.listeners));
    this.samplerCount = samplers.length;
    this.wokenSamplers = new WakeList(samplers.length);
    this.changedSignals = new WakeList(signals.length);
  }

  useFanout({ starts, entries }: Fanout): void {
    this.fanoutStarts = starts;
    this.fanout = entries;
  }

  /** Gives a gate that has not been hearing of changes the value that its inputs call for. Tells none of its readers. */
  putAtRest(gate: Node): void {
    const { values } = this;
    const { details, inputStarts, inputs } = this.layout;
    let packed = 0;
    for (let slot = inputStarts[gate + 1] - 1; slot >= inputStarts[gate]; slot--) {
      packed = (packed << 2) | (values[inputs[slot]] & Bits.Logic);
    }
    this.states[gate] = details[gate] * TABLE_SIZE + packed;
    values[gate] = this.projected[gate] = this.tables[this.states[gate]];
  }

  /** Gives a gate the value and the pending event that it has in another network. Tells none of its readers. */
  takeOver(gate: Node, other: Network): void {
    this.values[gate] = other.values[gate];
    if (this.timings[gate] !== NONE)
      this.scheduleInertial(gate, other.projected[gate], other.dueTicks[gate] - this.tick);
  }

  nextEvent(into: Instant): void {
    if (this.nextDelta.length > 0) return void setInstant(into, this.tick, this.delta + 1);
    setInstant(into, this.inertial.earliest, 0);
    lowerTo(into, this.transport.earliest, 1);
  }

  /** Moves to an instant and commits its events. */
  open(tick: Ticks, delta: number): void {
    const { inertial, transport, nextDelta } = this;
    this.tick = tick;
    this.delta = delta;
    inertial.advanceTo(tick);
    transport.advanceTo(tick);
    if (inertial.earliest === tick) this.landInertial();
    if (delta === 1 && transport.earliest === tick) {
      // Oldest first, so that the last assignment wins.
      for (let index = transport.take() - 1; index >= 0; index--) {
        this.commit(transport.due[index] >> 2, transport.due[index] & Bits.Logic);
      }
    }
    for (let pair = 0; pair < nextDelta.length; pair += 2) this.commit(nextDelta.get(pair), nextDelta.get(pair + 1));
    nextDelta.length = 0;
  }

  /** Gives a node its value, and tells the node's readers. */
  commit(node: Node, value: Signal): void {
    const { values, fanoutStarts, fanout, states, tables, projected } = this;
    const previous = values[node];
    if (previous === value) return;
    values[node] = value;
    this.eventCount++;
    const flipped = (previous ^ value) & Bits.Logic;
    const list = Readers.Count * node;
    const end = fanoutStarts[list + Readers.ImmediateGates];
    for (let entry = fanoutStarts[list]; entry < end; entry++) {
      const gate = fanout[entry] >> 3;
      if (tables[(states[gate] ^= flipped << (fanout[entry] & 7))] === projected[gate]) continue;
      if (this.staleCount === this.staleGates.length) this.growStaleGates();
      this.staleGates[this.staleCount++] = gate;
    }
    if (end !== fanoutStarts[list + Readers.Count]) this.wakeOtherReaders(list, flipped);
  }

  /** Lets the delayed gates answer the settled values. This is `scheduleInertial` in bulk. */
  evaluateDelayedGates(): void {
    if (this.staleCount === 0) return;
    this.inertial.scheduleAll(this.staleGates, this.projectStaleGates(), this.dueTicks);
    this.staleCount = 0;
  }

  /** Leaves in `staleGates` those that need an event, and returns their number. */
  private projectStaleGates(): number {
    const { staleGates, staleCount, states, tables, values, projected, timings, delays, dueTicks, tick } = this;
    let count = 0;
    for (let index = 0; index < staleCount; index++) {
      const gate = staleGates[index];
      const value = tables[states[gate]];
      if (value === projected[gate]) continue;
      projected[gate] = value;
      if (value === values[gate]) {
        dueTicks[gate] = CANCELLED;
      } else {
        dueTicks[gate] = tick + delays[timings[gate] + (value & Bits.Logic)];
        staleGates[count++] = gate;
      }
    }
    return count;
  }

  /** The inertial rule of IEEE 1364: a new value cancels the pending one, and is scheduled unless the node has it. */
  scheduleInertial(node: Node, value: Signal, delay: Ticks): void {
    this.projected[node] = value;
    if (value === this.values[node]) {
      this.dueTicks[node] = CANCELLED;
    } else if (delay > 0) {
      this.dueTicks[node] = this.tick + delay;
      this.inertial.schedule(delay, node);
    } else {
      this.dueTicks[node] = CANCELLED;
      this.scheduleNextDelta(node, value);
    }
  }

  /** A non-blocking assignment: it cancels nothing, and lands after the gates of its tick. */
  scheduleTransport(node: Node, value: Logic, delay: Ticks): void {
    this.projected[node] = value;
    if (delay > 0) this.transport.schedule(delay, (node << 2) | value);
    else this.scheduleNextDelta(node, value);
  }

  private scheduleNextDelta(node: Node, value: Signal): void {
    this.nextDelta.push(node);
    this.nextDelta.push(value);
  }

  /** `commit` in bulk. No gate is stale yet, and each node lands once, so `staleGates` has room. */
  private landInertial(): void {
    const count = this.inertial.take();
    this.eventCount += count;
    this.staleCount = this.landDue(count);
    const { due } = this.inertial;
    for (; this.widerCount > 0; this.widerCount--) {
      const change = due[this.widerCount - 1];
      this.wakeOtherReaders(Readers.Count * (change >> 2), change & Bits.Logic);
    }
  }

  /**
   * Returns the number of stale gates. The changes that have other readers too go back into the wheel's list, as the
   * node times 4 plus the bits that flipped: V8 compiles a loop best with no call in it and nothing after it.
   */
  private landDue(count: number): number {
    const { values, projected, dueTicks, fanoutStarts, fanout, states, tables, staleGates, tick } = this;
    const { due } = this.inertial;
    let staleCount = 0;
    for (let index = 0; index < count; index++) {
      const node = due[index];
      const value = projected[node];
      const change = values[node] ^ value;
      if (dueTicks[node] !== tick || change === 0) continue;
      values[node] = value;
      const flipped = change & Bits.Logic;
      const list = Readers.Count * node;
      const end = fanoutStarts[list + Readers.ImmediateGates];
      for (let entry = fanoutStarts[list]; entry < end; entry++) {
        const input = fanout[entry];
        const gate = input >> 3;
        const state = (states[gate] ^= flipped << (input & 7));
        // Lists the gate only if the two differ, without a branch that the processor could not predict.
        staleGates[staleCount] = gate;
        staleCount += ((tables[state] ^ projected[gate]) + 255) >> 8;
      }
      if (end !== fanoutStarts[list + Readers.Count]) due[this.widerCount++] = (node << 2) | flipped;
    }
    return staleCount;
  }

  private wakeOtherReaders(list: number, flipped: number): void {
    const { fanoutStarts, fanout, states, tables, values, unsettled, samplerCount } = this;
    let entry = fanoutStarts[list + Readers.ImmediateGates];
    for (const end = fanoutStarts[list + Readers.Others]; entry < end; entry++) {
      const gate = fanout[entry] >> 3;
      if (tables[(states[gate] ^= flipped << (fanout[entry] & 7))] !== values[gate]) unsettled.add(gate);
    }
    for (const end = fanoutStarts[list + Readers.Count]; entry < end; entry++) {
      const reader = fanout[entry];
      if (reader >= 0) unsettled.add(reader);
      else if (~reader < samplerCount) this.wokenSamplers.add(~reader);
      else if (~reader < this.listeners.length) this.changedSignals.add(~reader - samplerCount);
      else this.changedSources.add(~reader - this.listeners.length);
    }
  }

  private growStaleGates(): void {
    this.staleGates = enlarged(this.staleGates, 2 * this.staleGates.length);
  }
}

function longest(delays: Iterable<Ticks>): Ticks {
  let most = 0;
  for (const delay of delays) most = Math.max(most, delay);
  return most;
}

function longestInertialDelay({ delays, pathSets }: GateDesign): Ticks {
  const ofPaths = pathSets.map(({ arcs }) => longest(arcs.map((arc) => longest(arc.delays))));
  return Math.max(longest(delays), longest(ofPaths));
}
