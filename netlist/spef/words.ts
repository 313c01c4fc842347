import { type InputError, inputError, type Location } from '../../base/diagnostic';
import { MAX_SPEF_LINE_LENGTH } from '../../base/limits';
import { type FileRequest, readTextChunks } from '../../base/text';

/** A comment's start, a string, or a word. A divider may be followed by `*`, so `/*` within a word starts nothing. */
const WORD = /\/\/|\/\*|"(?:[^"\\]|\\.)*"?|(?:[^\s\\/]|\\.?|\/(?!\/))+/g;
const IS_SPECIAL = /["/]/;
const NO_WORDS: readonly string[] = [];

/** The words of a SPEF file of any length, without its comments. */
export class Words {
  /** The one that comes next, which is empty at the end of the file. */
  next = '';
  /** Of `next`. */
  line = 0;

  private readonly chunks: Generator<string, void>;
  private lines: string[] = [''];
  private lineCount = 0;
  private words = NO_WORDS;
  private wordCount = 0;
  private commentLine = 0;

  constructor(private readonly file: FileRequest) {
    this.chunks = readTextChunks(file);
  }

  at(line = this.line): Location {
    return { file: this.file.path, line: Math.max(line, 1), column: 1 };
  }

  take(): string {
    const word = this.next;
    while (this.wordCount === this.words.length) {
      const text = this.takeLine();
      if (text === undefined && this.commentLine > 0)
        throw this.fault('this comment is never closed', this.commentLine);
      this.words = text === undefined ? [''] : this.split(text);
      this.wordCount = 0;
    }
    this.next = this.words[this.wordCount++];
    return word;
  }

  takes(word: string): boolean {
    if (this.next !== word) return false;
    this.take();
    return true;
  }

  fault(message: string, line = this.line, hint?: string): InputError {
    return inputError('bad-spef', message, this.at(line), hint);
  }

  unexpected(expected: string): InputError {
    const found = this.next === '' ? 'the end of the file' : `"${this.next.slice(0, 40)}"`;
    return this.fault(`expected ${expected}, and found ${found}`);
  }

  close(): void {
    this.chunks.return();
  }

  /** The last of `lines` is not known to be whole until the file ends. */
  private takeLine(): string | undefined {
    while (this.lineCount === this.lines.length - 1) {
      const rest = this.lines[this.lineCount];
      if (rest.length > MAX_SPEF_LINE_LENGTH) throw this.fault('this line is too long', this.line + 1);
      const chunk = this.chunks.next();
      if (chunk.done && rest === '') return undefined;
      this.lines = chunk.done ? [rest, ''] : (rest + chunk.value).split('\n');
      this.lineCount = 0;
    }
    this.line++;
    return this.lines[this.lineCount++];
  }

  private split(text: string): readonly string[] {
    if (this.commentLine === 0 && !IS_SPECIAL.test(text)) return text.match(/\S+/g) ?? NO_WORDS;
    const words: string[] = [];
    for (WORD.lastIndex = 0; ;) {
      if (this.commentLine > 0) {
        const end = text.indexOf('*/', WORD.lastIndex);
        if (end < 0) return words;
        WORD.lastIndex = end + 2;
        this.commentLine = 0;
      }
      const word = WORD.exec(text)?.[0];
      if (word === undefined || word === '//') return words;
      if (word === '/*') this.commentLine = this.line;
      else words.push(word);
    }
  }
}
