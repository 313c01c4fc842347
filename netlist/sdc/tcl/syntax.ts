import { type InputError, inputError, type Location } from '../../../base/diagnostic';
import { MAX_TCL_DEPTH } from '../../../base/limits';

/** A stretch of text to be read as a script or an expression. */
export interface Span {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly locate: (offset: number) => Location;
}

export type Part = string | { readonly variable: string; readonly index?: Part[] } | { readonly script: Command[] };

export interface Word {
  readonly parts: readonly Part[];
  /** It starts with `{*}`. */
  readonly expands?: boolean;
  /** What lies between its braces, so that the commands of a body know their own lines. */
  readonly span?: Span;
}

export interface Command {
  readonly words: readonly Word[];
  readonly within: Span;
  readonly offset: number;
}

const ESCAPE = /\\(?:\n[ \t]*|x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|[0-7]{1,3}|[^]|$)/y;
const CONTROL_CHARACTERS: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const BLANKS = /(?:[^\S\n]|\\\n)*/y;
const BETWEEN_COMMANDS = /(?:[\s;]|\\\n)*/y;
const VARIABLE_NAME = /(?:\w|::+)*/y;
const WORD_END = /[\s;]/;

/** The backslash sequence at `at`: what it stands for, and its length. */
export function readEscape(text: string, at: number): [value: string, length: number] {
  ESCAPE.lastIndex = at;
  const rest = ESCAPE.exec(text)![0].slice(1);
  const code = /^[xu]./.test(rest) ? parseInt(rest.slice(1), 16) : parseInt(rest, 8);
  const value = rest[0] === '\n' ? ' ' : code >= 0 ? String.fromCharCode(code) : (CONTROL_CHARACTERS[rest] ?? rest);
  return [value || '\\', rest.length + 1];
}

/** The place of the brace that closes the one at `start`, or -1. */
export function closingBrace(text: string, start: number, end: number): number {
  for (let at = start, depth = 0; at < end; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at;
  }
  return -1;
}

/** Splits Tcl into commands and words. */
export class ScriptParser {
  protected at: number;
  private depth = 0;

  constructor(protected readonly span: Span) {
    this.at = span.start;
  }

  /** One at a time, since a file may have a million. */
  *commands(isBracketed = false): Generator<Command> {
    for (;;) {
      this.take(BETWEEN_COMMANDS);
      if (this.next === '' || (isBracketed && this.next === ']')) return;
      if (this.next === '#') this.skipComment();
      else yield this.command(isBracketed);
    }
  }

  /** Empty at the end. */
  protected get next(): string {
    return this.at < this.span.end ? this.span.text[this.at] : '';
  }

  protected take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const taken = pattern.exec(this.span.text)?.[0].slice(0, this.span.end - this.at) ?? '';
    this.at += taken.length;
    return taken;
  }

  protected fault(message: string, offset = this.at, hint?: string): InputError {
    return inputError('bad-sdc', message, this.span.locate(offset), hint);
  }

  protected nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_TCL_DEPTH) {
      throw inputError('too-deep', `this is nested more than ${MAX_TCL_DEPTH} deep`, this.span.locate(this.at));
    }
    const result = read();
    this.depth--;
    return result;
  }

  protected braced(): Word {
    const { text, locate } = this.span;
    const [start, end] = [this.at + 1, closingBrace(text, this.at, this.span.end)];
    if (end < 0) throw this.fault('this "{" is never closed');
    this.at = end + 1;
    const value = text.slice(start, end).replace(/\\(\n[ \t]*|\\)/g, (all, rest) => (rest === '\\' ? all : ' '));
    return { parts: [value], span: { text, start, end, locate } };
  }

  protected quoted(): Part[] {
    return this.enclosed('"', () => this.parts(() => this.next === '"'));
  }

  protected bracketed(): Part {
    return { script: this.enclosed(']', () => [...this.commands(true)]) };
  }

  protected variable(): Part {
    const { text } = this.span;
    this.at++;
    if (this.next === '{') {
      const { start, end } = this.braced().span!;
      return { variable: text.slice(start, end) };
    }
    const variable = this.take(VARIABLE_NAME);
    if (variable === '') return '$';
    if (this.next !== '(') return { variable };
    return { variable, index: this.enclosed(')', () => this.parts(() => this.next === ')')) };
  }

  private enclosed<Result>(closer: string, read: () => Result): Result {
    const start = this.at++;
    const result = this.nested(read);
    if (this.next !== closer) throw this.fault(`this ${this.span.text[start]} has no closing ${closer}`, start);
    this.at++;
    return result;
  }

  private skipComment(): void {
    while (this.next !== '' && this.next !== '\n') this.at += this.next === '\\' ? 2 : 1;
    this.at = Math.min(this.at, this.span.end);
  }

  private command(isBracketed: boolean): Command {
    const offset = this.at;
    const words: Word[] = [];
    while (this.next !== '\n' && this.next !== ';' && this.next !== '' && !(isBracketed && this.next === ']')) {
      words.push(this.word(isBracketed));
      this.take(BLANKS);
    }
    return { words, within: this.span, offset };
  }

  private word(isBracketed: boolean): Word {
    const { text } = this.span;
    const isAtEnd = (): boolean =>
      this.next === '' ||
      WORD_END.test(this.next) ||
      (isBracketed && this.next === ']') ||
      text.startsWith('\\\n', this.at);
    if (text.startsWith('{*}', this.at)) {
      this.at += 3;
      return isAtEnd() ? { parts: ['*'] } : { parts: this.nested(() => this.word(isBracketed)).parts, expands: true };
    }
    if (this.next !== '{' && this.next !== '"') return { parts: this.parts(isAtEnd) };
    const word = this.next === '{' ? this.braced() : { parts: this.quoted() };
    if (!isAtEnd()) throw this.fault(`a space must follow the closing ${text[this.at - 1]}`);
    return word;
  }

  private parts(isAtEnd: () => boolean): Part[] {
    const { text } = this.span;
    const parts: Part[] = [];
    while (this.next !== '' && !isAtEnd()) {
      if (this.next === '$') parts.push(this.variable());
      else if (this.next === '[') parts.push(this.bracketed());
      else if (this.next === '\\') {
        const [value, length] = readEscape(text, this.at);
        parts.push(value);
        this.at += length;
      } else {
        const start = this.at;
        do this.at++;
        while (!'$[\\'.includes(this.next) && !isAtEnd());
        parts.push(text.slice(start, this.at));
      }
    }
    return parts;
  }
}
