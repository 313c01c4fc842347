import type { Logic, Ticks } from '../../../backplane/contract';
import {
  type Delay,
  delayOf,
  type GateCircuit,
  GateKind,
  Level,
  type ModulePath,
  type Net,
  type Scope,
  type Storage,
  type Strengths,
  UNSTATED,
  ZERO_DELAY,
} from '../../../netlist/gates';
import { MosFlag, type Node, NONE, Op, type StorageShape } from '../design';
import { withStrengths } from '../signal';
import { MAX_TABLE_INPUTS } from '../truth-tables';
import { type Draft, isZero, transitionsOf } from './draft';

/** For the gates and flip-flops that state none. */
export interface Defaults {
  readonly delay: Ticks;
  readonly initial: Logic;
}

/** Turns each gate of a circuit into nodes. */
export class GateLowering {
  readonly shapes: StorageShape[] = [];
  /** The flip-flops, latches and sequential primitives. */
  readonly stateHolders: { readonly scope: Scope; readonly node: Node }[] = [];

  private readonly shapeIndexes = new Map<string, number>();

  constructor(
    private readonly circuit: GateCircuit,
    private readonly draft: Draft,
    private readonly defaults: Defaults,
    paths: readonly ModulePath[],
  ) {
    // By scope: the outermost instance round it that has paths, plus 1.
    const timedCells = new Int32Array(circuit.scopeCount);
    for (const { scope } of paths) timedCells[scope] = scope + 1;
    for (let scope = 1; scope < circuit.scopeCount; scope++) {
      timedCells[scope] = timedCells[circuit.scopeParents.get(scope)] || timedCells[scope];
    }
    const defaultDelay = delayOf(defaults.delay);
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      const stated = circuit.gateDelays.get(gate);
      const timedCell = timedCells[circuit.gateScopes.get(gate)];
      draft.owner = timedCell ? ~(timedCell - 1) : circuit.gateScopes.get(gate);
      if (circuit.forcingGates.has(gate)) draft.owner = ~draft.owner;
      if (stated !== UNSTATED) this.addGate(gate, circuit.delays[stated]);
      else this.addGate(gate, timedCell ? ZERO_DELAY : defaultDelay);
    }
  }

  private addGate(gate: number, delay: Delay): void {
    const { circuit, draft } = this;
    const kind: GateKind = circuit.gateKinds.get(gate);
    const output = circuit.gateOutputs.get(gate);
    const detail = circuit.gateDetails.get(gate);
    const strengths = circuit.gateStrengths.get(gate);
    if (kind === GateKind.Constant) {
      draft.addNode(Op.Constant, strengths ? withStrengths(detail, strengths.zero, strengths.one) : detail, output, []);
    } else if (kind === GateKind.Storage) {
      const node = this.addStorage(circuit.storages[detail], output, delay.rise);
      this.stateHolders.push({ scope: circuit.gateScopes.get(gate), node });
    } else if (kind === GateKind.Udp) {
      this.addUdp(gate, output, delay, strengths);
    } else if (kind >= GateKind.Pass) {
      const [from, control] = this.inputsOf(gate);
      const flags = kind === GateKind.ResistivePass ? MosFlag.Resistive : 0;
      draft.passes.push({ from, to: output, control, flags, at: circuit.scopeLocations[circuit.gateScopes.get(gate)] });
    } else if (kind >= GateKind.Nmos) {
      this.addSwitch(kind, output, this.inputsOf(gate), delay);
    } else {
      const inputs = this.narrow(kind, this.inputsOf(gate));
      draft.addTable(draft.tables.ofGate(kind, inputs.length, strengths), output, inputs, delay);
    }
  }

  /** A plain array costs far less to make than a view of a typed one. */
  private inputsOf(gate: number): Net[] {
    const { gateInputs, gateInputStarts } = this.circuit;
    const inputs: Net[] = [];
    for (let at = gateInputStarts.get(gate); at < gateInputStarts.get(gate + 1); at++) inputs.push(gateInputs.get(at));
    return inputs;
  }

  /** Combines the inputs of a wide gate, without delay, until they fit a truth table. */
  private narrow(kind: GateKind, inputs: Net[]): Net[] {
    const { draft } = this;
    const inner = kind <= GateKind.Nand ? GateKind.And : kind <= GateKind.Nor ? GateKind.Or : GateKind.Xor;
    while (inputs.length > MAX_TABLE_INPUTS) {
      const wide = inputs;
      inputs = Array.from({ length: Math.ceil(wide.length / MAX_TABLE_INPUTS) }, (_, group) => {
        const some = wide.slice(group * MAX_TABLE_INPUTS, (group + 1) * MAX_TABLE_INPUTS);
        return some.length === 1 ? some[0] : draft.addInner(Op.Table, draft.tables.ofGate(inner, some.length), some);
      });
    }
    return inputs;
  }

  private addSwitch(kind: GateKind, output: Net, [data, gate, pGate]: Net[], delay: Delay): void {
    const { draft } = this;
    const isResistive = kind === GateKind.Rnmos || kind === GateKind.Rpmos || kind === GateKind.Rcmos;
    const flags = isResistive ? MosFlag.Resistive : 0;
    const passed = isZero(delay) ? output : draft.addNet();
    const isPType = kind === GateKind.Pmos || kind === GateKind.Rpmos;
    draft.addNode(Op.Mos, isPType ? flags | MosFlag.PType : flags, passed, [data, gate]);
    if (kind >= GateKind.Cmos) draft.addNode(Op.Mos, flags | MosFlag.PType, passed, [data, pGate]);
    if (passed !== output) draft.addDelay(output, passed, transitionsOf(delay));
  }

  private addUdp(gate: number, output: Net, delay: Delay, strengths?: Strengths): void {
    const { circuit, draft } = this;
    const index = circuit.gateDetails.get(gate);
    const table = circuit.udpTables[index];
    const inputs = this.inputsOf(gate);
    const isSmall = !table.sequential && inputs.length <= MAX_TABLE_INPUTS;
    if (isSmall && !strengths) return void draft.addTable(draft.tables.ofUdp(table), output, inputs, delay);

    const state = isZero(delay) && !strengths ? output : draft.addNet();
    const node = draft.addNode(table.sequential ? Op.SequentialUdp : Op.WideUdp, index, state, inputs);
    if (table.sequential) this.stateHolders.push({ scope: circuit.gateScopes.get(gate), node });
    if (state !== output) draft.addTable(draft.tables.ofGate(GateKind.Buf, 1, strengths), output, [state], delay);
  }

  private addStorage({ triggers, branches, initial }: Storage, output: Net, defaultDelay: Ticks): Node {
    const inputs = triggers.map(({ net }) => net);
    const slotOf = (net?: Net): number => (net === undefined ? NONE : inputs.push(net) - 1);
    const shape: StorageShape = {
      edges: triggers.map(({ edge }) => edge),
      branches: branches.map(({ condition, when = Level.One, data, delay = defaultDelay }) => ({
        conditionSlot: slotOf(condition),
        when: Number(when),
        dataSlot: slotOf(data),
        delay,
      })),
      initial: Number(initial ?? this.defaults.initial),
    };
    const key = JSON.stringify(shape);
    let index = this.shapeIndexes.get(key);
    if (index === undefined) this.shapeIndexes.set(key, (index = this.shapes.push(shape) - 1));
    return this.draft.addNode(Op.Storage, index, output, inputs);
  }
}
