import { MAX_BUS_WIDTH } from '../../base/limits';
import { type Delay, delayOf, Level } from '../gates';
import { fromBigInt, toBigInt } from './arithmetic';
import type { ModuleContext } from './context';
import { type Bit, type Bits, filled, isConstant, isKnown, resize } from './logic';
import { digitsOf } from './parse-expression';
import { References } from './references';
import type { Position } from './sources';
import type { Constant, NamedFunction, Namespace, Vector } from './symbols';
import type { Binary, Call, Concatenation, DeclaredType, Expression, Range, Unary } from './syntax';
import { type Bounds, type LocalNet, widthOf } from './template';

export interface ValueType {
  readonly width: number;
  readonly signed: boolean;
}

/** The running block or function, which knows what its blocking assignments have done so far. */
export interface Procedure {
  current(net: LocalNet): Bit;
  call(callee: NamedFunction, call: Call, caller: Evaluator): Bits;
}

const ONE_BIT: ValueType = { width: 1, signed: false };
const INTEGER: ValueType = { width: 32, signed: true };
const COMPARISONS = new Set(['==', '!=', '===', '!==', '<', '<=', '>', '>=']);
/** Their right operand has a size of its own. */
const SHIFTS = new Set(['<<', '>>', '<<<', '>>>', '**']);
const REAL_OPERATORS: Record<string, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '**': (left, right) => left ** right,
  '<': (left, right) => Number(left < right),
  '<=': (left, right) => Number(left <= right),
  '>': (left, right) => Number(left > right),
  '>=': (left, right) => Number(left >= right),
  '==': (left, right) => Number(left === right),
  '!=': (left, right) => Number(left !== right),
};

/** Turns expressions into logic, by the rules of IEEE 1364 for size and sign. Constants fold as they go. */
export class Evaluator {
  readonly references = new References(this);

  constructor(
    readonly context: ModuleContext,
    readonly namespace: Namespace,
    readonly procedure: Procedure,
  ) {}

  within(namespace: Namespace): Evaluator {
    return new Evaluator(this.context, namespace, this.procedure);
  }

  current(net: LocalNet): Bit {
    return this.procedure.current(net);
  }

  /** The value as assigned to something `width` bits wide. */
  assigned(expression: Expression, width: number): Bits {
    const type = this.typeOf(expression);
    return resize(this.lower(expression, Math.max(width, type.width), type.signed), width, false);
  }

  /** The value at its own size. */
  vector(expression: Expression): Vector {
    const { width, signed } = this.typeOf(expression);
    return { bits: this.lower(expression, width, signed), signed };
  }

  /** 1 where the value counts as true. */
  truth(expression: Expression): Bit {
    const { bits } = this.vector(expression);
    return bits.length === 1 ? bits[0] : this.context.logic.any(bits);
  }

  /** Brings expressions to one size and sign, as a comparison or a `case` does. */
  alike(expressions: readonly Expression[]): { values: Bits[]; signed: boolean } {
    const { width, signed } = expressions.map((expression) => this.typeOf(expression)).reduce(widest);
    return { values: expressions.map((expression) => this.lower(expression, width, signed)), signed };
  }

  constant(expression: Expression, leastWidth = 0): Constant {
    const real = this.real(expression);
    if (real !== undefined) return real;
    const { width, signed } = this.typeOf(expression);
    const bits = this.lower(expression, Math.max(width, leastWidth), signed);
    if (bits.every(isConstant)) return { bits, signed };
    const hint = 'use only numbers and parameters here';
    throw this.context.sources.error('not-constant', 'this must be a constant', expression.at, hint);
  }

  number(expression: Expression): number {
    if (expression.kind === 'literal' && expression.value !== undefined) return expression.value;
    const value = this.constant(expression);
    return typeof value === 'number' ? value : this.numberOf(value, expression.at);
  }

  numberOf({ bits, signed }: Vector, at: Position): number {
    if (bits.every(isKnown)) return Number(toBigInt(bits, signed));
    throw this.context.sources.error('not-constant', 'this number must have no x or z in it', at);
  }

  integer(expression: Expression): number {
    const value = Math.round(this.number(expression));
    if (Math.abs(value) < 2 ** 31) return value;
    throw this.context.sources.error('too-large', 'this number does not fit in 32 bits', expression.at);
  }

  ticks(expression: Expression): number {
    return this.context.ticks(this.number(expression), expression.at);
  }

  delayTicks(expression: Expression): number {
    const ticks = this.ticks(expression);
    if (ticks < 0) throw this.context.sources.error('bad-delay', 'a delay cannot be negative', expression.at);
    return ticks;
  }

  delay(delays: readonly Expression[] | undefined): Delay | undefined {
    if (!delays?.length) return undefined;
    if (delays.length > 3) {
      throw this.context.sources.error('bad-delay', 'the delays are rise, fall and turn-off, no more', delays[3].at);
    }
    const [rise, fall, turnOff] = delays.map((delay) => this.delayTicks(delay));
    return delayOf(rise, fall, turnOff);
  }

