import { type InputError, inputError, type Location } from '../../base/diagnostic';
import type { SourceText } from '../../base/text';
import type { Supply } from '../names';

/** `name : value;` or `name (values);`, without quotes. */
export interface Attribute {
  readonly name: string;
  readonly values: readonly string[];
  readonly offset: number;
}

/** `kind (names) { ... }`. */
export class Group {
  readonly attributes: Attribute[] = [];
  readonly groups: Group[] = [];
  /** Where the body starts, while it has not been read. */
  unreadBody?: number;

  constructor(
    readonly source: SourceText,
    readonly kind: string,
    readonly names: readonly string[],
    readonly offset: number,
  ) {}

  get at(): Location {
    return this.source.locate(this.offset);
  }

  attribute(name: string): Attribute | undefined {
    return this.attributes.findLast((attribute) => attribute.name === name);
  }

  text(name: string): string | undefined {
    return this.attribute(name)?.values[0];
  }

  number(name: string): number | undefined {
    const attribute = this.attribute(name);
    return attribute && this.numbersOf(attribute)[0];
  }

  /** All the numbers in all the attribute's strings. */
  numbersOf({ name, values, offset }: Attribute): number[] {
    const words = values.join(' ').match(/[^\s,\\]+/g) ?? [''];
    const numbers = words.map(Number);
    const bad = words[0] === '' ? '' : words[numbers.findIndex((number) => !Number.isFinite(number))];
    if (bad !== undefined) throw this.fault(`${name} takes numbers, and "${bad}" is not one`, offset);
    return numbers;
  }

  all(...kinds: string[]): Group[] {
    return this.groups.filter(({ kind }) => kinds.includes(kind));
  }

  fault(message: string, offset = this.offset, hint?: string): InputError {
    return inputError('bad-liberty', message, this.source.locate(offset), hint);
  }
}

