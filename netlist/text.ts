import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { inputError, type Location } from './diagnostic';

/** A file to read, and the place that asked for it. */
export interface FileRequest {
  readonly path: string;
  readonly at?: Location;
}

/** Decoded text whose lines all end in `\n`. */
export class SourceText {
  private lineStarts?: number[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  locate(offset: number): Location {
    const starts = (this.lineStarts ??= findLineStarts(this.text));
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.path, line: low + 1, column: offset - starts[low] + 1 };
  }
}

function findLineStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

/** The extension that tells a file's format: lower case, without `.gz`. */
export function formatOf(path: string): string {
  return extname(path.replace(/\.gz$/i, '')).toLowerCase();
}

export function readText({ path, at }: FileRequest): SourceText {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzipSync(bytes);
  } catch (error) {
    throw inputError('unreadable-file', `cannot read "${path}": ${(error as Error).message}`, at);
  }
  return new SourceText(path, new TextDecoder().decode(bytes).replace(/\r\n?/g, '\n'));
}
