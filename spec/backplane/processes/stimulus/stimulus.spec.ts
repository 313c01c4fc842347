import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { readConfig } from '../../../../backplane/config/read-config';
import { SimulationError } from '../../../../backplane/contract';
import { planStimulus } from '../../../../backplane/planner/stimulus/plan-stimulus';
import { startStimulus } from '../../../../backplane/processes/stimulus/start-stimulus';
import { Diagnostics } from '../../../../base/diagnostic';
import { acceptanceWaves } from '../../../harness/acceptance-waves';
import { describeWith, scratch, SHARED } from '../../../harness/outside';

const bus = (name, width) => Array.from({ length: width }, (_, place) => `${name}[${width - 1 - place}]`);
const NAMES = ['a', 'b', 'vin', 'out', ...bus('q', 4), ...bus('wide', 70)];

function directoryOf(names) {
  const byName = new Map();
  names.forEach((name, net) => {
    for (const key of new Set([name, name.replace(/\[\d+\]$/, '')])) byName.set(key, [...(byName.get(key) ?? []), net]);
  });
  return { names, find: (name) => byName.get(name), isDriven: (net) => names[net] === 'out' && names === NAMES };
}

function plan(stimuli, dump = '', names = NAMES) {
  const yaml = `until: 100s\nblocks: { b: { adapter: none, files: a } }\nstimulus:\n${stimuli.map((one) => `- { ${one} }\n`).join('')}`;
  const folder = scratch({ 'run.yaml': yaml, 'in.vcd': dump });
  const diagnostics = new Diagnostics();
  const config = readConfig(
    join(folder, 'run.yaml'),
    { builtIn: { none: { summary: '', options: {} } } },
    {},
    diagnostics,
  );
  return {
    sources: planStimulus(config, directoryOf(names), diagnostics, { useOf: () => undefined, mayBeClock: () => true }),
    faults: diagnostics.all,
    names,
  };
}

/** Each net's changes before `end`: `tick:letter`, or `[tick, volts, slope]`. */
function play({ sources, names }, end = Infinity) {
  const waves = {};
  for (const { design, nets, kind } of sources) {
    const simulation = startStimulus(structuredClone(design), (tick, _, port, value, slope) => {
      (waves[names[nets[port]]] ??= []).push(kind === 'logic' ? `${tick}:${'01xz'[value]}` : [tick, value, slope]);
    });
    simulation.advance({ tick: end, delta: 0 }, false);
    simulation.finish();
  }
  return waves;
}

const codes = ({ faults }) => faults.map(({ code }) => code);

describe('a clock', () => {
  it.each([
    ['period: 10ps', '0:0 5:1 10:0 15:1 20:0'],
    ['period: 10ps, firstRise: 12ps, high: 3ps', '0:0 12:1 15:0 22:1'],
    ['period: 10ps, firstRise: 0', '0:1 5:0 10:1 15:0 20:1'],
  ])('with %s goes %s', (settings, wave) => {
    expect(play(plan([`net: a, clock: { ${settings} }`]), 23).a.join(' ')).toBe(wave);
  });

  it('is exact past 2^32 ticks, and states its period', () => {
    const planned = plan(['net: a, clock: { period: 10000000.002ns }']);
    expect(planned.sources).toMatchObject([{ name: 'clock a', kind: 'logic', clockPeriod: 10_000_000_002 }]);
    expect(play(planned, 1.6e10).a).toEqual(['0:0', '5000000001:1', '10000000002:0', '15000000003:1']);
  });
});

describe('values', () => {
  const bitsOf = (value, name, width) => {
    const planned = plan([`net: ${name}, values: [[0, "${value}"]]`]);
    const waves = play(planned);
    return (
      codes(planned)[0] ??
      bus(name, width)
        .map((bit) => waves[bit]?.[0].at(-1) ?? 'x')
        .join('')
    );
  };

  it('are x before the first point, and go to each net listed', () => {
    const wave = ['2:1', '4:z', '5:x', '6:0'];
    expect(play(plan(['nets: [a, out], values: [[2ps, 1], [3ps, 1], [4ps, Z], [5ps, x], [6ps, 0]]']))).toEqual({
      a: wave,
      out: wave,
    });
  });

  it.each([
    ['10', '1010'],
    ['-3', '1101'],
    ['z', 'zzzz'],
    ['0x0C', '1100'],
    ['0b1_x', '001x'],
    ['0bz1', 'zzz1'],
    ['0o7', '0111'],
    ["4'b1?0X", '1z0x'],
    ["4'd9", '1001'],
    ["'hz", 'zzzz'],
    ["4'ozz", 'zzzz'],
    ['16', 'value-too-wide'],
    ['-9', 'value-too-wide'],
    ['1010', 'value-too-wide'],
    ['0bx0000', 'value-too-wide'],
    ['0010', 'ambiguous-value'],
    ["8'h1", 'width-mismatch'],
    ['0b12', 'bad-logic-value'],
    ['1.5', 'bad-logic-value'],
    ['high', 'bad-logic-value'],
  ])('put %s on four bits as %s', (value, bits) => expect(bitsOf(value, 'q', 4)).toBe(bits));

  it('keep every bit of a number wider than a double', () => {
    expect(bitsOf(2n ** 69n + 1n, 'wide', 70)).toBe(`1${'0'.repeat(68)}1`);
  });
});

