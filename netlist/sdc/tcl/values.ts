import { closingBrace, readEscape } from './syntax';

/** A fault in the command at hand. The interpreter adds its place. */
export class TclError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** Tcl tells whole numbers from the rest: `5 / 100` is 0. */
export type TclNumber = bigint | number;

const SPACE = /\s/;
const INTEGER = /^([-+]?)(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i;
const REAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const LONGEST_NUMBER = 400;

export const shown = (text: string): string => `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;

export function splitList(text: string, keepsBackslashes = false): string[] {
  const items: string[] = [];
  for (let at = 0; at < text.length; at++) {
    if (SPACE.test(text[at])) continue;
    if (text[at] === '{') {
      const end = closingBrace(text, at, text.length);
      if (end < 0) throw new TclError(`the list ${shown(text)} has a "{" that is never closed`);
      items.push(text.slice(at + 1, end));
      at = end;
      continue;
    }
    const isQuoted = text[at] === '"';
    let [item, start] = ['', isQuoted ? ++at : at];
    while (at < text.length && (isQuoted ? text[at] !== '"' : !SPACE.test(text[at]))) {
      if (text[at] !== '\\' || keepsBackslashes) at++;
      else {
        const [value, length] = readEscape(text, at);
        item += text.slice(start, at) + value;
        start = at += length;
      }
    }
    items.push(item + text.slice(start, at));
  }
  return items;
}

function quoteItem(item: string): string {
  if (item !== '' && !/[\s{}[\]$";\\]/.test(item)) return item;
  if (closingBrace(`{${item}}`, 0, item.length + 2) === item.length + 1) return `{${item}}`;
  return item.replace(/[\s{}[\]$";\\]/g, (character) => (character === '\n' ? '\\n' : `\\${character}`));
}

export const joinList = (items: readonly string[]): string => items.map(quoteItem).join(' ');

export function parseNumber(text: string): TclNumber | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const [, sign, digits] = INTEGER.exec(text.trim()) ?? [];
  if (digits !== undefined) return sign === '-' ? -BigInt(digits) : BigInt(digits);
  return REAL.test(text.trim()) ? Number(text) : undefined;
}

export function numberOf(text: string): TclNumber {
  const value = parseNumber(text);
  if (value === undefined) throw new TclError(`${shown(text)} is not a number`);
  return value;
}

export function integerOf(text: string): number {
  const value = parseNumber(text);
  if (typeof value !== 'bigint') throw new TclError(`${shown(text)} is not a whole number`);
  return Number(value);
}

export function formatNumber(value: TclNumber): string {
  if (typeof value === 'bigint') return String(value);
  if (!Number.isFinite(value)) throw new TclError('the result is not a finite number');
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}

export function truthOf(text: string): boolean {
  const value = parseNumber(text);
  if (value !== undefined) return Number(value) !== 0;
  if (!/^(true|yes|on|false|no|off)$/i.test(text)) throw new TclError(`${shown(text)} is neither true nor false`);
  return /^(true|yes|on)$/i.test(text);
}

export const flagOf = (holds: boolean): string => (holds ? '1' : '0');

/** Reads `3`, `end`, `end-1` or `1+2`. */
export function indexOf(text: string, length: number): number {
  const [, base, offset = 0] = /^\s*(end|[-+]?\d+)([-+]\d+)?\s*$/.exec(text) ?? [];
  if (base === undefined) throw new TclError(`${shown(text)} is not an index`);
  return (base === 'end' ? length - 1 : Number(base)) + Number(offset);
}

/** The items or characters from one index to another, both included. */
export function rangeOf(first: string, last: string, length: number): [start: number, end: number] {
  const start = Math.max(0, indexOf(first, length));
  return [start, Math.max(start, indexOf(last, length) + 1)];
}

/** Undefined if it is malformed. */
export function parseRegExp(pattern: string, flags = ''): RegExp | undefined {
  const classes: Record<string, string> = { alpha: 'a-zA-Z', digit: '\\d', alnum: 'a-zA-Z\\d', space: '\\s' };
  try {
    return new RegExp(
      pattern.replace(/\[:(alpha|digit|alnum|space):\]/g, (_, name: string) => classes[name]),
      flags,
    );
  } catch {
    return undefined;
  }
}

export function regExpOf(pattern: string, flags = ''): RegExp {
  const compiled = parseRegExp(pattern, flags);
  if (!compiled) throw new TclError(`${shown(pattern)} is not a regular expression`);
  return compiled;
}

/** Tcl's `string match`, which unlike the patterns of SDC has `[a-z]` and backslashes. */
export function stringMatcher(pattern: string, ignoresCase = false): (text: string) => boolean {
  const pieces = [''];
  for (const token of pattern.match(/\\[^]|\[[^\]]+\]|[^]/g) ?? []) {
    if (token === '*') pieces.push('');
    else if (token === '?') pieces[pieces.length - 1] += '[^]';
    else if (token.length > 2) pieces[pieces.length - 1] += token.replace(/[\\^]/g, '\\$&');
    else pieces[pieces.length - 1] += token.at(-1)!.replace(/\W/, '\\$&');
  }
  // Each piece takes its first place, so that many stars cost no more than few.
  const finders = pieces.map((piece, place) =>
    regExpOf(`${place === 0 ? '^' : ''}${piece}${place === pieces.length - 1 ? '$' : ''}`, ignoresCase ? 'gi' : 'g'),
  );
  return (text) => {
    let at = 0;
    return finders.every((finder) => {
      finder.lastIndex = at;
      const isFound = finder.test(text);
      at = finder.lastIndex;
      return isFound;
    });
  };
}
