import { SupplyNames } from '../names';
import {
  type Delay,
  DriveStrength,
  GateKind,
  type Level,
  type Net,
  NetType,
  type Scope,
  type Storage,
  type Strengths,
  TOP_SCOPE,
  type UdpTable,
  UNSTATED,
} from './elements';
import { Hierarchy } from './hierarchy';
import { IntList } from './int-list';
import type { DelayedSignal, ModulePath, Timing, TimingCheck } from './timing';
import { WireDelays } from './wire-delays';

const NO_INPUTS: readonly Net[] = [];
const EVEN_STRENGTHS = Array.from({ length: DriveStrength.Supply + 1 }, (_, level) => ({ zero: level, one: level }));

/**
 * A flat circuit of one-bit nets and gates, which remembers the instance that each came from. It is its own builder:
 * readers add to it in any order, and annotators change it afterwards.
 *
 *     const circuit = new GateCircuit('top');
 *     const [a, y, cellA, cellY] = [circuit.addNet(), circuit.addNet(), circuit.addNet(), circuit.addNet()];
 *     circuit.addPort('input', a, 'a');
 *     circuit.addPort('output', y, 'y');
 *     const cell = circuit.addScope(TOP_SCOPE, 'u1', 'INV');
 *     circuit.addPin(cell, 'input', cellA, a, 'A');
 *     circuit.addPin(cell, 'output', cellY, y, 'Y');
 *     circuit.addGate(cell, GateKind.Not, cellY, [cellA], delayOf(20, 15));
 *
 * A net may have any number of drivers, which are resolved by strength.
 */
export class FlatCircuit extends Hierarchy implements Timing {
  supplies = new SupplyNames();
  /** The NetType of each net. */
  readonly netTypes = new IntList();
  /** Pairs of nets that are one wire. */
  readonly joinedNets = new IntList();

  // By gate. Constants, storage and user-defined primitives are gates too.
  readonly gateKinds = new IntList();
  readonly gateScopes = new IntList();
  readonly gateOutputs = new IntList();
  /** An index into `delays`, or UNSTATED. */
  readonly gateDelays = new IntList();
  /** A constant's Level, or an index into `storages` or `udpTables`. */
  readonly gateDetails = new IntList();
  /** Where the inputs of each gate start in `gateInputs`, and then the end. Storage lists its nets in `storages`. */
  readonly gateInputStarts = new IntList();
  readonly gateInputs = new IntList();
  /** Only for the gates that are not strong. */
  readonly gateStrengths = new Map<number, Strengths>();
  /** The gates that let a bench force a wire, and are no part of the design. Their second input is what drives it. */
  readonly forcingGates = new Set<number>();

  readonly delays: Delay[] = [];
  readonly storages: Storage[] = [];
  readonly udpTables: UdpTable[] = [];

  // Readers and annotators add to these directly.
  readonly paths: ModulePath[] = [];
  readonly checks: TimingCheck[] = [];
  /** The same pair may be listed more than once. */
  readonly delayedSignals: DelayedSignal[] = [];
  /** By pin number: the delay of the wire into an instance's input, or into an output of the whole circuit. */
  readonly wireDelays = new WireDelays();

  private readonly delayIndexes = new Map<string, number>();
  private readonly udpIndexes = new Map<UdpTable, number>();
  /** By a table's index and a level: the copy of it that starts there. */
  private readonly startedUdps = new Map<string, UdpTable>();
  private readonly constantNets: (Net | undefined)[] = [];

  get netCount(): number {
    return this.netTypes.length;
  }

  get gateCount(): number {
    return this.gateKinds.length;
  }

  addNet(type = NetType.Wire): Net {
    return this.netTypes.push(type);
  }

  /** Adds `count` nets with consecutive numbers, and returns the first. */
  addNets(count: number, type = NetType.Wire): Net {
    this.netTypes.fillTo(this.netCount + count, type);
    return this.netCount - count;
  }

  setNetType(net: Net, type: NetType): void {
    this.netTypes.set(net, type);
  }

  /** Makes two nets one wire, in both directions, as `tran` does. For `assign a = b`, add a GateKind.Copy. */
  joinNets(one: Net, other: Net): void {
    this.joinedNets.push(one);
    this.joinedNets.push(other);
  }

