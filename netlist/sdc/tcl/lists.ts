import type { Call, Definitions, Interpreter } from './interpreter';
import { indexOf, joinList, numberOf, rangeOf, regExpOf, splitList, stringMatcher, TclError } from './values';

const MANY = Infinity;

/** Refuses any flag that is not known, since ignoring one would give another list. */
export function flagsOf({ name }: Call, given: readonly string[], known: string): Set<string> {
  const stranger = given.find((flag) => !known.split(' ').includes(flag));
  if (stranger !== undefined) throw new TclError(`"${name} ${stranger}" is not supported`);
  return new Set(given);
}

function search(call: Call, tcl: Interpreter): string {
  const flags = flagsOf(call, call.args.slice(0, -2), '-exact -glob -regexp -all -inline -not -nocase');
  const [items, pattern] = [tcl.list(call.args.at(-2)!), call.args.at(-1)!];
  const ignoresCase = flags.has('-nocase');
  const expression = flags.has('-regexp') ? regExpOf(pattern, ignoresCase ? 'i' : '') : undefined;
  const fits = expression
    ? (item: string) => expression.test(item)
    : stringMatcher(flags.has('-exact') ? pattern.replace(/\W/g, '\\$&') : pattern, ignoresCase);
  const places = [...items.keys()].filter((place) => fits(items[place]) !== flags.has('-not'));
  const found = places.map((place) => (flags.has('-inline') ? items[place] : String(place)));
  return flags.has('-all') ? joinList(found) : (found[0] ?? (flags.has('-inline') ? '' : '-1'));
}

function sort(call: Call): string {
  const known = '-ascii -dictionary -integer -real -increasing -decreasing -unique';
  const flags = flagsOf(call, call.args.slice(0, -1), known);
  const all = splitList(call.args.at(-1)!);
  const items = flags.has('-unique') ? [...new Set(all)] : all;
  if (flags.has('-integer') || flags.has('-real')) items.sort((a, b) => Number(numberOf(a)) - Number(numberOf(b)));
  else items.sort(flags.has('-dictionary') ? new Intl.Collator('en', { numeric: true }).compare : undefined);
  return joinList(flags.has('-decreasing') ? items.reverse() : items);
}

function replace({ args: [list, first, last, ...added] }: Call): string {
  const items = splitList(list);
  const [start, end] = rangeOf(first, last, items.length);
  return joinList([...items.slice(0, start), ...added, ...items.slice(end)]);
}

function insert({ args: [list, index, ...added] }: Call): string {
  const items = splitList(list);
  const at = Math.max(0, indexOf(index, items.length + 1));
  return joinList([...items.slice(0, at), ...added, ...items.slice(at)]);
}

function pick({ args: [list, ...indexes] }: Call, tcl: Interpreter): string {
  return indexes.reduce((text, index) => {
    const items = tcl.list(text);
    return items[indexOf(index, items.length)] ?? '';
  }, list);
}

function slice({ args: [list, first, last] }: Call, tcl: Interpreter): string {
  const items = tcl.list(list);
  return joinList(items.slice(...rangeOf(first, last, items.length)));
}

function assign({ args: [list, ...names] }: Call, { variables }: Interpreter): string {
  const items = splitList(list);
  names.forEach((name, place) => variables.set(name, items[place] ?? ''));
  return joinList(items.slice(names.length));
}

function split({ args: [text, separators = ' \t\n\r'] }: Call): string {
  if (text === '') return '';
  return joinList(text.split(separators && new RegExp(`[${separators.replace(/\W/g, '\\$&')}]`)));
}

function concatenate({ args }: Call): string {
  const lists = args.map((list) => list.trim());
  return lists.filter((list) => list !== '').join(' ');
}

export const LIST_COMMANDS: Definitions = {
  list: [0, MANY, ({ args }) => joinList(args)],
  llength: [1, 1, ({ args }, tcl) => String(tcl.list(args[0]).length)],
  lindex: [1, MANY, pick],
  lrange: [3, 3, slice],
  lsearch: [2, MANY, search],
  lreplace: [3, MANY, replace],
  linsert: [2, MANY, insert],
  lsort: [1, MANY, sort],
  lreverse: [1, 1, ({ args }) => joinList(splitList(args[0]).reverse())],
  lassign: [1, MANY, assign],
  concat: [0, MANY, concatenate],
  join: [1, 2, ({ args }) => splitList(args[0]).join(args[1] ?? ' ')],
  split: [1, 2, split],
};
