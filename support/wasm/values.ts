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
  IntAdd = 0x6a,
  ShiftLeft = 0x74,
  Negate = 0x9a,
  RealToSingle = 0xb6,
  IntToReal = 0xb7,
  SingleToReal = 0xbb,
}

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
  /** If it is a sum of an integer and a constant, these two: the constant can be part of an address. */
  readonly sum?: readonly [Code, number];
}

/** One of several objects, chosen at run time. */
export interface Chosen {
  readonly kind: 'chosen';
  readonly objects: readonly unknown[];
  readonly index: Code;
}

export type Value = Known | Computed | Chosen;

/** The source uses something outside the subset that can be translated. */
export class Untranslatable extends Error {}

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
  throw new Untranslatable('a number was expected');
}

export function widerType(one: Value, other: Value): ValueType {
  return typeOf(one) === ValueType.Real ? ValueType.Real : typeOf(other);
}

const realBytes = new DataView(new ArrayBuffer(8));

/** The code that leaves a value as a number of a type. A real never becomes an integer unasked. */
export function codeOf(value: Value, type: ValueType): Code {
  const own = typeOf(value);
  if (own === ValueType.Real && type === ValueType.Int) throw new Untranslatable('an integer was expected');
  if (value.kind === 'computed') return own === type ? value.code : [value.code, Op.IntToReal];
  const number = Number((value as Known).value);
  if (type === ValueType.Int) return [Op.IntConstant, signed(number)];
  realBytes.setFloat64(0, number, true);
  return [Op.RealConstant, Array.from(new Uint8Array(realBytes.buffer))];
}

export function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else if (!Array.isArray(code)) flatten(unsigned((code as Callee).index), bytes);
  else for (let part = 0; part < code.length; part++) flatten(code[part] as Code, bytes);
  return bytes;
}
