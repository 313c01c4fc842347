import { MAX_OPERATIONS } from '../../base/limits';
import { type Delay, GateKind, Level, type Strengths, ZERO_DELAY } from '../gates';
import { FIRST_NET, type LocalNet, type Template } from './template';

/** A gate that is added to the template only once something needs its value. */
export interface Formula {
  readonly id: number;
  readonly kind: GateKind;
  readonly inputs: readonly Bit[];
  net?: LocalNet;
}

/** A constant Level, a net, or logic over them. */
export type Bit = LocalNet | Formula;
/** From the least significant bit. */
export type Bits = readonly Bit[];

/** One statement asked for more gates than any netlist would. */
export class TooMuchLogic extends Error {}

const INVERSES = new Map([
  [GateKind.And, GateKind.Nand],
  [GateKind.Or, GateKind.Nor],
  [GateKind.Xor, GateKind.Xnor],
  [GateKind.Buf, GateKind.Not],
]);
for (const [kind, inverse] of [...INVERSES]) INVERSES.set(inverse, kind);

export function isConstant(bit: Bit): bit is Level {
  return typeof bit === 'number' && bit < FIRST_NET;
}

export function isKnown(bit: Bit): boolean {
  return bit === Level.Zero || bit === Level.One;
}

export function filled(width: number, bit: Bit): Bit[] {
  return new Array<Bit>(width).fill(bit);
}

export function resize(bits: Bits, width: number, signed: boolean): Bits {
  if (bits.length >= width) return bits.length === width ? bits : bits.slice(0, width);
  return bits.concat(filled(width - bits.length, signed ? (bits.at(-1) ?? Level.Zero) : Level.Zero));
}

/** Four-valued logic on single bits. It folds constants and shares equal parts, only where that is exact for x and z. */
export class Logic {
  private shared = new Map<string, Formula>();
  private nextId = -1;
  private operations = 0;

  constructor(private readonly template: Template) {}

  /** Call between statements, so that a large netlist's formulas are not all kept. */
  forget(): void {
    if (this.shared.size > 0) this.shared = new Map();
    this.operations = 0;
  }

  /** Counts work against the limit for one statement. */
  spend(operations: number): void {
    if ((this.operations += operations) > MAX_OPERATIONS) throw new TooMuchLogic();
  }

  /** Reads z as x. */
  buffer(bit: Bit): Bit {
    if (isConstant(bit)) return isKnown(bit) ? bit : Level.X;
    const neverFloats = typeof bit !== 'number' && bit.kind !== GateKind.Mux && bit.kind !== GateKind.IfElse;
    return neverFloats ? bit : this.formula(GateKind.Buf, [bit]);
  }

  not(bit: Bit): Bit {
    if (isConstant(bit)) return isKnown(bit) ? 1 - bit : Level.X;
    if (typeof bit === 'number' || !INVERSES.has(bit.kind)) return this.formula(GateKind.Not, [bit]);
    return this.formula(INVERSES.get(bit.kind)!, bit.inputs);
  }

  and(...bits: Bits): Bit {
    return this.all(bits);
  }

  or(...bits: Bits): Bit {
    return this.any(bits);
  }

  xor(...bits: Bits): Bit {
    return this.parity(bits);
  }

  all(bits: Bits): Bit {
    return this.dominated(GateKind.And, Level.Zero, bits);
  }

  any(bits: Bits): Bit {
    return this.dominated(GateKind.Or, Level.One, bits);
  }

  parity(bits: Bits): Bit {
    if (bits.includes(Level.X) || bits.includes(Level.Z)) return Level.X;
    const inputs = bits.filter((bit) => !isKnown(bit));
    const result = inputs.length > 1 ? this.formula(GateKind.Xor, inputs) : this.buffer(inputs[0] ?? Level.Zero);
    return bits.filter((bit) => bit === Level.One).length % 2 === 1 ? this.not(result) : result;
  }

  /** `select ? ifOne : ifZero` */
  mux(select: Bit, ifOne: Bit, ifZero: Bit): Bit {
    if (select === Level.One || ifOne === ifZero) return ifOne;
    if (select === Level.Zero) return ifZero;
    if (isConstant(select) && isConstant(ifOne) && isConstant(ifZero)) return Level.X;
    return this.formula(GateKind.Mux, [select, ifZero, ifOne]);
  }

  /** As a procedural `if`, where an unknown condition is false. */
  ifElse(condition: Bit, then: Bit, otherwise: Bit): Bit {
    if (condition === Level.One || then === otherwise) return then;
    return isConstant(condition) ? otherwise : this.formula(GateKind.IfElse, [condition, otherwise, then]);
  }

  /** `===` */
  identical(one: Bit, other: Bit): Bit {
    if (one === other) return Level.One;
    return isConstant(one) && isConstant(other) ? Level.Zero : this.formula(GateKind.Identical, [one, other]);
  }

  /** 1 unless the bit is 1. */
  fails(bit: Bit): Bit {
    return this.not(this.identical(bit, Level.One));
  }

  /** Builds the gates that a bit needs. It keeps its own stack, since a carry chain is as deep as it is wide. */
  netOf(bit: Bit): LocalNet {
    if (typeof bit === 'number') return bit;
    const waiting = [bit];
    while (bit.net === undefined) {
      const formula = waiting[waiting.length - 1];
      const before = waiting.length;
      if (formula.net === undefined) {
        for (const input of formula.inputs)
          if (typeof input !== 'number' && input.net === undefined) waiting.push(input);
        if (waiting.length > before) continue;
        this.addGate(formula, (formula.net = this.template.addNets(1)), ZERO_DELAY);
      }
      waiting.pop();
    }
    return bit.net;
  }

  /** Without a delay, the last gate of a formula takes the block's default, and a plain copy takes none. */
  drive(target: LocalNet, bit: Bit, delay?: Delay, strengths?: Strengths): void {
    if (typeof bit !== 'number') this.addGate(bit, target, delay, strengths);
    else if (!isConstant(bit) || delay || strengths) {
      this.template.addGate(GateKind.Copy, target, [bit], delay ?? ZERO_DELAY, strengths);
    } else this.template.steps.push((circuit, scope, netOf) => circuit.addConstant(scope, netOf(target), bit));
  }

  private addGate({ kind, inputs }: Formula, output: LocalNet, delay?: Delay, strengths?: Strengths): void {
    const nets = inputs.map((input) => this.netOf(input));
    this.template.addGate(kind, output, nets, delay, strengths);
  }

  private dominated(kind: GateKind, dominant: Level, bits: Bits): Bit {
    if (bits.includes(dominant)) return dominant;
    const inputs = bits.filter((bit) => !isKnown(bit));
    if (inputs.length <= 1) return this.buffer(inputs[0] ?? 1 - dominant);
    return inputs.every(isConstant) ? Level.X : this.formula(kind, inputs);
  }

  private formula(kind: GateKind, inputs: Bits): Formula {
    this.spend(1);
    let key = `${kind}`;
    for (const input of inputs) key += ` ${typeof input === 'number' ? input : input.id}`;
    let formula = this.shared.get(key);
    if (!formula) this.shared.set(key, (formula = { id: this.nextId--, kind, inputs, net: undefined }));
    return formula;
  }
}
