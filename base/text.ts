import { extname } from 'node:path';
import type { Location } from './diagnostic';
import { fileError, readBlocks, readBlocksOnce, readBytes } from './file-bytes';
import type { FileRequest } from './file-request';
import { BlockDecoder } from './text-decoder';

export { displayPath, type FileRequest } from './file-request';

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

/** Reads a text file in any common encoding and with any line ends, zipped or not, unless it is a text already. Throws an InputError. */
export function readText(request: FileRequest): SourceText {
  if (request instanceof SourceText) return request;
  return new SourceText(request.path, refuseBinary(new BlockDecoder().decode(readBytes(request), true), request));
}

/** The same text in pieces, for files of any length. The file stays open until the generator ends. */
export function readTextChunks(request: FileRequest): Generator<string, void> {
  return decodeBlocks(readBlocks(request), request);
}

/** Likewise for a reader that makes one pass to the end, so that the file may be a pipe. */
export function readTextOnce(request: FileRequest): Generator<string, void> {
  return decodeBlocks(readBlocksOnce(request), request);
}

/**
 * The same text as a string of its own. V8 makes a longer slice a view, which keeps all of its source in memory. The
 * name of a property is never one, and is also compared with others by its address alone.
 */
export function detached(text: string): string {
  return Object.keys({ [text]: 0 })[0];
}

function* decodeBlocks(blocks: Iterable<Buffer>, request: FileRequest): Generator<string, void> {
  const decoder = new BlockDecoder();
  for (const block of blocks) yield refuseBinary(decoder.decode(block, false), request);
  yield refuseBinary(decoder.decode(Buffer.alloc(0), true), request);
}

function refuseBinary(text: string, request: FileRequest): string {
  if (!text.includes('\0')) return text;
  const hint = 'text is read in UTF-8, UTF-16 or Latin-1, plain or compressed with gzip';
  throw fileError('binary-file', request, 'is a binary file, not text', hint);
}
