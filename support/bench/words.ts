// Patterns and small readers for preprocessed Verilog without comments. They know its words, but not its grammar.

export const STRING = String.raw`"(?:[^"\\\n]|\\[^])*"`;
export const NAME = String.raw`(?:(?<![\w$'\x60\\])[A-Za-z_][\w$]*(?![\w$])|\\\S+(?!\S))`;
/** Any selects after a name. */
export const SELECTS = String.raw`(?:\s*\[(?:[^[\]]|\[(?:[^[\]]|\[[^[\]]*\])*\])*\])*`;

const NAMES = new RegExp(`${STRING}|'\\w+\\s*\\w*|(${NAME})`, 'g');
const MARK = new RegExp(String.raw`${STRING}|\\\S+|[;,()[\]{}]`, 'g');
const INSTANCE = new RegExp(String.raw`${STRING}|(${NAME})(?=\s*#|\s*${NAME}${SELECTS}\s*\()`, 'g');

export const unescaped = (name: string): string => (name.startsWith('\\') ? name.slice(1) : name);
export const escaped = (name: string): string => `\\${name} `;

/** Spaces in place of all but its line ends. */
export const blanked = (text: string): string => text.replace(/[^\n]+/g, (line) => ' '.repeat(line.length));

/** The names and keywords of a text, unescaped. */
export function namesIn(text: string): string[] {
  const names: string[] = [];
  for (const [, name] of text.matchAll(NAMES)) if (name) names.push(unescaped(name));
  return names;
}

/** The words that stand as the type of an instance does. Some are keywords. */
export function typesIn(text: string): Set<string> {
  const types = new Set<string>();
  for (const [, name] of text.matchAll(INSTANCE)) if (name) types.add(unescaped(name));
  return types;
}

/** Replaces the types of instances. */
export function retyped(text: string, typeFor: (type: string) => string | undefined): string {
  return text.replace(INSTANCE, (found, name?: string) => {
    const type = name && typeFor(unescaped(name));
    return type ? escaped(type) : found;
  });
}

/** The statements that instantiate a type. */
export function instanceStatements(text: string, type: string): { start: number; end: number }[] {
  const found = [...text.matchAll(INSTANCE)].filter(([, name]) => name && unescaped(name) === type);
  return found.map(({ index: start }) => ({ start, end: nextMark(text, start, ';') + 1 }));
}

/** Where the first of `marks` stands that lies in no brackets opened from `from` on, or else the end of the text. */
export function nextMark(text: string, from: number, marks: string): number {
  MARK.lastIndex = from;
  for (let depth = 0, found; (found = MARK.exec(text));) {
    const [mark] = found;
    if (mark.length > 1) continue;
    if (depth === 0 && marks.includes(mark)) return found.index;
    if ('([{'.includes(mark)) depth++;
    else if (')]}'.includes(mark)) depth--;
  }
  return text.length;
}

/** The pieces between the commas that lie in no brackets. */
export function listIn(text: string): string[] {
  const pieces: string[] = [];
  for (let start = 0, end; start <= text.length; start = end + 1)
    pieces.push(text.slice(start, (end = nextMark(text, start, ','))));
  return pieces;
}

export interface Call {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly operands: readonly string[];
}

/** The calls of the system tasks whose names match a pattern. */
export function callsIn(text: string, names: string): Call[] {
  const calls: Call[] = [];
  const pattern = new RegExp(String.raw`${STRING}|(?<![\w$])\$(${names})(?![\w$])(\s*\()?`, 'g');
  for (const { 0: found, 1: name, 2: parenthesis, index: start } of text.matchAll(pattern)) {
    if (!name) continue;
    const from = start + found.length;
    const close = parenthesis ? nextMark(text, from, ')') : from - 1;
    const list = text.slice(from, close);
    calls.push({ name, start, end: close + 1, operands: list.trim() === '' ? [] : listIn(list) });
  }
  return calls;
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Edits that overlap an earlier one are left out. */
export function edited(text: string, edits: readonly Edit[]): string {
  let [result, done] = ['', 0];
  for (const edit of edits.toSorted((one, other) => one.start - other.start)) {
    if (edit.start < done) continue;
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

/** What takes the place of a piece of text, with as many lines. */
export function inPlaceOf(piece: string, replacement: string): string {
  return replacement.replaceAll('\n', ' ') + piece.replace(/[^\n]/g, '');
}
