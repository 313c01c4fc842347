import { type InputError, inputError, type Location } from '../../base/diagnostic';
import { detached } from '../../base/text';
import { Char, CharClass, classOf } from './characters';
import { TextWindow } from './window';

const KNOWN_WORDS = 1 << 12;
/** What is passed is dropped once so little is left that an entry may run past the window's end. */
const LEAST_AHEAD = 1 << 12;
const QUOTED_LENGTH = 30;

/** Reads the words and parentheses of an SDF file. It always stands at the start of one. */
export class Scanner {
  /** Holds until the next call of `release` or `skipEntry`. */
  offset = 0;
  line = 1;
  private lineStart = 0;
  private readonly window: TextWindow;
  /** The words met lately, by their hash. A file has few keywords and pins, and each comes up a million times. */
  private readonly knownWords = new Array<string>(KNOWN_WORDS).fill('');
  private readonly upperCase = new Array<string>(KNOWN_WORDS).fill('');
  /** Where the word that `peekKeyword` found ends. */
  private keywordEnd = 0;
  /** Whether its parenthesis stands apart from it, perhaps on another line. */
  private isKeywordApart = false;

  constructor(file: string, chunks: Iterator<string>) {
    this.window = new TextWindow(file, chunks);
    this.moveTo(0);
  }

  get isAtList(): boolean {
    return this.window.text.charCodeAt(this.offset) === Char.Open;
  }

  get isAtEnd(): boolean {
    return this.window.text.charCodeAt(this.offset) === Char.End;
  }

  /** What has been read of the file, with a NUL after it. */
  get text(): string {
    return this.window.text;
  }

  get column(): number {
    return this.offset - this.lineStart + 1;
  }

  location(): Location {
    return { file: this.window.file, line: this.line, column: this.column };
  }

  /** Lets go of the text that has been passed. */
  release(): void {
    const { window, offset } = this;
    if (offset <= LEAST_AHEAD || window.text.length - offset >= Math.max(LEAST_AHEAD, offset >> 4)) return;
    window.drop(offset, this.line, this.lineStart);
    window.extend();
    this.lineStart -= offset;
    this.offset = 0;
  }

  /** Takes what a sticky pattern matches here, which must end where a word or a parenthesis does. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.window.text);
    if (!found) return null;
    const [whole] = found;
    for (let end = whole.indexOf('\n'); end >= 0; end = whole.indexOf('\n', end + 1)) {
      this.startLine(this.offset + end + 1);
    }
    this.moveTo(pattern.lastIndex);
    return found;
  }

  /** Passes over text whose lines have been counted. */
  jumpTo(offset: number, newlines: number): void {
    this.line += newlines;
    if (newlines > 0) {
      for (this.lineStart = offset; this.window.text.charCodeAt(this.lineStart - 1) !== Char.Newline;) this.lineStart--;
    }
    this.moveTo(offset);
  }

  /** If a list starts here: its first word, in upper case. */
  peekKeyword(): string | undefined {
    if (!this.isAtList) return undefined;
    const { window } = this;
    const start = this.endOfSpace(this.offset + 1);
    const first = window.codeAt(start);
    if (first >= Char.Zero && first <= Char.Nine && !this.isEdgeAt(start)) return undefined;
    let end = start;
    let hash = 0;
    let { text } = window;
    for (let code = first; ; code = text.charCodeAt(end)) {
      if (classOf(code) & CharClass.Keyword) {
        hash = (hash * 31 + code) & (KNOWN_WORDS - 1);
        end++;
      } else if (code === Char.End && window.extend()) text = window.text;
      else break;
    }
    if (end === start) return undefined;
    this.keywordEnd = end;
    this.isKeywordApart = start > this.offset + 1;
    this.known(start, end, hash);
    return this.upperCase[hash];
  }

  /** Enters the list whose keyword was just peeked at. */
  enter(): void {
    if (this.isKeywordApart) this.moveTo(this.offset + 1);
    this.moveTo(this.keywordEnd);
  }

  take(character: '(' | ')'): void {
    if (this.window.text[this.offset] !== character) throw this.unexpected(`"${character}"`);
    this.moveTo(this.offset + 1);
  }

  /** Leaves the list, if it ends here. */
  closes(): boolean {
    if (this.window.text.charCodeAt(this.offset) !== Char.Close) return false;
    this.moveTo(this.offset + 1);
    return true;
  }

  /** A name with its escapes, a number, or a string with its quotes. It may keep the window's text alive. */
  word(expected: string): string {
    const end = this.endOfWord(expected);
    const word = this.window.text.slice(this.offset, end);
    this.moveTo(end);
    return word;
  }