const BLANK = /(?:[\s;]+|\\[ \t]*\n|\/\*[^]*?\*\/|\/\/.*)*/y;
const WORD = /[^\s(){}:;,"\\]+/y;
/** Without quotes, a value runs to the end of its line, and an argument may hold a colon, as `A[3:0]` does. */
const BARE_VALUE = /(?:[^;\n{}"/]|\/(?![*/]))+/y;
const BARE_ARGUMENT = /[^\s(){};,"\\]+/y;
/** What matters while a group is passed over. */
const STRUCTURE = /[{}"]|\/[*/]/g;
/** What does not: plain text, and strings without an escaped quote. Its length is bounded to spare the stack. */
const FILLING = /(?:[^{}"/]+|"[^"]*(?<!\\)"){0,1000}/y;
const MAX_DEPTH = 32;

/** These make up nearly all of a library, and are passed over until they are needed. */
const isDeferred = (kind: string): boolean =>
  /^(scaled_|test_)?cell$|power|current|capacitance|ccsn|ecsm|ocv/.test(kind);

export function looksLikeLiberty({ text }: SourceText): boolean {
  BLANK.lastIndex = 0;
  BLANK.test(text);
  return /^library\s*\(/.test(text.slice(BLANK.lastIndex, BLANK.lastIndex + 100));
}

/** The `library` groups of a file, with their cells unread. */
export function parseLibraries(source: SourceText): Group[] {
  const file = new Group(source, 'file', [], 0);
  new Parser(source, 0).readBody(file, 0);
  const stray = file.attributes[0] ?? file.groups.find(({ kind }) => kind !== 'library');
  if (stray) throw file.fault('this is outside the library group', stray.offset, 'look for a "}" too many above it');
  if (file.groups.length === 0) throw file.fault('this file has no library group');
  return file.groups;
}

/** Found without reading the cells. A pin of type `internal_power` is switched, and so no supply. */
export function* powerPinsIn({ text }: SourceText): Generator<readonly [string, Supply], void> {
  for (const [, name, type] of text.matchAll(/pg_pin\s*\(\s*"?([\w!]+)"?\s*\)\s*\{[^{}]*?pg_type\s*:\s*"?(\w+)/g)) {
    if (!type.startsWith('internal')) yield [name, /power|nwell/.test(type) ? 'power' : 'ground'];
  }
}

export function readDeferred(group: Group): Group {
  if (group.unreadBody !== undefined) new Parser(group.source, group.unreadBody).readBody(group, 1);
  group.unreadBody = undefined;
  return group;
}

class Parser {
  private readonly text: string;

  constructor(
    private readonly source: SourceText,
    private offset: number,
  ) {
    this.text = source.text;
  }

  readBody(group: Group, depth: number): void {
    if (depth > MAX_DEPTH) throw group.fault(`groups nest more than ${MAX_DEPTH} deep`);
    for (let next = this.peek(); next !== (depth === 0 ? '' : '}'); next = this.peek()) {
      if (next === '') throw unclosed(group);
      const { offset } = this;
      const name = this.match(WORD)?.[0];
      if (name === undefined) throw this.unexpected(group, 'an attribute or a group');
      if (this.takes(':')) group.attributes.push({ name, values: [this.value(group)], offset });
      else if (this.takes('(')) this.readComplex(group, name, offset, depth);
      else throw this.unexpected(group, `":" or "(" after "${name.slice(0, 40)}"`);
    }
    this.offset++;
  }

  private readComplex(parent: Group, name: string, offset: number, depth: number): void {
    const values: string[] = [];
    while (!this.takes(')')) {
      const value = this.peek() === '"' ? this.string(parent) : this.match(BARE_ARGUMENT)?.[0];
      if (value === undefined) throw this.unexpected(parent, '")"');
      values.push(value);
      this.takes(',');
    }
    if (name === 'include_file') throw parent.fault('include_file is not supported', offset, 'put its text here');
    if (!this.takes('{')) return void parent.attributes.push({ name, values, offset });
    const group = new Group(this.source, name, values, offset);
    parent.groups.push(group);
    if (isDeferred(name)) this.skipBody(group);
    else this.readBody(group, depth + 1);
  }

  private skipBody(group: Group): void {
    const { text } = this;
    group.unreadBody = STRUCTURE.lastIndex = this.offset;
    for (let depth = 1; depth > 0;) {
      FILLING.lastIndex = STRUCTURE.lastIndex;
      FILLING.test(text);
      STRUCTURE.lastIndex = FILLING.lastIndex;
      if (!STRUCTURE.test(text)) throw unclosed(group);
      const after = STRUCTURE.lastIndex;
      const mark = text[after - 1];
      if (mark === '{') depth++;
      else if (mark === '}') depth--;
      else {
        const closer = mark === '"' ? '"' : mark === '*' ? '*/' : '\n';
        const end = closer === '"' ? endOfString(text, after) : text.indexOf(closer, after);
        if (end < 0) throw unclosed(group);
        STRUCTURE.lastIndex = end + closer.length;
      }
    }
    this.offset = STRUCTURE.lastIndex;
  }

  private value(group: Group): string {
    const start = this.offset;
    const isQuoted = this.peek() === '"';
    if (this.text.slice(start, this.offset).includes(';')) throw group.fault('this attribute has no value', start);
    const value = isQuoted ? this.string(group) : this.match(BARE_VALUE)?.[0].trim();
    if (value === undefined) throw this.unexpected(group, 'a value');
    return value;
  }

  private string(group: Group): string {
    const start = this.offset + 1;
    const end = endOfString(this.text, start);
    if (end < 0) throw group.fault('this string is never closed', this.offset);
    this.offset = end + 1;
    return this.text.slice(start, end).replace(/\\[ \t]*\n/g, ' ');
  }

  private takes(character: string): boolean {
    if (this.peek() !== character) return false;
    this.offset++;
    return true;
  }

  private peek(): string {
    BLANK.lastIndex = this.offset;
    BLANK.test(this.text);
    return this.text.charAt((this.offset = BLANK.lastIndex));
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text);
    if (found) this.offset = pattern.lastIndex;
    return found;
  }

  private unexpected(group: Group, expected: string): InputError {
    const next = this.peek();
    return group.fault(`expected ${expected}, and found ${next ? `"${next}"` : 'the end of the file'}`, this.offset);
  }
}

function endOfString(text: string, start: number): number {
  let end = text.indexOf('"', start);
  while (end > 0 && text[end - 1] === '\\') end = text.indexOf('"', end + 1);
  return end;
}

function unclosed(group: Group): InputError {
  return group.fault(`this ${group.kind} group is never closed`, group.offset, 'is a "}" or a quote missing?');
}
