import { inputError, type Location } from '../../base/diagnostic';
import { MAX_SDF_ENTRY_LENGTH } from '../../base/limits';

/**
 * The part of a file that is being read. It only grows until it is told to drop what has been passed, so that offsets
 * hold for the whole of an entry.
 */
export class TextWindow {
  /** Ends in a NUL, which no text file has, so that a loop over characters needs no test for the end. */
  text = '\0';
  private firstLine = 1;
  /** Of the first line. It is negative if that began in what has been dropped. */
  private firstLineStart = 0;

  constructor(
    readonly file: string,
    private readonly chunks: Iterator<string>,
  ) {}

  /** Reads on if `offset` is the end of the window. It is 0 only at the end of the file. */
  codeAt(offset: number): number {
    const code = this.text.charCodeAt(offset);
    return code === 0 && this.extend() ? this.text.charCodeAt(offset) : code;
  }

  /** Adds at least as much as it holds, so that a long comment is not copied over and over. False at the end. */
  extend(): boolean {
    const length = this.text.length - 1;
    if (length > MAX_SDF_ENTRY_LENGTH) {
      const message = `an entry or a comment near here runs on for more than ${MAX_SDF_ENTRY_LENGTH / 2 ** 20} MiB`;
      throw inputError('bad-sdf', message, this.locate(0), 'is a parenthesis or the end of a comment missing?');
    }
    const pieces = [this.text.slice(0, length)];
    let added = 0;
    while (added === 0 || added < length) {
      const chunk = this.chunks.next();
      if (chunk.done) break;
      pieces.push(chunk.value);
      added += chunk.value.length;
    }
    // Joining makes one flat string, which is quicker to index than a sum.
    if (added > 0) this.text = [...pieces, '\0'].join('');
    return added > 0;
  }

  /** Forgets what comes before `offset`, whose place the caller knows. */
  drop(offset: number, line: number, lineStart: number): void {
    this.text = this.text.slice(offset);
    this.firstLine = line;
    this.firstLineStart = lineStart - offset;
  }

  /** It counts the lines again, so it is for faults only. */
  locate(offset: number): Location {
    const lines = this.text.slice(0, offset).split('\n');
    const column = lines.length > 1 ? lines.at(-1)!.length + 1 : offset - this.firstLineStart + 1;
    return { file: this.file, line: this.firstLine + lines.length - 1, column };
  }
}