  /** The same for a word that is likely to come again, as a string of its own. */
  commonWord(expected: string): string {
    const { offset } = this;
    const end = this.endOfWord(expected);
    const { text } = this.window;
    let hash = 0;
    for (let index = offset; index < end; index++) hash = (hash * 31 + text.charCodeAt(index)) & (KNOWN_WORDS - 1);
    this.moveTo(end);
    return this.known(offset, end, hash);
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
      const token = this.token();
      depth += token === '(' ? 1 : token === ')' ? -1 : 0;
      tokens.push(token);
    }
    return tokens;
  }

  /** Passes over the rest of a list of any length. */
  skipEntry(): void {
    for (let depth = 0; depth > 0 || !this.closes(); this.release()) {
      const token = this.token();
      depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    }
  }

  /** Goes to an offset on the same line, and on over white space and comments. */
  moveTo(offset: number): void {
    const { text } = this.window;
    let code = text.charCodeAt(offset);
    for (; code === Char.Space || code === Char.Newline; code = text.charCodeAt(++offset)) {
      if (code === Char.Newline) this.startLine(offset + 1);
    }
    const isSettled = code > Char.Space && code < 128 && code !== Char.Slash;
    this.offset = isSettled ? offset : this.passBlanks(offset);
  }

  fault(message: string, at: number | Location, hint?: string): InputError {
    return inputError('bad-sdf', message, typeof at === 'number' ? this.window.locate(at) : at, hint);
  }

  unexpected(expected: string): InputError {
    const { window, offset } = this;
    if (this.isAtEnd) return this.fault(`expected ${expected}, but the file ends`, offset, 'is it cut short?');
    let end = offset;
    while (end < offset + QUOTED_LENGTH && window.codeAt(end) !== Char.End && !this.isBlankAt(end)) end++;
    return this.fault(`expected ${expected}, and found "${window.text.slice(offset, end)}"`, offset);
  }

  private token(): string {
    if (this.closes()) return ')';
    if (!this.isAtList) return this.word('")"');
    this.moveTo(this.offset + 1);
    return '(';
  }

  private known(start: number, end: number, hash: number): string {
    const { text } = this.window;
    const word = this.knownWords[hash];
    if (word.length === end - start && text.startsWith(word, start)) return word;
    const fresh = (this.knownWords[hash] = detached(text.slice(start, end)));
    this.upperCase[hash] = detached(fresh.toUpperCase());
    return fresh;
  }

  /** `(01 CLK)` has an edge for its keyword, where `(01 : 2 : 3)` and `(10 )` are values. */
  private isEdgeAt(start: number): boolean {
    const { window } = this;
    if (window.codeAt(start + 1) === Char.End || !this.isBlankAt(start + 2)) return false;
    const next = window.codeAt(this.endOfSpace(start + 2));
    if (next === Char.End || next === Char.Colon || next === Char.Close) return false;
    return /^[01][01z]$/i.test(window.text.slice(start, start + 2));
  }

  private endOfWord(expected: string): number {
    const { window, offset } = this;
    let end = offset;
    if (window.text.charCodeAt(offset) === Char.Quote) end = this.endOfString();
    else {
      for (let step = 0; step >= 0; step = this.oddStepAt(end)) {
        const { text } = window;
        end += step;
        while (classOf(text.charCodeAt(end)) & CharClass.Plain) end++;
      }
    }
    if (end === offset) throw this.unexpected(expected);
    return end;
  }

  /** How far a word goes on over a character that is not plain, or -1 if it ends there. */
  private oddStepAt(offset: number): number {
    const { window } = this;
    const code = window.text.charCodeAt(offset);
    if (code === Char.End) return window.extend() ? 0 : -1;
    if (code !== Char.Backslash && code !== Char.Slash) return -1;
    const next = window.codeAt(offset + 1);
    if (code === Char.Backslash) return next === Char.End || next === Char.Newline ? -1 : 2;
    if (next !== Char.Star) return next === Char.Slash ? -1 : 1;
    // In `(INSTANCE core/*)` the star stands for every instance, and opens no comment.
    return window.codeAt(this.endOfSpace(offset + 2)) === Char.Close ? 2 : -1;
  }

  /** A string that its line does not close ends where it starts. */
  private endOfString(): number {
    for (let offset = this.offset + 1, isEscaped = false; ; offset++) {
      const code = this.window.codeAt(offset);
      if (code === Char.End || code === Char.Newline) return this.offset;
      if (code === Char.Quote && !isEscaped) return offset + 1;
      isEscaped = code === Char.Backslash && !isEscaped;
    }
  }

  private isBlankAt(offset: number): boolean {
    return classOf(this.window.codeAt(offset)) === CharClass.Blank;
  }

  private endOfSpace(offset: number): number {
    while (this.isBlankAt(offset)) offset++;
    return offset;
  }

  private passBlanks(offset: number): number {
    for (;;) {
      const end = this.isBlankAt(offset) ? offset + 1 : this.endOfComment(offset);
      if (end === offset) return offset;
      const { text } = this.window;
      for (; offset < end; offset++) if (text.charCodeAt(offset) === Char.Newline) this.startLine(offset + 1);
    }
  }

  private startLine(offset: number): void {
    this.line++;
    this.lineStart = offset;
  }

  /** Gives `offset` itself if no comment starts there, or if one is never closed. */
  private endOfComment(offset: number): number {
    const { window } = this;
    const next = window.codeAt(offset) === Char.Slash ? window.codeAt(offset + 1) : Char.End;
    if (next !== Char.Slash && next !== Char.Star) return offset;
    const closer = next === Char.Slash ? '\n' : '*/';
    do {
      const close = window.text.indexOf(closer, offset + 2);
      if (close >= 0) return close + closer.length;
    } while (window.extend());
    return next === Char.Slash ? window.text.length - 1 : offset;
  }
}
