import { Logic, MAX_DELTAS } from '../../../backplane/contract';
import { DriveStrength } from '../../../netlist/gates';
import { MosFlag, type Node, Op } from '../design';
import {
  logicOf,
  orFloating,
  resolveSignals,
  resolveWired,
  type Signal,
  throughSwitch,
  withStrengths,
} from '../signal';
import { TABLE_SIZE } from '../truth-tables';
import { packInputs, type UdpLogic } from '../udp';
import type { Loop } from './layout';
import type { Network } from './network';
import type { PathDelay } from './paths';

const enum Role {
  Gate,
  Computed,
  LoopStart,
}

interface LoopState extends Loop {
  /** The instant for which `opening` holds the loop's values. */
  instant: number;
}

/** Passes changes through the logic that has no delay, in order, so that each node is evaluated once. */
export class Settler {
  /** The loops that do not settle on the present inputs, and their nodes that keep changing. */
  readonly restless = new Map<Loop, Node[]>();

  private instant = 0;
  private readonly roles: Uint8Array;
  private readonly loops = new Map<Node, LoopState>();
  // For the nodes of loops: their values when the instant opened, as their readers know them, and some sweeps ago.
  private readonly opening: Uint8Array;
  private readonly published: Uint8Array;
  private readonly earlier: Uint8Array;

  constructor(
    private readonly network: Network,
    private readonly udps: readonly UdpLogic[],
    private readonly paths: ReadonlyMap<Node, PathDelay>,
  ) {
    const { ops, immediateCount, loops } = network.layout;
    this.roles = ops.slice(0, immediateCount).map((op) => (op === Op.Table ? Role.Gate : Role.Computed));
    this.opening = new Uint8Array(immediateCount);
    this.published = new Uint8Array(immediateCount);
    this.earlier = new Uint8Array(immediateCount);
    for (let node = 0; node < immediateCount; node++) network.unsettled.add(node);
    for (const { start, end } of loops) {
      this.roles[start] = Role.LoopStart;
      this.loops.set(start, { start, end, instant: -1 });
      for (let node = start + 1; node < end; node++) network.unsettled.delete(node);
    }
  }

  openInstant(): void {
    this.instant++;
  }

  settle(): void {
    const { network, roles } = this;
    const { unsettled, tables, states } = network;
    if (!unsettled.isTouched) return;
    for (let node = unsettled.next(0); node >= 0; node = unsettled.next(node)) {
      unsettled.delete(node);
      if (roles[node] === Role.Gate) network.commit(node, tables[states[node]]);
      else if (roles[node] === Role.Computed) network.commit(node, this.evaluate(node));
      else this.settleLoop(this.loops.get(node) as LoopState);
    }
    unsettled.isTouched = false;
  }

  /** Always starts from the instant's opening values, so that inputs which were later replaced leave no trace. */
  private settleLoop(loop: LoopState): void {
    const { network, opening, published } = this;
    const { values } = network;
    const { start, end } = loop;
    copy(values, published, loop);
    if (loop.instant === this.instant) copy(opening, values, loop);
    else copy(values, opening, loop);
    loop.instant = this.instant;

    if (this.iterate(loop)) {
      if (this.restless.size > 0) this.restless.delete(loop);
    } else {
      const changing: Node[] = [];
      this.sweep(loop, changing);
      this.restless.set(loop, changing);
      for (const node of changing) values[node] = Logic.X;
    }
    for (let node = start; node < end; node++) {
      const value = values[node];
      values[node] = published[node];
      network.commit(node, value);
    }
  }

  /** Sweeps until nothing changes. Returns false if the values come round again instead (Brent's method). */
  private iterate(loop: Loop): boolean {
    const { earlier } = this;
    const { values } = this.network;
    for (let sweeps = 1; this.sweep(loop); sweeps++) {
      let node = loop.start;
      while (node < loop.end && values[node] === earlier[node]) node++;
      if ((sweeps > 1 && node === loop.end) || sweeps > MAX_DELTAS + loop.end - loop.start) return false;
      if ((sweeps & (sweeps - 1)) === 0) copy(values, earlier, loop);
    }
    return true;
  }

  private sweep({ start, end }: Loop, changing?: Node[]): boolean {
    const { values } = this.network;
    let changed = false;
    for (let node = start; node < end; node++) {
      const value = this.evaluate(node);
      if (value === values[node]) continue;
      values[node] = value;
      changed = true;
      changing?.push(node);
    }
    return changed;
  }

  private evaluate(node: Node): Signal {
    const { values, tables, layout } = this.network;
    const { inputs } = layout;
    const op: Op = layout.ops[node];
    const detail = layout.details[node];
    const start = layout.inputStarts[node];
    const end = layout.inputStarts[node + 1];
    let signal = values[inputs[start]];
    switch (op) {
      case Op.Table: {
        let packed = 0;
        for (let slot = end - 1; slot >= start; slot--) packed = (packed << 2) | logicOf(values[inputs[slot]]);
        return tables[detail * TABLE_SIZE + packed];
      }
      case Op.Resolve:
        for (let slot = start + 1; slot < end; slot++) signal = resolveSignals(signal, values[inputs[slot]]);
        return signal;
      case Op.WiredAnd:
      case Op.WiredOr: {
        const dominant = op === Op.WiredAnd ? Logic.Zero : Logic.One;
        for (let slot = start + 1; slot < end; slot++) signal = resolveWired(signal, values[inputs[slot]], dominant);
        return signal;
      }
      case Op.Charge:
        return chargeAfter(signal, values[node]);
      case Op.Mos:
        return switchOutput(detail, signal, logicOf(values[inputs[start + 1]]));
      case Op.WideUdp:
        return this.udps[detail].output(packInputs(values, inputs, start, end));
      default:
        return (this.paths.get(inputs[end - 1]) as PathDelay).promptValue();
    }
  }
}

function copy(from: Uint8Array, to: Uint8Array, { start, end }: Loop): void {
  for (let node = start; node < end; node++) to[node] = from[node];
}

function asCharge(signal: Signal): Signal {
  return withStrengths(logicOf(signal), DriveStrength.Medium, DriveStrength.Medium);
}

function chargeAfter(driven: Signal, stored: Signal): Signal {
  return asCharge(logicOf(driven) < Logic.X ? driven : resolveSignals(driven, asCharge(stored)));
}

function switchOutput(flags: number, data: Signal, gate: Logic): Signal {
  if (gate === (flags & MosFlag.PType ? Logic.One : Logic.Zero)) return Logic.Z;
  const passed = throughSwitch(data, (flags & MosFlag.Resistive) !== 0);
  return gate < Logic.X ? passed : orFloating(passed);
}