  /**
   * Adds a gate and returns its number. Without a `delay` it states none, and takes the block's default. So pass
   * ZERO_DELAY for what is no gate of the user's: an inner node of an expression, a plain alias, a port connection,
   * or the logic of a condition or of an `always` block's data.
   */
  addGate(
    scope: Scope,
    kind: GateKind,
    output: Net,
    inputs: ArrayLike<Net>,
    delay?: Delay,
    strengths?: Strengths,
  ): number {
    if (this.gateCount === 0) this.gateInputStarts.push(0);
    for (let input = 0; input < inputs.length; input++) this.gateInputs.push(inputs[input]);
    this.gateInputStarts.push(this.gateInputs.length);
    this.gateScopes.push(scope);
    this.gateOutputs.push(output);
    this.gateDelays.push(delay ? this.indexOfDelay(delay) : UNSTATED);
    this.gateDetails.push(0);
    if (strengths && (strengths.zero !== DriveStrength.Strong || strengths.one !== DriveStrength.Strong)) {
      this.gateStrengths.set(this.gateCount, strengths);
    }
    return this.gateKinds.push(kind);
  }

  /** Drives a net from the first instant on. Pull strength makes a `pullup` or `tri1`, and Supply a `supply1`. */
  addConstant(scope: Scope, output: Net, level: Level, strength = DriveStrength.Strong): void {
    const gate = this.addGate(scope, GateKind.Constant, output, NO_INPUTS, undefined, EVEN_STRENGTHS[strength]);
    this.gateDetails.set(gate, level);
  }

  /** A shared net of fixed level, for gates and branches to read. A pin needs its own net, with `addConstant`. */
  constantNet(level: Level): Net {
    let net = this.constantNets[level];
    if (net === undefined) this.addConstant(TOP_SCOPE, (net = this.constantNets[level] = this.addNet()), level);
    return net;
  }

  /** Adds a flip-flop or a latch. A block that assigns on every path and has no edges is gates, not storage. */
  addStorage(scope: Scope, output: Net, storage: Storage): void {
    this.gateDetails.set(this.addGate(scope, GateKind.Storage, output, []), this.storages.push(storage) - 1);
  }

  /** Adds an instance of a user-defined primitive. */
  addUdp(
    scope: Scope,
    table: UdpTable,
    output: Net,
    inputs: ArrayLike<Net>,
    delay?: Delay,
    strengths?: Strengths,
  ): void {
    this.gateDetails.set(this.addGate(scope, GateKind.Udp, output, inputs, delay, strengths), this.indexOfUdp(table));
  }

  /** Whether a gate is a flip-flop, a latch or a sequential primitive. */
  holdsState(gate: number): boolean {
    const kind: GateKind = this.gateKinds.get(gate);
    return (
      kind === GateKind.Storage || (kind === GateKind.Udp && this.udpTables[this.gateDetails.get(gate)].sequential)
    );
  }

  /** Gives a gate that holds a state its first value, unless it has one. */
  suggestInitial(gate: number, initial: Level): void {
    const detail = this.gateDetails.get(gate);
    if (this.gateKinds.get(gate) === GateKind.Storage) {
      this.storages[detail] = { ...this.storages[detail], initial: this.storages[detail].initial ?? initial };
    } else if (this.udpTables[detail].initial === undefined) {
      const key = `${detail} ${initial}`;
      if (!this.startedUdps.has(key)) this.startedUdps.set(key, { ...this.udpTables[detail], initial });
      this.gateDetails.set(gate, this.indexOfUdp(this.startedUdps.get(key)!));
    }
  }

  /** Its place in `udpTables`, to which it is added if it is new. */
  private indexOfUdp(table: UdpTable): number {
    let index = this.udpIndexes.get(table);
    if (index === undefined) this.udpIndexes.set(table, (index = this.udpTables.push(table) - 1));
    return index;
  }

  inputsOf(gate: number): Int32Array {
    return this.gateInputs.view().subarray(this.gateInputStarts.get(gate), this.gateInputStarts.get(gate + 1));
  }

  private indexOfDelay(delay: Delay): number {
    const key = `${delay.rise} ${delay.fall} ${delay.turnOff}`;
    let index = this.delayIndexes.get(key);
    if (index === undefined) this.delayIndexes.set(key, (index = this.delays.push(delay) - 1));
    return index;
  }
}
