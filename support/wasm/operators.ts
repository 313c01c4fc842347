import type { Frame } from './frame';
import { ValueType } from './module';
import {
  bitsOf,
  type Code,
  codeOf,
  computed,
  known,
  Op,
  truthOf,
  typeOf,
  Untranslatable,
  type Value,
  widerType,
} from './values';

interface Operator {
  /** The instructions for integers and for reals. */
  readonly int?: number;
  readonly real: number;
  readonly compares?: boolean;
  readonly fold: (left: number, right: number) => number | boolean;
}

const OPERATORS: Partial<Record<string, Operator>> = {
  '+': { int: 0x6a, real: 0xa0, fold: (left, right) => left + right },
  '-': { int: 0x6b, real: 0xa1, fold: (left, right) => left - right },
  '*': { int: Op.IntMultiply, real: Op.RealMultiply, fold: (left, right) => left * right },
  '/': { real: 0xa3, fold: (left, right) => left / right },
  '===': { int: Op.IntEqual, real: 0x61, compares: true, fold: (left, right) => left === right },
  '!==': { int: 0x47, real: 0x62, compares: true, fold: (left, right) => left !== right },
  '<': { int: Op.IntLess, real: Op.RealLess, compares: true, fold: (left, right) => left < right },
  '>': { int: Op.IntGreater, real: Op.RealGreater, compares: true, fold: (left, right) => left > right },
  '<=': { int: 0x4c, real: 0x65, compares: true, fold: (left, right) => left <= right },
  '>=': { int: 0x4e, real: 0x66, compares: true, fold: (left, right) => left >= right },
};

const BIT_OPERATORS: Partial<Record<string, { int: number; fold: Operator['fold'] }>> = {
  '&': { int: 0x71, fold: (left, right) => left & right },
  '|': { int: 0x72, fold: (left, right) => left | right },
  '^': { int: 0x73, fold: (left, right) => left ^ right },
  '<<': { int: Op.ShiftLeft, fold: (left, right) => left << right },
  '>>': { int: 0x75, fold: (left, right) => left >> right },
  '>>>': { int: 0x76, fold: (left, right) => left >>> right },
};

/** The functions of Math that are one instruction on a real, with the same results. */
const REAL_FUNCTIONS = new Map<unknown, number>([
  [Math.abs, Op.RealAbsolute],
  [Math.ceil, 0x9b],
  [Math.floor, 0x9c],
  [Math.trunc, Op.RealTruncate],
  [Math.sqrt, 0x9f],
]);

const EXTREMES = new Map<unknown, { real: number; keepsFirst: Op }>([
  [Math.min, { real: 0xa4, keepsFirst: Op.IntLess }],
  [Math.max, { real: 0xa5, keepsFirst: Op.IntGreater }],
]);

/** The code of `left` comes first and once, which a compound assignment relies on. */
export function binary(frame: Frame, symbol: string, left: Value, right: Value): Value {
  if (symbol === '%') return remainder(left, right);
  const onBits = BIT_OPERATORS[symbol];
  const operator = OPERATORS[symbol];
  const fold = (onBits ?? operator)?.fold;
  if (!fold) throw new Untranslatable(`the operator ${symbol}`);
  if (left.kind === 'known' && right.kind === 'known') return known(fold(left.value as number, right.value as number));
  if (operator) return arithmetic(frame, operator, left, right);
  const code = [bitsOf(frame, left), bitsOf(frame, right), onBits!.int];
  const clearsTopBit = right.kind === 'known' && ((right.value as number) & 31) !== 0;
  if (symbol !== '>>>' || clearsTopBit) return computed(ValueType.Int, code);
  return { ...computed(ValueType.Real, [code, Op.UnsignedToReal]), bits: code };
}

function arithmetic(frame: Frame, { int, real, compares }: Operator, left: Value, right: Value): Value {
  const onReals = [codeOf(left, ValueType.Real), codeOf(right, ValueType.Real), real];
  if (int === undefined || widerType(left, right) === ValueType.Real) {
    return computed(compares ? ValueType.Int : ValueType.Real, onReals);
  }
  const code = [codeOf(left, ValueType.Int), codeOf(right, ValueType.Int), int];
  if (compares || !frame.checks) return computed(ValueType.Int, code);
  // A sum may overflow on its way into a bit operator. A product may not, since JavaScript rounds a large one.
  const bits = int === Op.IntMultiply ? undefined : [bitsOf(frame, left), bitsOf(frame, right), int];
  return { ...computed(ValueType.Int, [onReals, frame.checks.integer()]), bits };
}