  bounds(range: Range | undefined): Bounds | undefined {
    if (!range) return undefined;
    const bounds = { left: this.integer(range.left), right: this.integer(range.right) };
    this.checkWidth(widthOf(bounds), range.left.at);
    return bounds;
  }

  shapeOf({ storage, range, signed }: DeclaredType): { bounds?: Bounds; signed: boolean } {
    if (storage === 'integer') return { bounds: { left: 31, right: 0 }, signed: true };
    return { bounds: storage === 'time' ? { left: 63, right: 0 } : this.bounds(range), signed };
  }

  checkWidth(width: number, at: Position, least = 1): number {
    if (width >= least && width <= MAX_BUS_WIDTH) return width;
    throw this.context.sources.error('bad-width', `a width must be from 1 to ${MAX_BUS_WIDTH}, not ${width}`, at);
  }

  vectorOf(value: Constant): Vector {
    if (typeof value !== 'number') return value;
    const rounded = Math.sign(value) * Math.round(Math.abs(value));
    return { bits: Number.isFinite(rounded) ? fromBigInt(BigInt(rounded), 64) : filled(64, Level.X), signed: true };
  }

  typeOf(expression: Expression): ValueType {
    switch (expression.kind) {
      case 'name':
      case 'member':
      case 'select':
        return this.references.plainNet(expression) === undefined ? this.references.resolve(expression) : ONE_BIT;
      case 'literal':
        return { width: expression.digits?.length ?? INTEGER.width, signed: expression.signed };
      case 'real':
        return INTEGER;
      case 'corners':
        return this.typeOf(expression[this.context.design.corner]);
      case 'concatenation': {
        const once = expression.parts.reduce((sum, part) => sum + this.typeOf(part).width, 0);
        return { width: this.checkWidth(once * this.repeats(expression), expression.at, 0), signed: false };
      }
      case 'unary':
        return '+-~'.includes(expression.operator) ? this.typeOf(expression.operand) : ONE_BIT;
      case 'binary': {
        const { operator, left, right } = expression;
        if (COMPARISONS.has(operator) || operator === '&&' || operator === '||') return ONE_BIT;
        return SHIFTS.has(operator) ? this.typeOf(left) : widest(this.typeOf(left), this.typeOf(right));
      }
      case 'conditional':
        return widest(this.typeOf(expression.then), this.typeOf(expression.otherwise));
      case 'call':
        return this.typeOfCall(expression);
    }
  }

  /** The value in a context of the given size and sign, which are passed down to the operands that take them. */
  private lower(expression: Expression, width: number, signed: boolean): Bits {
    switch (expression.kind) {
      case 'name':
      case 'member':
      case 'select': {
        const net = this.references.plainNet(expression);
        const bits =
          net === undefined ? this.references.read(this.references.resolve(expression)) : [this.current(net)];
        return resize(bits, width, signed);
      }
      case 'literal': {
        const bits = Array.from(digitsOf(expression), (digit) => '01xz'.indexOf(digit)).reverse();
        return resize(bits, width, signed || expression.fills);
      }
      case 'real':
        throw this.context.sources.refuse('logic on real numbers', expression.at);
      case 'corners':
        return this.lower(expression[this.context.design.corner], width, signed);
      case 'concatenation': {
        const once = expression.parts.toReversed().flatMap((part) => this.vector(part).bits);
        return resize(new Array<Bits>(once.length && this.repeats(expression)).fill(once).flat(), width, false);
      }
      case 'unary':
        return this.lowerUnary(expression, width, signed);
      case 'binary':
        return this.lowerBinary(expression, width, signed);
      case 'conditional': {
        const select = this.truth(expression.condition);
        const { then, otherwise } = expression;
        if (isKnown(select)) return this.lower(select === Level.One ? then : otherwise, width, signed);
        const [ifOne, ifZero] = [this.lower(then, width, signed), this.lower(otherwise, width, signed)];
        return this.context.arithmetic.choose(select, ifOne, ifZero);
      }
      case 'call':
        return resize(this.lowerCall(expression), width, signed);
    }
  }

  private lowerUnary({ operator, operand }: Unary, width: number, signed: boolean): Bits {
    const { logic, arithmetic } = this.context;
    if ('+-~'.includes(operator)) {
      const bits = this.lower(operand, width, signed);
      if (operator === '~') return bits.map((bit) => logic.not(bit));
      return operator === '+' ? bits : arithmetic.calculate('-', filled(width, Level.Zero), bits, signed);
    }
    const { bits } = this.vector(operand);
    const reduced = operator.includes('&')
      ? logic.all(bits)
      : operator.includes('^')
        ? logic.parity(bits)
        : logic.any(bits);
    return resize([operator === '!' || operator.includes('~') ? logic.not(reduced) : reduced], width, false);
  }

