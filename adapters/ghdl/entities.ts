import type { Port } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import { SourceText } from '../../base/text';
import { isNamedAsClock } from '../../netlist/names';
import type { Source } from '../../support/hdl/sources';

/** A generic or a port. */
export interface Interface {
  readonly name: string;
  readonly direction: Port['direction'];
  /** As VHDL has it, such as `buffer`. */
  readonly mode: string;
  readonly subtype: string;
  /** Its default, with the `:=`, or nothing. */
  readonly fallback: string;
  readonly at: Location;
}

/** The heading of an entity. GHDL has the last word on the text, which is read only for names and types. */
export interface Entity {
  readonly name: string;
  /** The library and use clauses before it. */
  readonly context: string;
  readonly generics: readonly Interface[];
  readonly ports: readonly Interface[];
}

const NAME = String.raw`(?:[a-z]\w*|\\[^\\\n]*\\)`;
const COMMENT_OR_LITERAL = /--.*|\/\*[^]*?\*\/|"[^"\n]*"|(?<![\w)])'.'|(?<=\()'.'/g;
const DIRECTIONS: Readonly<Record<string, Port['direction']>> = { out: 'output', buffer: 'output', inout: 'inout' };

/** The text with blanks for its comments and, in `code`, for the insides of its literals too. */
function blank(text: string): { plain: string; code: string } {
  const blanks = (part: string): string => part.replace(/[^\n]/g, ' ');
  const plain = text.replace(COMMENT_OR_LITERAL, (part) => (/^["']/.test(part) ? part : blanks(part)));
  return { plain, code: text.replace(COMMENT_OR_LITERAL, blanks) };
}

export function entitiesIn({ path, text }: Source): Entity[] {
  const { plain, code } = blank(text);
  const source = new SourceText(path, text);
  return [...code.matchAll(new RegExp(String.raw`\bentity\s+(${NAME})\s+is\b`, 'gi'))].map((heading) => {
    let position = heading.index + heading[0].length;
    const clause = (keyword: string): Interface[] => {
      const opening = new RegExp(String.raw`[\s;]*${keyword}\s*\(`, 'iy');
      opening.lastIndex = position;
      if (!opening.test(code)) return [];
      const spans = splitList(code, opening.lastIndex);
      position = (spans.at(-1)?.[1] ?? position) + 1;
      return spans.flatMap(([from, to]) => interfacesIn(plain.slice(from, to), source, from));
    };
    const statements = code.slice(0, heading.index).split(';').slice(0, -1);
    const first = statements.findLastIndex((statement) => !/^\s*(library|use|context)\s/i.test(statement)) + 1;
    const context = statements.slice(first).map((statement) => `${statement.trim()};\n`);
    return { name: heading[1], context: context.join(''), generics: clause('generic'), ports: clause('port') };
  });
}

/** The spans between the semicolons of a list, up to its closing bracket. */
function splitList(code: string, start: number): [from: number, to: number][] {
  const spans: [number, number][] = [];
  for (let at = start, from = start, depth = 1; at < code.length && depth > 0; at++) {
    depth += Number(code[at] === '(') - Number(code[at] === ')');
    if (depth === 0 || (depth === 1 && code[at] === ';')) {
      spans.push([from, at]);
      from = at + 1;
    }
  }
  return spans;
}

function interfacesIn(declaration: string, source: SourceText, offset: number): Interface[] {
  const parts = /^([^:]*):\s*(?:(in|out|inout|buffer|linkage)\s)?([^]*?)(:=[^]*)?$/i.exec(declaration);
  if (!parts) return [];
  const [, names, mode = 'in', subtype, fallback = ''] = parts;
  return [...names.matchAll(new RegExp(NAME, 'gi'))]
    .filter(([name]) => !/^(signal|constant)$/i.test(name))
    .map(({ 0: name, index }) => ({
      name,
      direction: DIRECTIONS[mode.toLowerCase()] ?? 'input',
      mode,
      subtype: subtype.trim(),
      fallback,
      at: source.locate(offset + index),
    }));
}

/** The lower-case names of the entities and components that a file instantiates. */
export function instantiatedIn({ text }: Source): string[] {
  const instance = String.raw`:\s*(?:entity\s+\w+\s*\.\s*(${NAME})|(?:component\s+)?(${NAME})\s+(?:generic|port)\s+map\b)`;
  return [...blank(text).code.matchAll(new RegExp(instance, 'gi'))].map(([, entity, component]) =>
    (entity ?? component).toLowerCase(),
  );
}

/** In lower case: `real`, and the subtypes of it that the files declare. */
export function realSubtypesIn(sources: readonly Source[]): Set<string> {
  const declaration = new RegExp(String.raw`\bsubtype\s+(${NAME})\s+is\s+([^;]*)`, 'gi');
  const declared = sources.flatMap(({ text }) => [...blank(text).code.matchAll(declaration)]);
  const reals = new Set(['real']);
  for (const base of reals)
    for (const [, name, subtype] of declared) if (typeMarkOf(subtype) === base) reals.add(name.toLowerCase());
  return reals;
}

/** The last name before any range, in lower case: `real` for `resolve std.standard.real range 0.0 to 1.0`. */
export function typeMarkOf(subtype: string): string {
  return /\w*$/.exec(subtype.split(/\srange\b/i)[0].trim())![0].toLowerCase();
}

/** Whether a file has any of the few things by which VHDL can schedule an event for a later time. */
export function mayWait({ text }: Source): boolean {
  return /\bafter\b|\bwait\b[^;]*\bfor\b|'\s*(delayed|stable|quiet)\b|\bvital/i.test(blank(text).code);
}

/** The signals, in lower case, whose edges are found in a way that takes a change from 'U' for one. */
export function testedForEvents({ text }: Source): string[] {
  const { code } = blank(text);
  const waited = [...code.matchAll(/\bwait\s+until[\s(]+(\w+)\s*=/gi)].filter(([, name]) => isNamedAsClock(name));
  return [...code.matchAll(/(\w+)\s*'\s*(?:event|stable)\b/gi), ...waited].map(([, name]) => name.toLowerCase());
}
