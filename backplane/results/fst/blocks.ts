// The blocks of an FST file, as doc/block_format.txt and the reader of GTKWave's libfst have them.
import { gzipSync } from 'node:zlib';
import type { Ticks } from '../../contract';
import { FST_VERSION } from '../output-paths';
import type { Declaration, TraceVariable } from '../vcd-writer-header';
import { Bytes, shortened } from './bytes';

const enum Block {
  Header = 0,
  Geometry = 3,
  Hierarchy = 4,
  Changes = 8,
}

const enum Entry {
  Real = 3,
  Wire = 16,
  Scope = 254,
  End = 255,
}

const [VERSION_BYTES, DATE_BYTES, REAL_BYTES] = [128, 119, 8];
const [VERILOG_FILE, MODULE, NO_DIRECTION, NO_ALIAS] = [0, 0, 0, 0];
const ZLIB_CHAINS = 'Z'.charCodeAt(0);

/** The changes of a stretch of time. */
export interface Stretch {
  readonly from: Ticks;
  readonly to: Ticks;
  /** The values of all variables at its start. */
  readonly frame: Buffer;
  /** The changes of each variable. */
  readonly chains: readonly Buffer[];
  /** Each as its distance from the one before. */
  readonly times: Buffer;
  readonly timeCount: number;
}

function block(type: Block, body: Bytes): Buffer {
  return Buffer.concat([
    new Bytes()
      .byte(type)
      .words(8 + body.length)
      .view(),
    body.view(),
  ]);
}

/** Its length is fixed, so it can be written again as the file grows. */
export function headerBlock(
  {
    scopeCount,
    variableCount,
    femtosecondsPerTick,
  }: Readonly<Record<'scopeCount' | 'variableCount' | 'femtosecondsPerTick', number>>,
  endTick: Ticks,
  stretchCount: number,
): Buffer {
  const [startTick, writerBytes, timeZero] = [0, 0, 0];
  // Readers find the byte order of reals from e.
  const body = new Bytes().words(startTick, endTick).real(Math.E);
  body.words(writerBytes, scopeCount, variableCount, variableCount, stretchCount);
  body.byte(Math.round(Math.log10(femtosecondsPerTick)) - 15);
  body.text(FST_VERSION, VERSION_BYTES).text('', DATE_BYTES).byte(VERILOG_FILE).words(timeZero);
  return block(Block.Header, body);
}

export function geometryBlock(variables: readonly TraceVariable[]): Buffer {
  const widths = new Bytes();
  for (const { isReal, signals } of variables) widths.varint(isReal ? 0 : signals.length);
  return block(Block.Geometry, new Bytes().words(widths.length, variables.length).append(shortened(widths.view())));
}

export function hierarchyBlock(declarations: readonly Declaration[]): Buffer {
  const entries = new Bytes();
  for (const declared of declarations) {
    if (declared.kind === 'end') entries.byte(Entry.End);
    else if (declared.kind === 'scope') entries.byte(Entry.Scope).byte(MODULE).text(declared.name).text('');
    else {
      const { isReal, signals } = declared.variable;
      entries
        .byte(isReal ? Entry.Real : Entry.Wire)
        .byte(NO_DIRECTION)
        .text(declared.reference);
      entries.varint(isReal ? REAL_BYTES : signals.length).varint(NO_ALIAS);
    }
  }
  return block(Block.Hierarchy, new Bytes().words(entries.length).append(gzipSync(entries.view())));
}

export function changesBlock({ from, to, frame, chains, times, timeCount }: Stretch): Buffer {
  const readerBytes = chains.reduce((sum, { length }) => sum + length, 0);
  const [shortFrame, shortTimes] = [shortened(frame), shortened(times)];
  const body = new Bytes().words(from, to, readerBytes);
  body.varint(frame.length).varint(shortFrame.length).varint(chains.length).append(shortFrame);
  const index = appendChains(body.varint(chains.length), chains);
  body.append(index).words(index.length);
  body.append(shortTimes).words(times.length, shortTimes.length, timeCount);
  return block(Block.Changes, body);
}

/** Returns their index. Equal chains, as of a net and its pins, are stored once. */
function appendChains(body: Bytes, chains: readonly Buffer[]): Buffer {
  const index = new Bytes();
  const firstWith = new Map<string, number>();
  let lastStart = body.length;
  let quietCount = 0;
  body.byte(ZLIB_CHAINS);
  chains.forEach((chain, variable) => {
    if (chain.length === 0) return void quietCount++;
    if (quietCount > 0) index.varint(2 * quietCount);
    quietCount = 0;
    const key = chain.toString('latin1');
    const twin = firstWith.get(key);
    index.signedVarint(2 * (twin === undefined ? body.length - lastStart : -1 - twin) + 1);
    if (twin !== undefined) return;
    firstWith.set(key, variable);
    lastStart = body.length;
    const stored = shortened(chain);
    body.varint(stored === chain ? 0 : chain.length).append(stored);
  });
  if (quietCount > 0) index.varint(2 * quietCount);
  return index.view();
}
