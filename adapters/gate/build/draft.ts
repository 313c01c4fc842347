import type { Ticks } from '../../../backplane/contract';
import type { Location } from '../../../base/diagnostic';
import { type Delay, Edge, type GateCircuit, IntList, type Net, NetType, TOP_SCOPE } from '../../../netlist/gates';
import { type Arc, type Node, NONE, Op, type PathSet } from '../design';
import { TruthTables } from '../truth-tables';

/** One direction of a two-way switch. */
export interface Pass {
  readonly from: Net;
  readonly to: Net;
  readonly control: Net;
  /** MosFlag bits. */
  readonly flags: number;
  readonly at?: Location;
}

/** A design in the making, whose nodes still read and drive nets: those of the circuit, and more of its own. */
export class Draft {
  readonly ops = new IntList();
  readonly details = new IntList();
  readonly timings = new IntList();
  readonly outputs = new IntList();
  readonly owners = new IntList();
  /** What `owners` gets for the nodes that are added. */
  owner = ~TOP_SCOPE;
  readonly inputStarts = new IntList();
  readonly inputs = new IntList();

  readonly tables = new TruthTables();
  readonly delays: Ticks[] = [];
  readonly pathSets: PathSet[] = [];
  readonly lags = new IntList();
  /** The drivers of `net` are to drive `instead`, except for the node `keep`, which brings in `outer`. */
  readonly diversions: { readonly net: Net; readonly instead: Net; readonly keep: Node; readonly outer: Net }[] = [];
  readonly passes: Pass[] = [];

  /** A forest in which joined nets have one root. */
  private readonly parents = new IntList();
  private readonly timingIndexes = new Map<string, number>();
  private readonly lagsByRise = new Map<Ticks, Map<Ticks, number>>();
  private lastDelay?: Delay;
  private lastTiming = NONE;

  constructor(private readonly circuit: GateCircuit) {
    this.inputStarts.push(0);
    for (let net = 0; net < circuit.netCount; net++) this.addNet();
  }

  get netCount(): number {
    return this.parents.length;
  }

  addNet(): Net {
    return this.parents.push(this.parents.length);
  }

  typeOf(net: Net): NetType {
    return net < this.circuit.netCount ? this.circuit.netTypes.get(net) : NetType.Wire;
  }

  join(one: Net, other: Net): void {
    const first = this.rootOf(one);
    const second = this.rootOf(other);
    this.parents.set(Math.max(first, second), Math.min(first, second));
  }

  rootOf(net: Net): Net {
    const { parents } = this;
    for (let parent = parents.get(net); parent !== net; parent = parents.get(net)) {
      const grandparent = parents.get(parent);
      parents.set(net, grandparent);
      net = grandparent;
    }
    return net;
  }

  addNode(op: Op, detail: number, output: Net, inputs: ArrayLike<Net>, timing = NONE): Node {
    for (let slot = 0; slot < inputs.length; slot++) this.inputs.push(inputs[slot]);
    return this.endNode(op, detail, output, timing);
  }

  /** Adds a node whose inputs have just been added to `inputs`. */
  endNode(op: Op, detail: number, output: Net, timing = NONE): Node {
    this.inputStarts.push(this.inputs.length);
    this.details.push(detail);
    this.timings.push(timing);
    this.outputs.push(output);
    this.owners.push(this.owner);
    return this.ops.push(op);
  }

  /** Adds a node without delay on a net of its own, and returns that net. */
  addInner(op: Op, detail: number, inputs: ArrayLike<Net>): Net {
    const net = this.addNet();
    this.addNode(op, detail, net, inputs);
    return net;
  }

  /** Returns the node that drives `output`. */
  addTable(table: number, output: Net, inputs: ArrayLike<Net>, delay: Delay): Node {
    const { rise, fall, turnOff } = delay;
    if (isZero(delay)) return this.addNode(Op.Table, table, output, inputs);
    if (rise > 0 && fall > 0 && turnOff > 0) return this.addNode(Op.Table, table, output, inputs, this.timingOf(delay));
    return this.addDelay(output, this.addInner(Op.Table, table, inputs), transitionsOf(delay));
  }

  /** Delays a signal with its strength, by all twelve transitions. */
  addDelay(output: Net, input: Net, delays: readonly Ticks[]): Node {
    const arc = { sourceSlot: 0, edge: Edge.Any, conditionSlot: NONE, ifNone: false, delays };
    return this.addPaths(output, [input], [arc], Math.min(...delays));
  }

  addPaths(output: Net, inputs: readonly Net[], arcs: readonly Arc[], leastDelay: Ticks): Node {
    const set = this.pathSets.push({ arcs, leastDelay }) - 1;
    if (!arcs.some(({ delays }) => delays.includes(0))) return this.addNode(Op.Path, set, output, inputs);
    return this.addNode(Op.Prompt, 0, output, [...inputs, this.addInner(Op.Path, set, inputs)]);
  }

  /** The detail of an Op.Lag. Equal delays give equal details. */
  lagOf(rise: Ticks, fall: Ticks): number {
    let byFall = this.lagsByRise.get(rise);
    if (!byFall) this.lagsByRise.set(rise, (byFall = new Map<Ticks, number>()));
    let lag = byFall.get(fall);
    if (lag === undefined) {
      byFall.set(fall, (lag = this.lags.push(fall)));
      this.lags.push(rise);
    }
    return lag;
  }

  private timingOf(delay: Delay): number {
    if (delay === this.lastDelay) return this.lastTiming;
    const { rise, fall, turnOff } = delay;
    const key = `${rise} ${fall} ${turnOff}`;
    let timing = this.timingIndexes.get(key);
    if (timing === undefined) {
      this.timingIndexes.set(key, (timing = this.delays.length));
      this.delays.push(fall, rise, Math.min(rise, fall, turnOff), turnOff);
    }
    this.lastDelay = delay;
    return (this.lastTiming = timing);
  }
}

export function isZero({ rise, fall, turnOff }: Delay): boolean {
  return rise === 0 && fall === 0 && turnOff === 0;
}

/** A gate's delay depends only on the level that it changes to. */
export function transitionsOf({ rise, fall, turnOff }: Delay): Ticks[] {
  const unknown = Math.min(rise, fall, turnOff);
  return [rise, fall, turnOff, rise, turnOff, fall, unknown, rise, unknown, fall, turnOff, unknown];
}
