import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Diagnostics } from '../../base/diagnostic';
import { formatOf, readText, readTextChunks } from '../../base/text';
import { BlockDecoder } from '../../base/text-decoder';
import { scratch } from '../harness/outside';

const TEXT = '* 5 µm – café €\nr1 a b 1k\n';
const WINDOWS_1252 = Buffer.from('* 5 \xb5m \x96 caf\xe9 \x80\r\nr1 a b 1k\r\n', 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const READERS = {
  whole: (request) => readText(request).text,
  'in chunks': (request) => [...readTextChunks(request)].join(''),
};
const fileOf = (content) => ({ path: join(scratch({ file: content }), 'file') });

function faultOf(read, request) {
  const diagnostics = new Diagnostics();
  diagnostics.attempt(() => read(request));
  return diagnostics.all[0];
}

describe.each(Object.entries(READERS))('a file read %s', (_, read) => {
  it.each([
    ['UTF-8', TEXT],
    ['UTF-8 with a mark and CRLF', `\ufeff${TEXT.replaceAll('\n', '\r\n')}`],
    ['CR', TEXT.replaceAll('\n', '\r')],
    ['UTF-16LE with a mark', utf16(`\ufeff${TEXT}`)],
    ['UTF-16BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
    ['UTF-16LE', utf16(TEXT)],
    ['UTF-16BE', utf16(TEXT).swap16()],
    ['Windows-1252', WINDOWS_1252],
    ['mixed encodings', Buffer.concat([WINDOWS_1252.subarray(0, 8), Buffer.from(TEXT.slice(8))])],
    ['gzip of UTF-16', gzipSync(utf16(TEXT))],
    ['gzip in two members', Buffer.concat([gzipSync(TEXT.slice(0, 9)), gzipSync(TEXT.slice(9))])],
  ])('may be in %s', (_, content) => expect(read(fileOf(content))).toBe(TEXT));

  it('may be empty, or long and zipped', () => {
    const long = Array.from({ length: 50_000 }, (_, line) => `${Math.imul(line, 0x9e3779b9)} µ\n`).join('');
    expect(read(fileOf(''))).toBe('');
    expect(read(fileOf(gzipSync(long))) === long).toBe(true);
  });

  it('is refused when missing, with the name that was meant', () => {
    const at = { file: 'run.yaml', line: 5, column: 13 };
    const folder = scratch({ 'adder.v': '', 'cells.lib.gz': '' });
    expect(faultOf(read, { path: join(folder, 'ader.v'), at })).toMatchObject({
      code: 'missing-file',
      at,
      hint: 'did you mean "adder.v"?',
    });
    expect(faultOf(read, { path: join(folder, 'cells.lib') }).hint).toBe('did you mean "cells.lib.gz"?');
    expect(faultOf(read, { path: join(folder, 'rtl/a.v') }).hint).toMatch(/^there is no folder ".*rtl"/);
  });

  it('is refused when it is a folder, binary or a damaged gzip', () => {
    const zipped = gzipSync(TEXT);
    const wrongSum = Buffer.from(zipped);
    wrongSum[zipped.length - 6] ^= 1;
    const requests = [
      { path: scratch() },
      ...['\x7fELF\x02\x01\0\0\0\0', zipped.subarray(0, -10), wrongSum].map(fileOf),
    ];
    expect(requests.map((request) => faultOf(read, request).code)).toEqual([
      'not-a-file',
      'binary-file',
      'damaged-gzip',
      'damaged-gzip',
    ]);
  });
});

describe('the text reader', () => {
  it('refuses to read a huge file whole', () => {
    const request = fileOf('');
    truncateSync(request.path, 501 * 2 ** 20);
    expect(faultOf(readText, request).code).toBe('file-too-large');
  });

  it('decodes alike wherever the blocks are cut', () => {
    const pieces = fc.array(fc.constantFrom('ab', 'µ', '€', '😀', '\r\n', '\r', '\n'), {
      minLength: 400,
      maxLength: 600,
    });
    const property = fc.property(
      pieces,
      fc.constantFrom('utf8', 'utf16le'),
      fc.integer({ min: 1, max: 9 }),
      (parts, encoding, size) => {
        const bytes = Buffer.from(`\ufeff${parts.join('')}`, encoding);
        const decoder = new BlockDecoder();
        let text = '';
        for (let start = 0; start < bytes.length; start += size)
          text += decoder.decode(bytes.subarray(start, start + size), false);
        expect(text + decoder.decode(Buffer.alloc(0), true)).toBe(parts.join('').replace(/\r\n?/g, '\n'));
      },
    );
    fc.assert(property, { seed: 3, numRuns: 40 });
  });

  it('places an offset, and tells a format through .gz', () => {
    expect(readText(fileOf('a\r\nbc\r\n')).locate(3)).toMatchObject({ line: 2, column: 2 });
    expect(formatOf('cells.LIB.gz')).toBe('.lib');
  });
});
