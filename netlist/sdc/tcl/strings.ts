import { type Call, type Definition, type Definitions, ensemble, type Interpreter } from './interpreter';
import { flagsOf } from './lists';
import {
  flagOf,
  indexOf,
  integerOf,
  joinList,
  numberOf,
  parseNumber,
  rangeOf,
  regExpOf,
  splitList,
  stringMatcher,
  TclError,
} from './values';

const MANY = Infinity;
const RADIXES: Record<string, number> = { d: 10, i: 10, u: 10, x: 16, X: 16, o: 8, b: 2 };

function convert(value: string, kind: string, precision?: number): string {
  if (kind === 's') return value.slice(0, precision);
  if (kind === 'X') return convert(value, 'x').toUpperCase();
  if (kind in RADIXES) return integerOf(value).toString(RADIXES[kind]);
  const [real, digits] = [Number(numberOf(value)), Math.min(precision ?? 6, 100)];
  if (kind === 'f') return real.toFixed(digits);
  if (kind === 'e') return real.toExponential(digits).replace(/(?<=e.)\d$/, '0$&');
  if (kind === 'g') return String(Number(real.toPrecision(digits || 1)));
  throw new TclError(`"format %${kind}" is not supported`);
}

function format({ args: [template, ...values] }: Call): string {
  const field = /%(-?)(0?)(\d{0,4})(?:\.(\d+))?l*(.)/g;
  return template.replace(field, (_, left, zero, width, precision: string | undefined, kind: string) => {
    if (kind === '%') return kind;
    if (values.length === 0) throw new TclError('format needs more arguments');
    const text = convert(values.shift()!, kind, precision === undefined ? undefined : Number(precision));
    if (left) return text.padEnd(Number(width));
    return zero ? text.padStart(Number(width), '0').replace(/^(0+)-/, '-$1') : text.padStart(Number(width));
  });
}

/** Splits off the leading flags of `regexp` or `regsub`, and compiles the pattern. */
function searchOf(call: Call, known: string): { flags: Set<string>; expression: RegExp; rest: string[] } {
  const { args } = call;
  const start = args.findIndex((arg, place) => !arg.startsWith('-') || args[place - 1] === '--');
  if (start < 0 || start + 2 > args.length) throw new TclError(`${call.name} needs more arguments`);
  const flags = flagsOf(call, args.slice(0, start), `${known} -all -nocase --`);
  return { flags, expression: regExpOf(args[start], flags.has('-nocase') ? 'gi' : 'g'), rest: args.slice(start + 1) };
}

function match(call: Call, { variables }: Interpreter): string {
  const { flags, expression, rest } = searchOf(call, '-inline');
  const [text, ...names] = rest;
  const found = [...text.matchAll(expression)].slice(0, flags.has('-all') ? undefined : 1);
  if (flags.has('-inline')) return joinList(found.flatMap((groups) => groups.map((group) => group ?? '')));
  if (found.length > 0) names.forEach((name, group) => variables.set(name, found.at(-1)![group] ?? ''));
  return String(found.length);
}

function substitute(call: Call, { variables }: Interpreter): string {
  const { flags, expression, rest } = searchOf(call, '');
  const [text, replacement = '', name] = rest;
  const found = [...text.matchAll(expression)].slice(0, flags.has('-all') ? undefined : 1);
  let [result, at] = ['', 0];
  for (const groups of found) {
    result += text.slice(at, groups.index);
    result += replacement.replace(/&|\\([\d&\\])/g, (_, escaped: string = '0') =>
      /\d/.test(escaped) ? (groups[Number(escaped)] ?? '') : escaped,
    );
    at = groups.index + groups[0].length;
  }
  result += text.slice(at);
  if (name === undefined) return result;
  variables.set(name, result);
  return String(found.length);
}

function map({ args: [, pairs, text] }: Call): string {
  const items = splitList(pairs);
  const keys = items.filter((key, place) => place % 2 === 0 && key !== '');
  if (keys.length === 0) return text;
  const anyKey = new RegExp(keys.map((key) => key.replace(/\W/g, '\\$&')).join('|'), 'g');
  return text.replace(
    anyKey,
    (key) => items[items.findIndex((one, place) => place % 2 === 0 && one === key) + 1] ?? '',
  );
}

function trimmer(trimsStart: boolean, trimsEnd: boolean): Definition {
  const trim = ({ args: [, text, characters = ' \t\n\r'] }: Call): string => {
    let [start, end] = [0, text.length];
    while (trimsStart && start < end && characters.includes(text[start])) start++;
    while (trimsEnd && start < end && characters.includes(text[end - 1])) end--;
    return text.slice(start, end);
  };
  return [2, 3, trim];
}

/** For the commands that take two strings, and `-nocase` before them. */
function comparer(compare: (one: string, other: string) => string): Definition {
  const handler = (call: Call): string => {
    const ignoresCase = flagsOf(call, call.args.slice(1, -2), '-nocase').size > 0;
    const [one, other] = call.args.slice(-2).map((text) => (ignoresCase ? text.toLowerCase() : text));
    return compare(one, other);
  };
  return [3, 4, handler];
}

function isOfClass(call: Call): string {
  const [kind, text] = [call.args[1], call.args.at(-1)!];
  flagsOf(call, call.args.slice(1, -1), 'integer double -strict');
  if (text === '') return flagOf(call.args.length === 3);
  return flagOf(kind === 'integer' ? typeof parseNumber(text) === 'bigint' : parseNumber(text) !== undefined);
}

export const STRING_COMMANDS: Definitions = {
  format: [1, MANY, format],
  regexp: [2, MANY, match],
  regsub: [3, MANY, substitute],
  string: ensemble({
    length: [2, 2, ({ args }) => String(args[1].length)],
    index: [3, 3, ({ args: [, text, index] }) => text.charAt(indexOf(index, text.length))],
    range: [4, 4, ({ args: [, text, first, last] }) => text.slice(...rangeOf(first, last, text.length))],
    first: [3, 3, ({ args }) => String(args[2].indexOf(args[1]))],
    last: [3, 3, ({ args }) => String(args[2].lastIndexOf(args[1]))],
    tolower: [2, 2, ({ args }) => args[1].toLowerCase()],
    toupper: [2, 2, ({ args }) => args[1].toUpperCase()],
    trim: trimmer(true, true),
    trimleft: trimmer(true, false),
    trimright: trimmer(false, true),
    equal: comparer((one, other) => flagOf(one === other)),
    compare: comparer((one, other) => String(Number(one > other) - Number(one < other))),
    match: comparer((pattern, text) => flagOf(stringMatcher(pattern)(text))),
    map: [3, 3, map],
    is: [3, 4, isOfClass],
  }),
};
