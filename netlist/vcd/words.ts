import { inputError, type Location } from '../../base/diagnostic';
import { MAX_VCD_WORD_LENGTH } from '../../base/limits';
import { type FileRequest, readTextChunks } from '../../base/text';

const SPACE = 32;
const NEWLINE = 10;

/** The words of a file, one by one, with only a small part of it in memory. */
export class Words {
  private readonly chunks: Generator<string, void>;
  private text = '';
  private position = 0;
  private wordStart = 0;
  /** Where in `text` the current line starts; negative if it started in an earlier chunk. */
  private lineStart = 0;
  private line = 1;

  constructor(private readonly request: FileRequest) {
    this.chunks = readTextChunks(request);
  }

  /** The next word, or an empty one at the end of the file. */
  next(): string {
    for (;;) {
      const { text } = this;
      let start = this.position;
      for (; start < text.length && text.charCodeAt(start) <= SPACE; start++) {
        if (text.charCodeAt(start) !== NEWLINE) continue;
        this.line++;
        this.lineStart = start + 1;
      }
      let end = start;
      while (end < text.length && text.charCodeAt(end) > SPACE) end++;
      this.wordStart = start;
      this.position = end;
      if (end < text.length || !this.refill()) return text.slice(start, end);
    }
  }

  /** The place of the last word. */
  locate(): Location {
    return { file: this.request.path, line: this.line, column: this.wordStart - this.lineStart + 1 };
  }

  close(): void {
    this.chunks.return();
  }

  /** Starts again at the last word, which may go on in the next chunk. */
  private refill(): boolean {
    if (this.position - this.wordStart > MAX_VCD_WORD_LENGTH) {
      throw inputError('vcd-syntax', `a word is longer than ${MAX_VCD_WORD_LENGTH} characters`, this.locate());
    }
    const chunk = this.chunks.next();
    if (chunk.done) return false;
    // Joined, not added: a flat string is quicker to index.
    this.text = [this.text.slice(this.wordStart), chunk.value].join('');
    this.lineStart -= this.wordStart;
    this.position = this.wordStart = 0;
    return true;
  }
}