function remainder(left: Value, right: Value): Value {
  if (right.kind !== 'known' || widerType(left, right) === ValueType.Real || (right.value as number) <= 0) {
    throw new Untranslatable('a % that is not of an integer by a positive constant');
  }
  return computed(ValueType.Int, [codeOf(left, ValueType.Int), codeOf(right, ValueType.Int), Op.IntRemainder]);
}

export function unary(frame: Frame, symbol: string, operand: Value): Value {
  if (symbol === '~') return binary(frame, '^', operand, known(-1));
  if (symbol === '!') {
    return operand.kind === 'known' ? known(!operand.value) : computed(ValueType.Int, [truthOf(operand), Op.IsZero]);
  }
  if (symbol !== '-') throw new Untranslatable(`the operator ${symbol}`);
  if (operand.kind === 'known') return known(-(operand.value as number));
  if (typeOf(operand) === ValueType.Int) return binary(frame, '-', known(0), operand);
  return computed(ValueType.Real, [codeOf(operand, ValueType.Real), Op.Negate]);
}

/** `left && right()` or `left || right()`, whose value is that of one of its operands. */
export function logical(frame: Frame, symbol: string, left: Value, right: () => Value): Value {
  if (symbol === '??') throw new Untranslatable(`the operator ${symbol}`);
  const isOr = symbol === '||';
  if (left.kind === 'known') return Boolean(left.value) === isOr ? left : right();
  if (!isOr && typeOf(left) === ValueType.Int) return choose(left, right, () => known(false));
  const code: Code[] = [];
  const kept = frame.keep(left, code);
  const value = isOr ? choose(kept, () => kept, right) : choose(kept, right, () => kept);
  return computed(typeOf(value), [code, codeOf(value, typeOf(value))]);
}

/** `condition ? yes() : no()`. A branch that cannot be taken is not translated. */
export function choose(condition: Value, yes: () => Value, no: () => Value): Value {
  if (condition.kind === 'known') return condition.value ? yes() : no();
  const first = yes();
  const second = no();
  const type = widerType(first, second);
  const test = truthOf(condition);
  // A choice between two integers needs no jump, which the processor might guess wrongly.
  if (first.kind === 'known' && second.kind === 'known' && type === ValueType.Int) {
    if (first.value === 1 && second.value === 0) return computed(type, [test, Op.IsZero, Op.IsZero]);
    return computed(type, [codeOf(first, type), codeOf(second, type), test, Op.Select]);
  }
  return computed(type, [test, Op.If, type, codeOf(first, type), Op.Else, codeOf(second, type), Op.End]);
}

/** A call of a function of Math. Nothing if it has no instruction. */
export function intrinsic(frame: Frame, callee: unknown, operands: readonly Value[]): Value | undefined {
  const [first, second] = operands;
  const instruction = REAL_FUNCTIONS.get(callee);
  if (operands.length === 1 && instruction) {
    return computed(ValueType.Real, [codeOf(first, ValueType.Real), instruction]);
  }
  if (operands.length === 1 && callee === Math.clz32) {
    return computed(ValueType.Int, [bitsOf(frame, first), Op.LeadingZeros]);
  }
  if (operands.length === 2 && callee === Math.imul) {
    return computed(ValueType.Int, [bitsOf(frame, first), bitsOf(frame, second), Op.IntMultiply]);
  }
  const extreme = EXTREMES.get(callee);
  if (operands.length < 2 || !extreme) return undefined;
  return operands.reduce((left, right) => {
    if (widerType(left, right) === ValueType.Real) {
      return computed(ValueType.Real, [codeOf(left, ValueType.Real), codeOf(right, ValueType.Real), extreme.real]);
    }
    const code: Code[] = [];
    const both = [left, right].map((operand) => codeOf(frame.keep(operand, code), ValueType.Int));
    return computed(ValueType.Int, [code, both, both, extreme.keepsFirst, Op.Select]);
  });
}
