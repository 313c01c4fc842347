import { closeSync, existsSync, fstatSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { packageFile } from '../base/package-files';
import { type DiagnosticCode, didYouMean, inputError, InputError } from './diagnostic';
import { displayPath, type FileRequest } from './file-request';
import { noteFileRead } from './files-read';
import { MAX_FILE_BYTES } from './limits';

const BLOCK_BYTES = 1 << 16;
/** Deflate packs up to a thousand bytes in one, so this bounds what one step can unpack. */
const ZIPPED_STEP_BYTES = 1 << 13;
const SMALL_FILE_BYTES = 1 << 21;
const SMALL_CONTENT_BYTES = 1 << 26;

/** A file's whole content, unzipped if it is gzip. */
export function readBytes(request: FileRequest): Buffer {
  try {
    return wholeContent(request, MAX_FILE_BYTES);
  } catch (error) {
    throw explain(error, request);
  }
}

/** A file's content in blocks, unzipped if it is gzip. The file stays open until the generator ends. */
export function* readBlocks(request: FileRequest): Generator<Buffer, void> {
  try {
    // What is read in blocks is read more than once, and opening a pipe again would wait for ever.
    if (statSync(request.path).isFIFO()) throw fileError('not-a-file', request, 'is a pipe', 'save it to a file first');
    yield* unzippedBlocks(request);
  } catch (error) {
    throw explain(error, request);
  }
}

/** Likewise for a reader that makes one pass to the end, so that the file may be a pipe. */
export function* readBlocksOnce(request: FileRequest): Generator<Buffer, void> {
  try {
    const stats = statSync(request.path);
    const whole = stats.isFile() && stats.size <= SMALL_FILE_BYTES ? readIfSmall(request) : undefined;
    if (!whole) return yield* unzippedBlocks(request);
    for (let start = 0; start < whole.length; start += BLOCK_BYTES) yield whole.subarray(start, start + BLOCK_BYTES);
  } catch (error) {
    throw explain(error, request);
  }
}

/** Unzipping at one go is several times as quick. Undefined if that would take much memory. */
function readIfSmall(request: FileRequest): Buffer | undefined {
  try {
    return wholeContent(request, SMALL_CONTENT_BYTES);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw error;
  }
}

function wholeContent(request: FileRequest, mostUnzipped: number): Buffer {
  const blocks: Buffer[] = [];
  let length = 0;
  for (const block of storedBlocks(request, true)) {
    blocks.push(block);
    if ((length += block.length) > MAX_FILE_BYTES) throw tooLarge(request);
  }
  const bytes = blocks.length === 1 ? blocks[0] : Buffer.concat(blocks);
  return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: mostUnzipped, chunkSize: BLOCK_BYTES }) : bytes;
}

function* unzippedBlocks(request: FileRequest): Generator<Buffer, void> {
  let isFirst = true;
  let unzipper: Unzipper | undefined;
  for (const block of storedBlocks(request, false)) {
    if (isFirst && isGzip(block)) unzipper = new Unzipper(request);
    isFirst = false;
    if (unzipper) yield* unzipper.unzip(block);
    else yield block;
  }
  unzipper?.end();
}

function* storedBlocks(request: FileRequest, whole: boolean): Generator<Buffer, void> {
  noteFileRead(request);
  const descriptor = openSync(request.path, 'r');
  try {
    const firstBytes = whole ? fstatSync(descriptor).size : 0;
    if (firstBytes > MAX_FILE_BYTES) throw tooLarge(request);
    for (let size = firstBytes || BLOCK_BYTES; ; size = BLOCK_BYTES) {
      const block = Buffer.allocUnsafe(size);
      let length = readSync(descriptor, block);
      // A pipe may give one byte at first, and gzip is told by two.
      if (length === 1) length += readSync(descriptor, block.subarray(1));
      if (length === 0) return;
      yield block.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Node's zlib cannot unzip step by step without the event loop; pako can. */
class Unzipper {
  private readonly pako = createRequire(packageFile('package.json'))('pako') as typeof import('pako');
  private readonly unzipped: Buffer[] = [];
  /** Undefined between the members of the file. */
  private inflater?: import('pako').Inflate;

  constructor(private readonly request: FileRequest) {}

  *unzip(block: Buffer): Generator<Buffer, void> {
    for (let start = 0; start < block.length; start += ZIPPED_STEP_BYTES) {
      const step = block.subarray(start, start + ZIPPED_STEP_BYTES);
      // Zeros after the last member are padding.
      if (this.inflater || step[0] !== 0) (this.inflater ??= this.startMember()).push(step);
      yield* this.unzipped.splice(0);
    }
  }

  end(): void {
    if (this.inflater) throw damaged(this.request);
  }

  private startMember(): import('pako').Inflate {
    const inflater = new this.pako.Inflate();
    inflater.onData = (data: Uint8Array) => this.unzipped.push(Buffer.from(data.buffer, data.byteOffset, data.length));
    inflater.onEnd = (status: number) => {
      if (status !== 0) throw damaged(this.request);
      this.inflater = undefined;
    };
    return inflater;
  }
}

export function fileError(code: DiagnosticCode, { path, at }: FileRequest, problem: string, hint?: string): InputError {
  return inputError(code, `"${displayPath(path)}" ${problem}`, at, hint);
}

function tooLarge(request: FileRequest): InputError {
  const problem = `holds more than ${MAX_FILE_BYTES / 2 ** 20} MiB, the most that is read at once`;
  return fileError('file-too-large', request, problem, 'split it into several files');
}

function damaged(request: FileRequest): InputError {
  return fileError('damaged-gzip', request, 'is a damaged or incomplete gzip file', 'copy or compress it again');
}

function explain(error: unknown, request: FileRequest): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  if (code.startsWith('Z_')) return damaged(request);
  switch (code) {
    case 'ENOENT':
    case 'ENOTDIR':
      return fileError('missing-file', request, 'does not exist', suggestFile(request.path));
    case 'EISDIR':
      return fileError('not-a-file', request, 'is a folder, not a file', 'name a file inside it');
    case 'EACCES':
    case 'EPERM':
      return fileError('unreadable-file', request, 'may not be read', 'check its permissions');
    case 'ERR_BUFFER_TOO_LARGE':
      return tooLarge(request);
    default:
      return fileError('unreadable-file', request, `cannot be read: ${message}`);
  }
}

function suggestFile(path: string): string | undefined {
  const [folder, name] = [dirname(path), basename(path)];
  if (existsSync(`${path}.gz`)) return `did you mean "${name}.gz"?`;
  if (/[*?]/.test(name)) return 'patterns are not expanded; name each file';
  try {
    const others = readdirSync(folder).filter((other) => other !== name);
    return didYouMean(name, others.sort());
  } catch {
    return `there is no folder "${displayPath(folder)}" to read it from`;
  }
}