describe('a pwl stimulus', () => {
  it('holds its first and last voltages, and steps where two points share a time', () => {
    expect(play(plan(['net: vin, pwl: [[10ps, 1V], [14ps, 3V], [14ps, 0V], [16ps, -1V]]'])).vin).toEqual([
      [0, 1, 0],
      [10, 1, 0.5],
      [14, 0, -0.5],
      [16, -1, 0],
    ]);
  });
});

describe('a random stimulus', () => {
  it('follows the generator that the manual states', () => {
    const expected = { a: [], b: [] };
    const wrap = (number) => BigInt.asUintN(32, number);
    for (let draw = 0; draw < 200; draw++) {
      let mixed = wrap(4_000_000_000n + BigInt(draw + 1) * 0x9e3779b9n);
      mixed = wrap((mixed ^ (mixed >> 16n)) * 0x85ebca6bn);
      const bit = String(wrap((mixed ^ (mixed >> 13n)) * 0xc2b2ae35n) >> 31n);
      const wave = expected['ab'[draw % 2]];
      if (wave.at(-1)?.at(-1) !== bit) wave.push(`${10 * (draw >> 1)}:${bit}`);
    }
    expect(play(plan(['nets: [a, b], random: { every: 10ps, seed: 4000000000 }']), 1000)).toEqual(expected);
  });
});

const dumpOf = (declarations, body, scale = '1ps') =>
  `$timescale ${scale} $end\n${declarations}\n$enddefinitions $end\n${body}`;
const TWO_SCOPES = dumpOf(
  '$scope module tb $end $scope module dut $end $var wire 1 ! a $end $upscope $end $var wire 1 " a $end $upscope $end',
  '#0 0! 1"',
);

describe('a vcd stimulus', () => {
  it('drives only what no block and no other stimulus drives', () => {
    const dump = dumpOf(
      '$var wire 1 ! a $end $var wire 1 ! b $end $var wire 1 ! out $end $var wire 1 ! other $end',
      '1!',
    );
    expect(play(plan(['vcd: in.vcd', 'net: b, values: [[0, 0]]'], dump))).toEqual({ a: ['0:1'], b: ['0:0'] });
  });

  it('joins a bus by index, and extends short values', () => {
    expect(play(plan(['vcd: in.vcd'], dumpOf('$var wire 4 ! q [0:3] $end', '#0 b1 ! #5 bz0 !')))).toEqual({
      'q[0]': ['0:0', '5:z'],
      'q[1]': ['0:0', '5:z'],
      'q[2]': ['0:0', '5:z'],
      'q[3]': ['0:1', '5:0'],
    });
  });

  it('drives a voltage from a real variable, beside logic', () => {
    const dump = dumpOf('$var real 64 ! v(vin) $end $var wire 1 " a $end', '#2 r1.5 ! 1" #3 rNaN !', '1ns');
    expect(play(plan(['vcd: in.vcd'], dump))).toEqual({
      a: ['2000:1'],
      vin: [
        [0, 0, 0],
        [2000, 1.5, 0],
      ],
    });
  });

  it('takes the least nested of equal names, or those of its scope', () => {
    expect(play(plan(['vcd: in.vcd'], TWO_SCOPES)).a).toEqual(['0:1']);
    expect(play(plan(['vcd: in.vcd, scope: tb.dut'], TWO_SCOPES)).a).toEqual(['0:0']);
    expect(plan(['vcd: in.vcd, scope: dut'], TWO_SCOPES).faults).toMatchObject([
      { code: 'unknown-scope', hint: 'did you mean "tb.dut"?' },
    ]);
  });

  it('rounds times finer than a tick, with one warning', () => {
    const planned = plan(
      ['vcd: in.vcd'],
      dumpOf('$var wire 1 ! a $end', '0! #1499 1! #2900 0! #3100 1! #3500 0! #10000000000001000 1!', '1fs'),
    );
    expect(codes(planned)).toEqual(['vcd-times-rounded']);
    expect(play(planned).a).toEqual(['0:0', '1:1', '4:0', '10000000000001:1']);
  });

  it.each([
    ['$var wire 1 ! out $end', '1!', ['vcd-drives-nothing']],
    ['$var wire 8 ! q [7:0] $end', 'b1 !', ['vcd-width-mismatch']],
    ['$var wire 1 ! q $end', '1!', ['vcd-width-mismatch', 'vcd-drives-nothing']],
    [
      '$scope module x $end $var wire 1 ! a $end $upscope $end $scope module y $end $var wire 1 " a $end',
      '',
      ['vcd-ambiguous-name'],
    ],
    ['$var wire 1 ! a [0] $end $var wire 1 " a [1] $end', '1!', ['vcd-width-mismatch']],
    ['$var wire 1 ! a $end', 'b10 !', ['vcd-wrong-value']],
    ['$var wire 1 ! a $end', 'r1 !', ['vcd-wrong-value']],
    ['$var wire 1 ! a $end', '#1 1! #2 1?', ['vcd-unknown-code']],
  ])('finds fault with %s and %j while planning', (declarations, body, expected) => {
    expect(codes(plan(['vcd: in.vcd'], dumpOf(declarations, body)))).toEqual(expected);
  });

  it('fails in plain words if the dump is spoilt after planning', () => {
    const planned = plan(['vcd: in.vcd'], TWO_SCOPES);
    writeFileSync(planned.sources[0].design.path, 'spoilt');
    expect(() => play(planned)).toThrow(SimulationError);
  });
});

