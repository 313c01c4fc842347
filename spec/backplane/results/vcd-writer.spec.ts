import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Logic, Strength } from '../../../backplane/contract';
import { VcdWriter } from '../../../backplane/results/vcd-writer';
import { formatBitName } from '../../../netlist/names';
import { acceptanceWaves } from '../../harness/acceptance-waves';
import { describeWith, scratch } from '../../harness/outside';

const logic = (name, index = undefined, scope = []) => ({ name, index, scope, kind: 'logic' });
const bits = (name, ...indices) => indices.map((index) => logic(name, index));

function write(signals, changes = [], endTick = 10, femtosecondsPerTick = 1000) {
  const path = join(scratch(), 'waves.vcd');
  const writer = new VcdWriter(path, signals, femtosecondsPerTick);
  for (const change of changes) writer.change(...change);
  writer.close(endTick);
  return path;
}

const referencesIn = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/\$var \S+ \d+ \S+ (.*) \$end/g)].map((match) => match[1]);

function throughFst(path) {
  execFileSync('vcd2fst', [path, `${path}.fst`]);
  writeFileSync(`${path}.back`, execFileSync('fst2vcd', [`${path}.fst`], { maxBuffer: 2 ** 28 }));
  return `${path}.back`;
}

const ODD_NAMES = ['a b', 'a_b', 'a\nb', '$end', 'x$enddefinitions', '$abc$1', '', 'größe', 'r[3:0]', 'foo[7]'];
const ODD_SIGNALS = [...ODD_NAMES.map((name) => logic(name)), logic('foo', 7), logic('inner', undefined, ['$end x'])];

describe('the VCD writer', () => {
  it('writes scalars, vectors, voltages and scopes', () => {
    const signals = [
      logic('clk'),
      ...bits('q', 1, 0),
      { name: 'q1', scope: [], kind: 'voltage' },
      logic('n', undefined, ['alu', 'u1']),
    ];
    const changes = [
      [0, 0, Logic.Zero],
      [0, 2, Logic.One],
      [5, 0, Logic.One + Strength.Weak],
      [5, 1, Logic.Z],
      [5, 2, Logic.Zero],
      [6, 0, Logic.One],
      [7, 3, 0.1 + 0.2],
    ];
    expect(readFileSync(write(signals, changes, 10, 100), 'utf8').split('\n')).toEqual([
      '$version Tutti $end',
      '$timescale 100fs $end',
      '$scope module top $end',
      '$var wire 1 ! clk $end',
      '$var wire 2 " q [1:0] $end',
      '$var real 64 # v(q1) $end',
      '$scope module alu $end',
      '$scope module u1 $end',
      '$var wire 1 % n $end',
      ...['$upscope $end', '$upscope $end', '$upscope $end', '$enddefinitions $end'],
      ...['#0', '$dumpvars', '0!', 'bx1 "', 'r0 #', 'x%', '$end'],
      ...['#5', '1!', 'bz0 "', '#7', 'r0.3 #', '#10', ''],
    ]);
  });

  it('makes a vector of each run of neighbouring bits', () => {
    const signals = [...bits('up', 0, 1, 2), ...bits('q', 0, 3, 1, 6, 5), ...bits('n', 1, 0, -1)];
    expect(referencesIn(write(signals))).toEqual(['up [0:2]', 'q [6:5]', 'q[3]', 'q [1:0]', 'n [1:0]', 'n[-1]']);
  });

  it('keeps odd names apart, and harmless', () => {
    expect(referencesIn(write(ODD_SIGNALS))).toEqual([
      ...['a_b_2', 'a_b', 'a_b_3', '_end', 'x_enddefinitions', '$abc$1', '_', 'größe'],
      ...['\\r[3:0]', '\\foo[7]', 'foo[7]', 'inner'],
    ]);
  });
});

describeWith(
  'shared',
  'vcd2fst',
  'fst2vcd',
)('a written dump', () => {
  it('reads back the same, directly and through GTKWave, also past 2^32 ticks', () => {
    const signals = [
      ...Array.from({ length: 200 }, (_, k) => logic(`n${k}`)),
      ...bits('q', 3, 2, 1, 0, 7),
      ...bits('up', 0, 1, 2),
    ];
    const expected = new Map(signals.map((signal) => [formatBitName(signal), [[0, 'x']]]));
    const changes = [];
    for (let step = 1; step <= 300; step++) {
      signals.forEach((signal, index) => {
        const [tick, value] = [step * 1_000_000_007, Math.imul(step * step + index, 0x9e3779b9) >>> 30];
        const wave = expected.get(formatBitName(signal));
        changes.push([tick, index, value]);
        if (wave.at(-1)[1] !== '01xz'[value]) wave.push([tick, '01xz'[value]]);
      });
    }
    const path = write(signals, changes, 2 ** 40);
    expect(JSON.stringify([...acceptanceWaves(path)].sort())).toBe(JSON.stringify([...expected].sort()));
    expect(JSON.stringify([...acceptanceWaves(throughFst(path))].sort())).toBe(JSON.stringify([...expected].sort()));
  });

  it('keeps odd names and voltages through GTKWave', () => {
    const path = write([{ name: 'q', index: 1, scope: [], kind: 'voltage' }, ...ODD_SIGNALS], [[3, 0, -1.25e-7]]);
    const back = throughFst(path);
    expect(referencesIn(back)).toEqual(referencesIn(path));
    expect(readFileSync(back, 'utf8')).toMatch(/#3\nr-1.25e-07 /);
    expect(acceptanceWaves(path).size).toBe(ODD_SIGNALS.length);
  });

  it.each([0, 10])('may have no signals, and end at %d', (endTick) => {
    expect([...acceptanceWaves(throughFst(write([], [], endTick)))]).toEqual([['no_probes', [[0, 'x']]]]);
  });
});
