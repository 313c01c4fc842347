import { inputError } from '../../base/diagnostic';
import { MAX_SCRIPT_NAMES } from '../../base/limits';
import type { Line } from './lines';

/** `x` lets a node go, and `u` drives it to an unknown value. */
const LEVELS: Readonly<Record<string, string>> = { 0: '0', l: '0', 1: '1', h: '1', u: 'x', x: 'z' };
const PREFIXES: Readonly<Record<string, string>> = { b: '0b', o: '0o', d: '', h: '0x', x: '0x' };

/** The letters of `01xz` that a word gives a vector, the first node first. */
export function bitsOf(line: Line, word: number, width: number, prefersLetters = false): string {
  const text = line.words[word].toLowerCase();
  const fail = (problem: string): Error =>
    inputError('bad-value', `"${line.words[word]}" ${problem}`, line.locate(word));
  const [, minus, base, digits] = /^(-?)[0%]([bodhx])(.+)$/.exec(text) ?? [];
  const mayBeLetters = text.length === width && (prefersLetters ? /^[01lhux]+$/ : /^[01ux]+$/).test(text);
  const letters = base === undefined || mayBeLetters ? text : base === 'b' && !minus ? digits.padStart(width, '0') : '';
  if (letters) {
    if (!/^[01lhux]+$/.test(letters)) throw fail('is neither letters of 0, 1, l, h, u and x nor a number such as 0x1f');
    if (letters.length !== width) throw fail(`has ${letters.length} bits, where ${width} are needed`);
    return Array.from(letters, (letter) => LEVELS[letter]).join('');
  }
  let size: bigint;
  try {
    size = BigInt(PREFIXES[base] + digits);
  } catch {
    throw fail('is not a number');
  }
  if (size < 0n || (minus ? size - 1n : size) >= 1n << BigInt(width)) throw fail(`does not fit ${width} bits`);
  return BigInt.asUintN(width, minus ? -size : size)
    .toString(2)
    .padStart(width, '0');
}

/** The names that a word with iterators stands for: `a{1:3}`, or `a{0:6:2}` in steps of two. */
export function iterate(line: Line, word: number): string[] {
  return expand(line, word, /\{(\d+):(\d+)(?::(\d+))?\}/, [line.words[word]]);
}

/** In a vector, a name may also have a range, as `a[3:0]` and `a3:0` do. */
export function membersOf(line: Line, word: number): string[] {
  return expand(line, word, /(\d+):(\d+)(?=[^:]*$)/, iterate(line, word));
}

function expand(line: Line, word: number, range: RegExp, names: string[]): string[] {
  while (range.test(names[0])) {
    const [first, last, step] = [1, 2, 3].map((group) => Number(range.exec(names[0])![group] ?? 1));
    const count = Math.floor(Math.abs(last - first) / (step || 1)) + 1;
    if (!(count * names.length <= MAX_SCRIPT_NAMES))
      throw inputError('too-large', `this stands for more than ${MAX_SCRIPT_NAMES} names`, line.locate(word));
    const indices = Array.from({ length: count }, (_, place) => first + place * (step || 1) * Math.sign(last - first));
    names = names.flatMap((name) => indices.map((index) => name.replace(range, String(index))));
  }
  return names;
}
