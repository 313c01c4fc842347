import { isUtf8 } from 'node:buffer';

/** What Windows-1252 has at 0x80 to 0x9f. Elsewhere it equals Latin-1. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';
const SNIFFED_BYTES = 512;
const LONGEST_HELD_RUN = 4096;

type Encoding = 'utf-16le' | 'utf-16be' | 'bytes';

/** Decodes a file that comes in blocks of any size into text whose lines end in `\n`. */
export class BlockDecoder {
  private encoding?: Encoding;
  private heldBytes: Buffer = Buffer.alloc(0);
  private isAtStart = true;
  private endedInReturn = false;

  decode(block: Buffer, isLast: boolean): string {
    const bytes = this.heldBytes.length > 0 ? Buffer.concat([this.heldBytes, block]) : block;
    if (isLast || bytes.length >= SNIFFED_BYTES) this.encoding ??= detectEncoding(bytes);
    const end = isLast ? bytes.length : wholeCharactersEnd(bytes, this.encoding);
    this.heldBytes = bytes.subarray(end);
    if (end === 0) return '';

    let text =
      this.encoding === 'bytes'
        ? decodeBytes(bytes.subarray(0, end))
        : decodeUtf16(bytes.subarray(0, end), this.encoding!);
    if (this.isAtStart && text.startsWith('\ufeff')) text = text.slice(1);
    if (this.endedInReturn && text.startsWith('\n')) text = text.slice(1);
    this.isAtStart = false;
    this.endedInReturn = text.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}

function detectEncoding(bytes: Buffer): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero half of each ASCII character.
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let index = 0; index < length; index++) if (bytes[index] === 0) zeros[index & 1]++;
  if (Math.abs(zeros[1] - zeros[0]) <= length / 8) return 'bytes';
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** How many bytes can be decoded without knowing those that follow. */
function wholeCharactersEnd(bytes: Buffer, encoding: Encoding | undefined): number {
  if (encoding === undefined) return 0;
  if (encoding !== 'bytes') return bytes.length - (bytes.length % 2);
  const end = bytes.findLastIndex((byte) => byte < 0x80) + 1;
  if (bytes.length - end <= LONGEST_HELD_RUN) return end;
  const lastLead = bytes.findLastIndex((byte) => byte >= 0xc0);
  return bytes.length - lastLead <= 4 ? lastLead : bytes.length;
}

function decodeUtf16(bytes: Buffer, encoding: Encoding): string {
  const pairs = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (encoding === 'utf-16be' ? Buffer.from(pairs).swap16() : pairs).toString('utf16le');
}

/** Each run of bytes beyond ASCII is UTF-8 if it can be, since files pasted together mix their encodings. */
function decodeBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(/^\xef\xbb\xbf|[\x80-\xff]+/g, (run) => {
    const runBytes = Buffer.from(run, 'latin1');
    if (isUtf8(runBytes)) return runBytes.toString('utf8');
    return run.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  });
}
