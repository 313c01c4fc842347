import { execFileSync, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Entry } from '../../../netlist/sdf/entries';
import { Mould } from '../../../netlist/sdf/mould';
import { SdfParser } from '../../../netlist/sdf/parser';
import { scratch } from '../../harness/outside';
import { chooser } from '../verilog/support';

const OPTIONS = { corner: 'typ', femtosecondsPerTick: 1000 } as const;

function* pieces(text, size) {
  for (let start = 0; start < text.length; start += size) yield text.slice(start, start + size);
}

/** A lone delay is given twice, as a mould gives it. */
function entriesOf(parser) {
  const all: Entry[] = [];
  parser.read(({ type, instance, entries }) => {
    for (const { body, ...entry } of entries instanceof Mould ? entries.entries() : entries) {
      const values = body.values?.length === 1 ? [body.values[0], body.values[0]] : body.values;
      all.push({ type, instance, ...entry, body: { ...body, values } });
    }
  });
  return all;
}

/** The entries, or the fault. */
function parse(text, size = text.length, options = {}) {
  try {
    return entriesOf(new SdfParser({ path: 'a.sdf' }, { ...OPTIONS, ...options }, pieces(text, size)));
  } catch (error) {
    if (!error.diagnostics) throw error;
    return error.diagnostics;
  }
}

const cell = (instance, body, type = 'ff') => `(CELL\n (CELLTYPE "${type}")\n (INSTANCE ${instance})\n ${body}\n)\n`;
const file = (cells) => `(DELAYFILE (DIVIDER /) (TIMESCALE 1ns)\n${cells.join('')})\n`;
const wires = (count) =>
  file([cell('', `(DELAY (ABSOLUTE\n${'(INTERCONNECT u1/Y u2/A (0.5))\n'.repeat(count)}))`, 'top')]);

function randomFile(seed) {
  const { below, pick } = chooser(seed);
  const number = () => `${pick(['', '', '-'])}${below(30)}${pick(['', '.', '.0005', `.${below(1000)}`])}`;
  const odd = () => pick(['(1e-2)', '( 1 : 2 : 3 )', '(1::3)', '(.5)', '(+1)', '(0.1234567890123456789)', '(::)']);
  const value = () =>
    below(60) === 0 ? odd() : below(20) === 0 ? '()' : pick([`(${number()})`, `(${number()}:${number()}:${number()})`]);
  const delays = () => Array.from({ length: pick([1, 1, 2, 2, 2, 2, 3, 6]) }, value).join(' ');
  const name = () => pick(['u1', 'core/u\\[3\\]', 'a\\ b', 'core/*', 'größe', 'a_rather_long_instance_name']);
  const bodies = [
    () => `(DELAY (ABSOLUTE (IOPATH A Y ${delays()})\n (COND !A && (B|C) (IOPATH (01 B) Y ${delays()}))))`,
    () => `(DELAY // (rise) "fall\n  (INCREMENT\n   (CONDELSE (IOPATH A[1] Y ${delays()}))))
      (TIMINGCHECK /* two\n lines */ (WIDTH (COND "n" E (posedge C)) ${value()})
        (SETUPHOLD D (negedge C) ${value()} ${value()} (SCOND E==1'b1)))`,
    () => `(DELAY (ABSOLUTE (INTERCONNECT ${name()}/Y ${name()}/A ${delays()})))`.replaceAll('/*/', '/'),
    () => `(\nDELAY (PATHPULSE A Y (1)) (ABSOLUTE (IOPATH A Y (RETAIN (1)) ${delays()})))`,
  ];
  const types = Array.from({ length: 150 }, () => below(bodies.length));
  return file(types.map((type) => cell(name(), bodies[type](), `t${type}`)));
}

