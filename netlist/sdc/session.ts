import type { Diagnostics, Location } from '../../base/diagnostic';
import { type Instance, Members, type ObjectKind, type SdcObject } from './design';
import { matchMembers, matchPath, type PatternStyle } from './patterns';
import { Registers } from './registers';
import type { Call, Definition, Interpreter } from './tcl/interpreter';
import { formatNumber, numberOf, shown, splitList, TclError } from './tcl/values';

export interface Units {
  readonly picosecondsPerUnit: number;
  readonly femtofaradsPerUnit: number;
}

export interface Clock extends SdcObject {
  sources: readonly SdcObject[];
  readonly period?: number;
  /** The ticks at which it rises and falls. */
  readonly waveform?: readonly number[];
  readonly at: Location;
}

export interface Search extends Partial<PatternStyle> {
  readonly isHierarchical?: boolean;
}

/** Thrown for a form of a command that is not supported. The command then has no effect. */
export class Unsupported extends Error {}

/** The flags and the plain values of one command. */
export class Arguments {
  readonly values: string[] = [];
  /** In their order. One that takes no value has an empty one. */
  readonly flags: [flag: string, value: string][] = [];

  /** In `known`, a flag that takes a value ends in `=`. The start of a flag will do, if no other starts so. */
  constructor(
    readonly call: Call,
    known: readonly string[],
  ) {
    const { args } = call;
    for (let at = 0; at < args.length; at++) {
      const word = args[at];
      if (!/^-[a-z]/i.test(word)) {
        this.values.push(word);
        continue;
      }
      const exact = known.filter((flag) => flag === word || flag === `${word}=`);
      const [flag, ...rivals] = exact.length > 0 ? exact : known.filter((one) => one.startsWith(word));
      if (flag === undefined || rivals.length > 0) throw new Unsupported(word);
      if (!flag.endsWith('=')) this.flags.push([flag, '']);
      else if (++at < args.length) this.flags.push([flag.slice(0, -1), args[at]]);
      else throw new TclError(`${word} needs a value`);
    }
  }

  has(flag: string): boolean {
    return this.get(flag) !== undefined;
  }

  get(flag: string): string | undefined {
    return this.flags.findLast(([name]) => name === flag)?.[1];
  }

  /** Those of some flags that are given, or all of them if none is. */
  among<Name extends string>(...names: Name[]): Name[] {
    const given = names.filter((name) => this.has(`-${name}`));
    return given.length > 0 ? given : names;
  }
}

const HANDLE = /^@[a-z]+(\d+)$/;
const MOST_UNMATCHED_WARNINGS = 20;

/** What the commands of a block's SDC files share: objects, units and warnings. */
export class Session {
  readonly clocks = new Map<string, Clock>();
  readonly registers = new Registers();
  /** Where paths start. */
  current: Instance;
  divider = '/';

  private readonly objects: SdcObject[] = [];
  private readonly handles = new Map<SdcObject, string>();
  private readonly ignored = new Map<string, { at: Location; count: number; hint?: string }>();
  private readonly unmatched = new Map<string, { at: Location; message: string }>();

  constructor(
    readonly top: Instance,
    public units: Units,
    private readonly femtosecondsPerTick: number,
  ) {
    this.current = top;
  }

  /** A command with these flags, and between `least` and `most` plain values. */
  command(
    flags: string,
    [least, most]: readonly [number, number],
    run: (args: Arguments, tcl: Interpreter) => string | void,
  ): Definition {
    const known = flags.split(' ');
    const handler = (call: Call, tcl: Interpreter): string | void => {
      try {
        const args = new Arguments(call, known);
        const { length } = args.values;
        if (length >= least && length <= most) return run(args, tcl);
        if (length < least) throw new TclError(`${call.name} needs more arguments`);
        throw new TclError(`${call.name} has too many arguments`, 'put a list of names in braces');
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        this.ignore(`${call.name} ${error.message}`, call.at);
      }
    };
    return [0, Infinity, handler];
  }

  picoseconds(text: string): number {
    return Number(numberOf(text)) * this.units.picosecondsPerUnit;
  }

  ticks(text: string): number {
    const ticks = Math.round((this.picoseconds(text) * 1000) / this.femtosecondsPerTick);
    if (!Number.isSafeInteger(ticks)) throw new TclError(`${shown(text)} is too long a time`);
    return ticks || 0;
  }

