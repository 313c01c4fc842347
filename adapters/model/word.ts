import { inspect } from 'node:util';

/** The value of a bus, in a form that `===` compares: an unsigned number where one holds it, and else its digits. */
export type Word = number | string;

export const MOST_NUMBER_BITS = 53;

export function digitsOf(word: Word, width: number): string {
  return typeof word === 'string' ? word : word.toString(2).padStart(width, '0');
}

export function isKnown(word: Word): boolean {
  return typeof word === 'number' || !/[xz]/.test(word);
}

export function wordOfDigits(digits: string): Word {
  return digits.length <= MOST_NUMBER_BITS && isKnown(digits) ? parseInt(digits, 2) : digits;
}

/** The word for a number, bigint, boolean or string. Numbers wrap round. */
export function toWord(value: unknown, width: number, name: string): Word {
  if (typeof value === 'boolean') return toWord(Number(value), width, name);
  if (typeof value === 'number' && Number.isSafeInteger(value)) {
    if (width <= 32) return (value << (32 - width)) >>> (32 - width);
    if (width > MOST_NUMBER_BITS) return toWord(BigInt(value), width, name);
    const range = 2 ** width;
    return value - range * Math.floor(value / range);
  }
  if (typeof value === 'bigint') {
    const wrapped = BigInt.asUintN(width, value);
    return width <= MOST_NUMBER_BITS ? Number(wrapped) : wrapped.toString(2).padStart(width, '0');
  }
  if (typeof value === 'string') {
    const digits = value.toLowerCase().replaceAll('_', '');
    if (digits === 'x' || digits === 'z') return digits.repeat(width);
    if (digits.length === width && /^[01xz]+$/.test(digits)) return wordOfDigits(digits);
  }
  throw new Error(`"${name}" cannot take the value ${inspect(value)}; ${adviceFor(value, width)}`);
}

function adviceFor(value: unknown, width: number): string {
  if (typeof value === 'string') return `write ${width} of the digits 0, 1, x and z, or just 'x' or 'z'`;
  if (Number.isInteger(value)) return 'a number beyond 2^53 has lost its low bits, so compute with bigints';
  return Number.isFinite(value) ? 'round it to a whole number' : 'give a whole number, a bigint, a boolean or digits';
}
