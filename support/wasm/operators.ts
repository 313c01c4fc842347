import { ValueType } from './module';
import { type Code, codeOf, computed, known, Op, typeOf, Untranslatable, type Value, widerType } from './values';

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
  '*': { int: 0x6c, real: 0xa2, fold: (left, right) => left * right },
  '/': { real: 0xa3, fold: (left, right) => left / right },
  '===': { int: 0x46, real: 0x61, compares: true, fold: (left, right) => left === right },
  '!==': { int: 0x47, real: 0x62, compares: true, fold: (left, right) => left !== right },
  '<': { int: 0x48, real: 0x63, compares: true, fold: (left, right) => left < right },
  '>': { int: 0x4a, real: 0x64, compares: true, fold: (left, right) => left > right },
  '<=': { int: 0x4c, real: 0x65, compares: true, fold: (left, right) => left <= right },
  '>=': { int: 0x4e, real: 0x66, compares: true, fold: (left, right) => left >= right },
};
const BIT_OPERATORS: Partial<Record<string, number>> = { '&': 0x71, '|': 0x72, '>>': 0x75 };
const TRUNCATE = [0xfc, 0x02];

/** The functions of Math that are one instruction on reals, with the same results. */
const INSTRUCTIONS = new Map<unknown, number>([
  [Math.abs, 0x99],
  [Math.ceil, 0x9b],
  [Math.floor, 0x9c],
  [Math.sqrt, 0x9f],
  [Math.min, 0xa4],
  [Math.max, 0xa5],
]);

export function binary(symbol: string, left: Value, right: Value): Value {
  const onBits = BIT_OPERATORS[symbol];
  if (onBits) return computed(ValueType.Int, [truncated(left), truncated(right), onBits]);
  const operator = OPERATORS[symbol];
  if (!operator) throw new Untranslatable(`the operator ${symbol}`);
  if (left.kind === 'known' && right.kind === 'known') {
    return known(operator.fold(left.value as number, right.value as number));
  }
  const int = widerType(left, right) === ValueType.Int ? operator.int : undefined;
  const type = int === undefined ? ValueType.Real : ValueType.Int;
  const leftCode = codeOf(left, type);
  const code = [leftCode, codeOf(right, type), int ?? operator.real];
  if (symbol === '+' && int !== undefined && right.kind === 'known') {
    return { kind: 'computed', type, code, sum: [leftCode, right.value as number] };
  }
  return computed(operator.compares ? ValueType.Int : type, code);
}

export function unary(symbol: string, operand: Value): Value {
  if (symbol === '!') {
    if (operand.kind === 'known') return known(!operand.value);
    return computed(ValueType.Int, [codeOf(operand, ValueType.Int), Op.IsZero]);
  }
  if (symbol !== '-') throw new Untranslatable(`the operator ${symbol}`);
  if (operand.kind === 'known') return known(-(operand.value as number));
  if (typeOf(operand) === ValueType.Int) return binary('-', known(0), operand);
  return computed(ValueType.Real, [codeOf(operand, ValueType.Real), Op.Negate]);
}

/** `condition ? yes() : no()`. A branch that cannot be taken is not translated. */
export function choose(condition: Value, yes: () => Value, no: () => Value): Value {
  if (condition.kind === 'known') return condition.value ? yes() : no();
  const first = yes();
  const second = no();
  const type = widerType(first, second);
  const test = codeOf(condition, ValueType.Int);
  // A choice between two integers needs no jump, which the processor might guess wrongly.
  if (first.kind === 'known' && second.kind === 'known' && type === ValueType.Int) {
    if (first.value === 1 && second.value === 0) return computed(type, [test, Op.IsZero, Op.IsZero]);
    return computed(type, [codeOf(first, type), codeOf(second, type), test, Op.Select]);
  }
  return computed(type, [test, Op.If, type, codeOf(first, type), Op.Else, codeOf(second, type), Op.End]);
}

/** Nothing if the function is not an instruction. */
export function intrinsic(callee: unknown, operands: readonly Value[]): Value | undefined {
  const instruction = INSTRUCTIONS.get(callee);
  if (instruction === undefined) return undefined;
  const [first, ...others] = operands.map((operand): Code => codeOf(operand, ValueType.Real));
  return computed(ValueType.Real, [
    first,
    others.length === 0 ? instruction : others.map((code) => [code, instruction]),
  ]);
}

function truncated(value: Value): Code {
  const type = typeOf(value);
  return [codeOf(value, type), type === ValueType.Real ? TRUNCATE : []];
}