  inUnits(ticks: number): string {
    return formatNumber((ticks * this.femtosecondsPerTick) / 1000 / this.units.picosecondsPerUnit);
  }

  /** A Tcl list of words that stand for the objects, each once. */
  listOf(objects: readonly SdcObject[]): string {
    const handleOf = (object: SdcObject): string => {
      if (!this.handles.has(object)) this.handles.set(object, `@${object.kind}${this.objects.push(object) - 1}`);
      return this.handles.get(object)!;
    };
    return Array.from(new Set(objects), handleOf).join(' ');
  }

  objectOf(word: string): SdcObject | undefined {
    return this.objects[Number(HANDLE.exec(word)?.[1])];
  }

  /** The objects in a list. A pattern is looked for among each of `kinds` in turn. Warns unless `call` is absent. */
  resolve(list: string, kinds: readonly ObjectKind[], call?: Call, search: Search = {}): SdcObject[] {
    const found = wordsOf(list).flatMap((word) => {
      const object = this.objectOf(word);
      if (object) return object;
      for (const kind of kinds) {
        const matches = this.find(kind, word, search);
        if (matches.length > 0) return matches;
      }
      const wanted = kinds.join(', ').replace(/, (?=\w+$)/, ' or ');
      if (call) this.noteUnmatched(`no ${wanted} matches ${shown(word)}`, call.at);
      return [];
    });
    return [...new Set(found)];
  }

  /** Likewise, and refuses an object of any other kind. */
  resolveOnly(list: string, kinds: readonly ObjectKind[], call: Call): SdcObject[] {
    const objects = this.resolve(list, kinds, call);
    const stranger = objects.find(({ kind }) => !kinds.includes(kind));
    if (stranger) throw new Unsupported(`on a ${stranger.kind}`);
    return objects;
  }

  clockNames(list: string, call: Call): string[] {
    return this.resolveOnly(list, ['clock'], call).map(({ name }) => name);
  }

  ignore(what: string, at: Location, hint?: string): void {
    const entry = this.ignored.get(what);
    if (entry) entry.count++;
    else this.ignored.set(what, { at, count: 1, hint });
  }

  noteUnmatched(message: string, at: Location): void {
    this.unmatched.set(`${at.file}:${at.line} ${message}`, { at, message });
  }

  report(diagnostics: Diagnostics): void {
    const unmatched = [...this.unmatched.values()];
    unmatched.slice(0, MOST_UNMATCHED_WARNINGS).forEach(({ message, at }, place) => {
      const more = place === MOST_UNMATCHED_WARNINGS - 1 ? unmatched.length - place - 1 : 0;
      diagnostics.warn('sdc-unmatched', more > 0 ? `${message}, and ${more} more patterns match nothing` : message, at);
    });
    for (const [what, { at, count, hint }] of this.ignored) {
      diagnostics.warn('sdc-ignored', `${what} has no effect (${count === 1 ? '1 use' : `${count} uses`})`, at, hint);
    }
  }

  private find(kind: ObjectKind, pattern: string, search: Search): readonly SdcObject[] {
    const style = { ...search, divider: search.divider ?? this.divider };
    if (kind === 'clock') return matchMembers(new Members([...this.clocks.values()]), pattern, style);
    if (kind === 'port') return matchMembers(this.top.pins, pattern, style);
    const path = kind === 'pin' && pattern === '*' ? `*${style.divider}*` : pattern;
    const membersOf = (instance: Instance): Members =>
      kind === 'cell' ? instance.cells : kind === 'pin' ? instance.pins : instance.nets;
    const starts = search.isHierarchical ? this.current.modules() : [this.current];
    return starts.flatMap((start) => matchPath(start, path, style, membersOf, kind === 'pin'));
  }
}

/** The words of a list and of the lists within it. Backslashes stay, for regular expressions. */
export function wordsOf(list: string): string[] {
  const words: string[] = [];
  for (const pending = [list]; pending.length > 0;) {
    const text = pending.pop()!;
    if (/^[{"]|\s/.test(text)) for (const item of splitList(text, true).reverse()) pending.push(item);
    else if (text !== '') words.push(text);
  }
  return words;
}
