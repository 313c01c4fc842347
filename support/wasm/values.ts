import { ValueType } from './module';

/** Instructions, by their codes in the binary format. */
export const enum Op {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Branch = 0x0c,
  BranchIf = 0x0d,
  BranchTable = 0x0e,
  Call = 0x10,
  Drop = 0x1a,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  /** Not an instruction, but the type of a block that gives nothing. */
  Void = 0x40,
  IntConstant = 0x41,
  RealConstant = 0x44,
  IsZero = 0x45,
  IntEqual = 0x46,
  IntLess = 0x48,
  IntGreater = 0x4a,
  RealLess = 0x63,
  RealGreater = 0x64,
  LeadingZeros = 0x67,
  IntAdd = 0x6a,
  IntSubtract = 0x6b,
  IntMultiply = 0x6c,
  IntRemainder = 0x6f,
  ShiftLeft = 0x74,
  RealAbsolute = 0x99,
  Negate = 0x9a,
  RealTruncate = 0x9d,
  RealSubtract = 0xa1,
  RealMultiply = 0xa2,
  LongToInt = 0xa7,
  RealToInt = 0xaa,
  RealToSingle = 0xb6,
  IntToReal = 0xb7,
  UnsignedToReal = 0xb8,
  SingleToReal = 0xbb,
}

/** Takes NaN to 0. */
const REAL_TO_LONG = [0xfc, 0x06];

/** Bytes, nested at will. A Callee stands for the number of a function, which is only known in the end. */
export type Code = number | Callee | readonly Code[];

export interface Callee {
  index: number;
}

/** What is the same on every run: a literal, an object, an array or a function. */
export interface Known {
  readonly kind: 'known';
  readonly value: unknown;
}

/** Code that leaves a number, a boolean as an integer, or nothing. */
export interface Computed {
  readonly kind: 'computed';
  readonly type: ValueType | undefined;
  readonly code: Code;
  /** Other code for it, if it is cheaper, where only the 32 bits of `value | 0` are wanted. */
  readonly bits?: Code;
  /** Likewise, where no value is wanted. */
  readonly effect?: Code;
}

/** One of several objects, chosen at run time. */
export interface Chosen {
  readonly kind: 'chosen';
  readonly objects: readonly unknown[];
  readonly index: Code;
}

export type Value = Known | Computed | Chosen;

/** The source uses something outside the subset that can be translated. The message names that thing. */
export class Untranslatable extends Error {
  /** The innermost method that holds it. */
  method?: string;
}

export const known = (value: unknown): Known => ({ kind: 'known', value });
export const computed = (type: ValueType | undefined, code: Code): Computed => ({ kind: 'computed', type, code });

export function unsigned(value: number): Code {
  return value > 0x7f ? [(value & 0x7f) | 0x80, unsigned(value >>> 7)] : value;
}

function signed(value: number): Code {
  return value < -0x40 || value > 0x3f ? [(value & 0x7f) | 0x80, signed(value >> 7)] : value & 0x7f;
}

export function isNumeric(value: Value): boolean {
  if (value.kind !== 'known') return value.kind === 'computed';
  return typeof value.value === 'number' || typeof value.value === 'boolean';
}

export function typeOfNumber(value: number): ValueType {
  return Object.is(value, value | 0) ? ValueType.Int : ValueType.Real;
}

export function typeOf(value: Value): ValueType {
  if (value.kind === 'computed' && value.type !== undefined) return value.type;
  if (value.kind === 'known' && isNumeric(value)) return typeOfNumber(Number(value.value));
  throw new Untranslatable('something other than a number where one is needed');
}

export function widerType(one: Value, other: Value): ValueType {
  return [one, other].map(typeOf).includes(ValueType.Real) ? ValueType.Real : ValueType.Int;
}

const realBytes = new DataView(new ArrayBuffer(8));

/** The code that leaves a value as a number of a type. A real never becomes an integer unasked. */
export function codeOf(value: Value, type: ValueType): Code {
  const own = typeOf(value);
  if (own === ValueType.Real && type === ValueType.Int) {
    throw new Untranslatable('a real where an integer is needed (add `| 0`)');
  }
  if (value.kind === 'computed') return own === type ? value.code : [value.code, Op.IntToReal];
  const number = Number((value as Known).value);
  if (type === ValueType.Int) return [Op.IntConstant, signed(number)];
  realBytes.setFloat64(0, number, true);
  return [Op.RealConstant, Array.from(new Uint8Array(realBytes.buffer))];
}

const real = (value: number): Code => codeOf(known(value), ValueType.Real);

/** The code that leaves an integer which is 0 if the value is falsy. */
export function truthOf(value: Value): Code {
  if (value.kind === 'known') return [Op.IntConstant, value.value ? 1 : 0];
  const type = typeOf(value);
  return [codeOf(value, type), type === ValueType.Real ? [Op.RealAbsolute, real(0), Op.RealGreater] : []];
}

/** The code that leaves `value | 0`. */
export function bitsOf(frame: { scratch(type: ValueType): Code }, value: Value): Code {
  if (value.kind === 'computed' && value.bits) return value.bits;
  if (typeOf(value) === ValueType.Int) return codeOf(value, ValueType.Int);
  if (value.kind === 'known') return codeOf(known((value.value as number) | 0), ValueType.Int);
  const scratch = frame.scratch(ValueType.Real);
  const get = [Op.LocalGet, scratch];
  const fits = [codeOf(value, ValueType.Real), Op.LocalTee, scratch, Op.RealAbsolute, real(2 ** 31), Op.RealLess];
  const highPart = [get, real(2 ** -32), Op.RealMultiply, Op.RealTruncate, real(2 ** 32), Op.RealMultiply];
  const wrapped = [get, highPart, Op.RealSubtract, REAL_TO_LONG, Op.LongToInt];
  return [fits, Op.If, ValueType.Int, get, Op.RealToInt, Op.Else, wrapped, Op.End];
}

export function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else if (!Array.isArray(code)) flatten(unsigned((code as Callee).index), bytes);
  else {
    for (let at = 0; at < code.length; at++) {
      const part = code[at] as Code;
      if (typeof part === 'number') bytes.push(part);
      else flatten(part, bytes);
    }
  }
  return bytes;
}