  private lowerBinary(expression: Binary, width: number, signed: boolean): Bits {
    const { logic, arithmetic } = this.context;
    const { operator } = expression;
    if (COMPARISONS.has(operator)) return resize([this.compare(expression)], width, false);
    if (operator === '&&' || operator === '||') {
      const truths = [this.truth(expression.left), this.truth(expression.right)];
      return resize([operator === '&&' ? logic.all(truths) : logic.any(truths)], width, false);
    }
    const left = this.lower(expression.left, width, signed);
    if (SHIFTS.has(operator)) {
      const amount = this.vector(expression.right);
      if (operator === '**') return arithmetic.power(left, amount.bits, signed, amount.signed);
      const fill = operator === '>>>' && signed ? left[width - 1] : Level.Zero;
      return arithmetic.shift(left, amount.bits, operator[0] === '<', fill);
    }
    const right = this.lower(expression.right, width, signed);
    if (operator === '&') return left.map((bit, place) => logic.and(bit, right[place]));
    if (operator === '|') return left.map((bit, place) => logic.or(bit, right[place]));
    if (operator === '^') return left.map((bit, place) => logic.xor(bit, right[place]));
    if (operator.includes('~')) return left.map((bit, place) => logic.not(logic.xor(bit, right[place])));
    return arithmetic.calculate(operator, left, right, signed);
  }

  private compare(expression: Binary): Bit {
    const { logic, arithmetic } = this.context;
    const { operator } = expression;
    const { values, signed } = this.alike([expression.left, expression.right]);
    const [left, right] = operator === '>' || operator === '<=' ? values.reverse() : values;
    if (operator === '<' || operator === '>') return arithmetic.less(left, right, signed);
    if (operator === '<=' || operator === '>=') return logic.not(arithmetic.less(left, right, signed));
    const same = operator.length === 3 ? arithmetic.identical(left, right) : arithmetic.equal(left, right);
    return operator[0] === '!' ? logic.not(same) : same;
  }

  private repeats({ count }: Concatenation): number {
    return count ? this.integer(count) : 1;
  }

  private typeOfCall(call: Call): ValueType {
    const { name, operands } = call;
    if (operands.length === 1 && name === '$clog2') return INTEGER;
    if (operands.length === 1 && (name === '$signed' || name === '$unsigned')) {
      return { width: this.typeOf(operands[0]).width, signed: name === '$signed' };
    }
    const { declaration, home } = this.calleeOf(call);
    const { bounds, signed } = this.within(home).shapeOf(declaration.type);
    return { width: widthOf(bounds), signed };
  }

  private lowerCall(call: Call): Bits {
    const { name, operands } = call;
    if (name === '$signed' || name === '$unsigned') return this.vector(operands[0]).bits;
    if (name !== '$clog2') return this.procedure.call(this.calleeOf(call), call, this);
    const value = this.number(operands[0]);
    return fromBigInt(BigInt(value <= 1 ? 0 : (value - 1).toString(2).length), INTEGER.width);
  }

  private calleeOf({ name, at }: Call): NamedFunction {
    // Inside a function its own name is its result, so the search goes on outwards.
    for (let namespace: Namespace | undefined = this.namespace; namespace; namespace = namespace.parent) {
      const named = namespace.names.get(name);
      if (named?.kind === 'function') return named;
    }
    if (name.startsWith('$')) throw this.context.sources.refuse(name, at);
    throw this.context.sources.error('undeclared-name', `there is no function "${name}"`, at);
  }

  /** The value of a constant that has a real number in it, else undefined. */
  private real(expression: Expression): number | undefined {
    switch (expression.kind) {
      case 'real':
        return expression.value;
      case 'name': {
        const named = this.namespace.find(expression.name);
        return named?.kind === 'constant' && typeof named.value === 'number' ? named.value : undefined;
      }
      case 'corners':
        return this.real(expression[this.context.design.corner]);
      case 'unary': {
        const value = '+-'.includes(expression.operator) ? this.real(expression.operand) : undefined;
        return value !== undefined && expression.operator === '-' ? -value : value;
      }
      case 'binary': {
        if (!(expression.operator in REAL_OPERATORS)) return undefined;
        const operate = REAL_OPERATORS[expression.operator];
        const [left, right] = [this.real(expression.left), this.real(expression.right)];
        if (left === undefined && right === undefined) return undefined;
        return operate(left ?? this.number(expression.left), right ?? this.number(expression.right));
      }
      case 'conditional': {
        const [then, otherwise] = [this.real(expression.then), this.real(expression.otherwise)];
        if (then === undefined && otherwise === undefined) return undefined;
        if (this.number(expression.condition) !== 0) return then ?? this.number(expression.then);
        return otherwise ?? this.number(expression.otherwise);
      }
      default:
        return undefined;
    }
  }
}

function widest(one: ValueType, other: ValueType): ValueType {
  return { width: Math.max(one.width, other.width), signed: one.signed && other.signed };
}
