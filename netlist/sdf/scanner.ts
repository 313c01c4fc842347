import { type InputError, inputError } from '../diagnostic';
import type { SourceText } from '../text';

const BLANK = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
const WORD = /"(?:[^"\\\n]|\\.)*"|(?:[^\s()"\\/]|\\.|\/(?![/*])|\/\*(?=\s*\)))+/y;
const KEYWORD = /\(\s*([A-Za-z_]\w*|[01zZ]{2}(?=\s+[^\s:)]))/y;

/** Reads the words and parentheses of an SDF file. It always stands at the start of one. */
export class Scanner {
  offset = 0;
  private readonly text: string;

  constructor(readonly source: SourceText) {
    this.text = source.text;
    this.moveTo(0);
  }

  /** The next character, or '' at the end. */
  get next(): string {
    return this.text.charAt(this.offset);
  }

  /** If a list starts here: its first word, in upper case. */
  peekKeyword(): string | undefined {
    KEYWORD.lastIndex = this.offset;
    return KEYWORD.exec(this.text)?.[1].toUpperCase();
  }

  /** Enters a list, and returns its keyword. */
  open(expected: string): string {
    const keyword = this.peekKeyword();
    if (keyword === undefined) throw this.unexpected(expected);
    this.moveTo(KEYWORD.lastIndex);
    return keyword;
  }

  take(character: '(' | ')'): void {
    if (this.next !== character) throw this.unexpected(`"${character}"`);
    this.moveTo(this.offset + 1);
  }

  /** Leaves the list, if it ends here. */
  closes(): boolean {
    if (this.next !== ')') return false;
    this.take(')');
    return true;
  }

  /** A name with its escapes, a number, or a string with its quotes. */
  word(expected: string): string {
    WORD.lastIndex = this.offset;
    const word = WORD.exec(this.text)?.[0];
    if (word === undefined) throw this.unexpected(expected);
    this.moveTo(WORD.lastIndex);
    return word;
  }

  /** The words up to the end of the list, which is left. */
  words(expected: string): string[] {
    const words: string[] = [];
    while (!this.closes()) words.push(this.word(expected));
    return words;
  }

  /** Passes over the rest of a list, and returns its words and parentheses without the closing one. */
  skipRest(): string[] {
    const tokens: string[] = [];
    for (let depth = 0; depth > 0 || !this.closes();) {
      const { next } = this;
      if (next === '(' || next === ')') {
        depth += next === '(' ? 1 : -1;
        this.take(next);
        tokens.push(next);
      } else tokens.push(this.word('")"'));
    }
    return tokens;
  }

  fault(message: string, offset: number, hint?: string): InputError {
    return inputError('bad-sdf', message, this.source.locate(offset), hint);
  }

  unexpected(expected: string): InputError {
    const { text, offset } = this;
    if (offset >= text.length) return this.fault(`expected ${expected}, but the file ends`, offset, 'is it cut short?');
    return this.fault(`expected ${expected}, and found "${/^\S+/.exec(text.slice(offset, offset + 30))![0]}"`, offset);
  }

  private moveTo(offset: number): void {
    BLANK.lastIndex = offset;
    BLANK.test(this.text);
    this.offset = BLANK.lastIndex;
  }
}
