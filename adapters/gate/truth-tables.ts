import { Logic } from '../../backplane/contract';
import { GateKind, type Strengths, type UdpTable } from '../../netlist/gates';
import { orFloating, type Signal, withStrengths } from './signal';
import { UdpLogic } from './udp';

export const MAX_TABLE_INPUTS = 4;
export const TABLE_SIZE = 4 ** MAX_TABLE_INPUTS;

/** The tables that every design starts with. */
export const enum CommonTable {
  Copy,
  Buf,
  Not,
}

const known = (level: Logic): Logic => Math.min(level, Logic.X);
const not = (level: Logic): Logic => (level < Logic.X ? level ^ 1 : Logic.X);

function dominatedBy(dominant: Logic, levels: readonly Logic[]): Logic {
  if (levels.includes(dominant)) return dominant;
  return levels.some((level) => level >= Logic.X) ? Logic.X : not(dominant);
}

function parity(levels: readonly Logic[]): Logic {
  return levels.some((level) => level >= Logic.X) ? Logic.X : levels.reduce((sum, level) => sum ^ level);
}

function enabledBy(enable: Logic, data: Logic): Signal {
  return enable === Logic.One ? data : enable === Logic.Zero ? Logic.Z : orFloating(data);
}

function gateOutput(kind: GateKind, levels: readonly Logic[]): Signal {
  const [first, second, third] = levels;
  switch (kind) {
    case GateKind.And:
      return dominatedBy(Logic.Zero, levels);
    case GateKind.Nand:
      return not(dominatedBy(Logic.Zero, levels));
    case GateKind.Or:
      return dominatedBy(Logic.One, levels);
    case GateKind.Nor:
      return not(dominatedBy(Logic.One, levels));
    case GateKind.Xor:
      return parity(levels);
    case GateKind.Xnor:
      return not(parity(levels));
    case GateKind.Buf:
      return known(first);
    case GateKind.Not:
      return not(first);
    case GateKind.Copy:
      return first;
    case GateKind.Mux:
      return first === Logic.One ? third : first === Logic.Zero || second === third ? second : Logic.X;
    case GateKind.IfElse:
      return first === Logic.One ? third : second;
    case GateKind.Identical:
      return first === second ? Logic.One : Logic.Zero;
    case GateKind.Bufif0:
      return enabledBy(not(second), known(first));
    case GateKind.Bufif1:
      return enabledBy(second, known(first));
    case GateKind.Notif0:
      return enabledBy(not(second), not(first));
    case GateKind.Notif1:
      return enabledBy(second, not(first));
    default:
      throw new RangeError(`gate kind ${kind} has no truth table`);
  }
}

export function greatestIn(tables: Uint8Array, table: number): Signal {
  return Math.max(...tables.subarray(table * TABLE_SIZE, (table + 1) * TABLE_SIZE));
}

/** Makes one truth table for each distinct gate of a design. */
export class TruthTables {
  private readonly tables: Signal[][] = [];
  private readonly indexes = new Map<number | UdpTable, number>();

  constructor() {
    for (const kind of [GateKind.Copy, GateKind.Buf, GateKind.Not]) this.ofGate(kind, 1);
  }

  ofGate(kind: GateKind, inputCount: number, strengths?: Strengths): number {
    const key = (kind * 8 + inputCount) * 128 + (strengths ? 64 + strengths.zero * 8 + strengths.one : 0);
    return (
      this.indexes.get(key) ??
      this.add(key, inputCount, (levels) => {
        const strong = gateOutput(kind, levels);
        return strengths ? withStrengths(strong, strengths.zero, strengths.one) : strong;
      })
    );
  }

  ofUdp(udp: UdpTable): number {
    const index = this.indexes.get(udp);
    if (index !== undefined) return index;
    const logic = UdpLogic.of(udp);
    return this.add(udp, udp.inputCount, (levels) =>
      logic.output(levels.reduceRight((packed: number, level) => (packed << 2) | known(level), 0)),
    );
  }

  toArray(): Uint8Array {
    return Uint8Array.from(this.tables.flat());
  }

  private add(key: number | UdpTable, inputCount: number, output: (levels: Logic[]) => Signal): number {
    const outputs = Array.from({ length: 4 ** inputCount }, (_, packed) =>
      output(Array.from({ length: inputCount }, (_, input) => (packed >> (2 * input)) & 3)),
    );
    this.indexes.set(key, this.tables.length);
    return this.tables.push(Array.from({ length: TABLE_SIZE }, (_, packed) => outputs[packed % outputs.length])) - 1;
  }
}