describe('the SDF parser', () => {
  afterEach(() => jest.restoreAllMocks());

  /** Tabs keep every column, and fit none of the patterns for heads. No mould is made. */
  function parseWordByWord(text, options = {}) {
    const spy = jest.spyOn(Mould, 'of').mockReturnValue(undefined);
    const entries = parse(text.replace(/(?<=CELLTYPE|INTERCONNECT) /g, '\t'), undefined, options);
    spy.mockRestore();
    return entries;
  }

  it.each(['min', 'typ', 'max'])('reads repeated cells as it does word by word, at the %s corner', (corner) => {
    const cast = jest.spyOn(Mould.prototype, 'cast');
    const text = randomFile(corner.charCodeAt(1));
    const entries = parse(text, undefined, { corner });
    expect(cast.mock.results.filter(({ value }) => value).length).toBeGreaterThan(20);
    expect(entries).toEqual(parseWordByWord(text, { corner }));
  });

  it.each([1, 7, 1000, 5000])('reads the same in pieces of %i characters', (size) => {
    const text = randomFile(size);
    expect(parse(text).length).toBeGreaterThan(150);
    expect(parse(text, size)).toEqual(parse(text));
  });

  it('finds a fault at the same place by every way of reading', () => {
    const { below, pick } = chooser(1);
    const text = randomFile(1);
    for (let round = 0; round < 30; round++) {
      const at = below(text.length);
      const broken = text.slice(0, at) + pick(['(', ')', '"', ':', '/*', '9'.repeat(14)]) + text.slice(at + 1);
      expect(parse(broken, 300)).toEqual(parseWordByWord(broken));
    }
  });

  it('gives a plain number the ticks of the same number spelled out', () => {
    const { below, pick } = chooser(2);
    const numbers = Array.from({ length: 500 }, () => `${pick(['', '-'])}${below(3)}.${below(1000)}${pick(['', 5])}`);
    const limits = (end) =>
      parse(file([cell('u', `(TIMINGCHECK ${numbers.map((n) => `(PERIOD C (${n}${end}))`).join('')})`)])).map(
        ({ body }) => body.limits[0].limit,
      );
    expect(limits('')).toEqual(limits('e0'));
  });

  it('gives one object for equal ports, and for equal conditions', () => {
    const body = '(DELAY (ABSOLUTE (COND E (IOPATH (posedge C) Q (1))))) (TIMINGCHECK (HOLD (COND E D) (01 C) (1)))';
    const [path, hold, , again] = parse(file([cell('a', body), cell('b', body, 'other')])).map(({ body }) => body);
    expect(hold.limits[0].clock).toBe(path.from);
    expect(hold.limits[0].data.guard).toBe(path.guard);
    expect(again.limits[0].data).toBe(hold.limits[0].data);
  });

  it('hands over a CELL of many entries in runs', () => {
    const runs: Entry[][] = [];
    new SdfParser({ path: 'a.sdf' }, OPTIONS, pieces(wires(400), 999)).read(({ entries }) => runs.push(entries));
    expect(runs.map(({ length }) => length)).toEqual([256, 64, 64, 16]);
    expect(runs[3].at(-1)!.at).toEqual({ file: 'a.sdf', line: 405, column: 1 });
  });

  it('refuses a comment that runs on without end', () => {
    expect(parse(`(DELAYFILE /*${' '.repeat(140 * 2 ** 20)}`, 2 ** 20)[0].message).toBe(
      'an entry or a comment near here runs on for more than 64 MiB',
    );
  });

  it.each([6, 0])('reads a file that is zipped at level %i, from a pipe too', (level) => {
    const folder = scratch({});
    const [path, pipe] = [join(folder, 'a.sdf.gz'), join(folder, 'pipe.sdf')];
    writeFileSync(path, gzipSync(wires(80_000), { level }));
    execFileSync('mkfifo', [pipe]);
    spawn('cp', [path, pipe]);
    for (const source of [pipe, path]) expect(entriesOf(new SdfParser({ path: source }, OPTIONS)).length).toBe(80_000);
  });

  it('blames damage late in a file rather than the syntax before it', () => {
    const path = join(scratch({}), 'a.sdf.gz');
    writeFileSync(path, gzipSync(`(DELAYFILE ? ${wires(80_000)}`, { level: 0 }).subarray(0, -100));
    expect(() => entriesOf(new SdfParser({ path }, OPTIONS))).toThrow('is a damaged or incomplete gzip file');
  });
});