describeWith('shared')("other simulators' dumps", () => {
  it.each(['ghdl', 'icarus', 'modelsim', 'vcs', 'verilator'])(
    'from %s play as an independent reader sees them',
    (name) => {
      const path = join(SHARED, `circuits/vcd/${name}.vcd`);
      const expected = acceptanceWaves(path);
      const waves = play(plan([`vcd: ${JSON.stringify(path)}`], '', [...expected.keys()]));
      const differing = [...expected].filter(([net, changes]) => {
        const known = changes
          .slice(changes[0]?.[1] === 'x' ? 1 : 0)
          .map(([time, letter]) => `${Math.round(time)}:${letter}`);
        return known.join() !== (waves[net] ?? []).join();
      });
      expect(expected.size).toBeGreaterThan(4);
      expect(differing.slice(0, 3)).toEqual([]);
    },
  );
});

describe('every stimulus', () => {
  it('needs nets that exist and have no other stimulus', () => {
    const { faults } = plan(['nets: [vim, "q[4]", q], random: { every: 1ns }', 'net: "q[1]", values: [[0, 1]]']);
    expect(faults.map(({ at, message, hint }) => [at.line, message, hint])).toEqual([
      [4, 'there is no net "vim" to drive', 'did you mean "vin"?'],
      [4, 'there is no net "q[4]" to drive', '"q" runs from q[3] to q[0]'],
      [5, 'net "q[1]" has two stimuli', 'keep this or the one on line 4'],
    ]);
  });

  it('sends the same changes wherever it is stopped, and none before its next activity', () => {
    const { sources } = plan(
      [
        'net: a, clock: { period: 6ps }',
        'net: b, values: [[3ps, 1], [5ps, 1], [9ps, 0]]',
        'net: vin, pwl: [[2ps, 0], [8ps, 1V]]',
        'net: out, random: { every: 2ps }',
        'vcd: in.vcd',
      ],
      dumpOf('$var wire 4 ! q $end', '#1 b1 ! #4 b0 ! b1 ! #7 b110 !'),
    );
    const end = { tick: 40, delta: 0 };
    const steps = fc.array(fc.record({ ticks: fc.nat(3), delta: fc.nat(1), stop: fc.boolean(), settle: fc.boolean() }));
    const run = (design, moves) => {
      const changes = [];
      const simulation = startStimulus(design, (...change) => changes.push(change));
      let reached = { tick: 0, delta: 0 };
      for (const { ticks, delta, stop, settle } of moves) {
        if (settle) simulation.settle(reached);
        const [count, promised] = [changes.length, simulation.nextActivity().tick];
        reached = { ...simulation.advance({ tick: reached.tick + ticks, delta }, stop) };
        const sent = changes.slice(count).map(([tick]) => tick);
        expect(sent.filter((tick) => tick < promised)).toEqual([]);
        if (stop && sent.length > 0) expect(reached).toEqual({ tick: sent[0], delta: changes[count][1] });
      }
      simulation.advance(end, false);
      simulation.finish();
      return changes;
    };
    const property = fc.property(fc.constantFrom(...sources), steps, ({ design }, moves) => {
      expect(run(design, moves)).toEqual(run(design, []));
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
  });
});
