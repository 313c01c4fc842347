import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { flattenInstances, listSubcircuits, pathOf, readLibrary, readSpice } from '../../../netlist/spice';
import { describeWith, scratch, SHARED } from '../../harness/outside';
import { MODELS, read } from './harness';

const INVERTER = '.subckt inv a y vdd\nmp y a vdd vdd pch w=2u l=1u\nmn y a gnd gnd nch w=1u l=1u\n.ends\n';

describe('SPICE lines', () => {
  it('continue after an indented +, across comments, and keep their line numbers', () => {
    const deck = `*\n${MODELS}M1 d g ; w=9u isn't\n* it's a comment\n\n\t + s b nch $ l=9u\n  +w = 2u // m=9\n+ l=1u`;
    const { mosfets, names } = read(deck);
    expect(mosfets).toMatchObject([{ widthMetres: 2e-6, lengthMetres: 1e-6, multiplier: 1, at: { line: 4 } }]);
    expect(names(mosfets[0].drain, mosfets[0].gate, mosfets[0].source, mosfets[0].bulk)).toBe('d g s b');
    expect(read(`${deck} ad=oops`).faults).toEqual([
      expect.stringMatching(/^deck.sp:9:11 there is no parameter "oops"/),
    ]);
  });

  it("read CDL's slash, with or without a space", () => {
    const { instances } = read(`*\n${MODELS}${INVERTER}XI0 a<0> b vdd! / inv\nXI1 b c vdd! /inv\n`);
    expect(instances.map(({ subcircuit, pinNodes }) => [subcircuit, pinNodes.length])).toEqual([
      ['inv', 3],
      ['inv', 3],
    ]);
  });

  it('skip .control, and say so', () => {
    const { resistors, faults } = read('*\nr1 a 0 1\n.control\nrun\n.include missing.sp\n.endc\n');
    expect([resistors.length, faults]).toEqual([1, ['deck.sp:3:1 the ".control" block is not run']]);
  });

  it.each([
    ['.subckt a x\nr1 x 0 1', 'deck.sp:2:1 subcircuit "a" never ends (add ".ends")'],
    ['.modle n nmos', 'deck.sp:2:1 ".modle" is not supported (did you mean ".model"?)'],
    ['r1 a 0 {1', 'deck.sp:2:8 this { is never closed (add })'],
    ['r1 a 0', 'deck.sp:2:1 "r1" needs a value'],
    ['m1 d g s', 'deck.sp:2:1 "m1" needs a drain, a gate, a source, a bulk and a model'],
    ['.model nch nmos\nm1 d g s b nch w= l=1u', 'deck.sp:3:16 "w" has no value after its "="'],
    ['.model nch nmos\nm1 d g s b ncj\nm2 d g s b ncj', 'deck.sp:3:12 there is no model "ncj" (did you mean "nch"?)'],
    [
      '.subckt s a b\nr1 a b 1\n.ends\nx1 n s',
      'deck.sp:5:1 "x1" connects 1 nodes, but "s" has 2 pins (its pins are a b)',
    ],
    ['.subckt s a\nx1 a s\n.ends\nx1 n s', 'deck.sp:3:6 subcircuit "s" contains itself'],
    ['.include deck.sp', 'deck.sp:2:10 "deck.sp" includes itself'],
    ['r1 a 0 1\n.end\nr2 a 0 1', 'deck.sp:4:1 all that follows ".end" is ignored'],
  ])('report %j', (deck, fault) => expect(read(`*\n${deck}\n`).faults).toEqual([fault]));
});

describe('the first line of a SPICE file', () => {
  it.each([
    'MOS 17 stage ring oscillator',
    'Ring of 5 inverters',
    "c432 (it's a benchmark",
    '4-bit adder',
    'Voltage divider with 2 resistors',
  ])('is a title when it reads %j', (title) =>
    expect(read(`${title}\nr9 a 0 1\n`)).toMatchObject({ resistors: [{ name: 'r9' }], others: [], faults: [] }),
  );

  it('is a card in a file that is not a whole deck', () => {
    expect(read('r1 a b 1k\nr2 b 0 1k\n').resistors).toHaveLength(2);
    expect(read(`mn y a 0 0 nch\n${MODELS}`).mosfets).toHaveLength(1);
    expect(read('xup y a vdd vdd pdk w=1u l=1u\n', { polarityOf: () => 'p' }).mosfets).toHaveLength(1);
    expect(read(INVERTER + MODELS).top).toBe('inv');
  });

  it('is dropped with a warning when a whole deck starts with a device', () => {
    expect(read('v1 a 0 5\nr2 a 0 1k\n.end\n')).toMatchObject({
      voltageSources: [],
      faults: ["deck.sp:1:1 a deck's first line is its title, not a device (start the file with a comment line)"],
    });
  });
});

describe('SPICE libraries', () => {
  const corners = {
    'pdk/all corners.lib':
      '.lib TT\n.param vt=0.5\n.lib "all corners.lib" mos\n.endl\n.lib ff\n.param vt=0.3\n.endl ff\n.lib mos\n.include n.mod\n.endl\n',
    'pdk/n.mod': `.model n.1 nmos level=2 lmin=0.1u lmax=1u wmin=0.1u wmax=9u vto={vt}
.model n.2 nmos (level=3 lmin=1u lmax=9u wmin=0.1u wmax=9u vto='vt+0.25' version=3.3.0)\n`,
  };

  it('resolve sections, parameters, the scale and bins', () => {
    const deck =
      "*\n.lib 'pdk/all corners.lib' tt\n.option scale=1u\nm1 d g 0 0 n w=2 l=0.5 ad=3 pd=4\nm2 d g 0 0 N w=2 l=2\n";
    const { mosfets } = read(deck, {}, corners);
    expect(mosfets).toMatchObject([
      {
        model: { name: 'n.1', level: 2, parameters: { vto: 0.5 } },
        widthMetres: 2e-6,
        drainAreaSquareMetres: 3e-12,
        drainPerimeterMetres: 4e-6,
        statedJunctions: ['ad', 'pd'],
      },
      { model: { name: 'n.2', level: 3, version: '3.3.0', parameters: { vto: 0.75 } }, statedJunctions: [] },
    ]);
    expect(read(deck.replace('scale=1u', ''), {}, corners).faults[0]).toBe(
      'deck.sp:4:1 model "n" has no bin for l=0.5 w=2 (sizes in micrometres need ".option scale=1u")',
    );
  });

  it('list the sections when one is missing, or none is chosen', () => {
    expect(read('*\n.lib "pdk/all corners.lib" typical\n', {}, corners).faults).toEqual([
      'deck.sp:2:28 "pdk/all corners.lib" has no section "typical" (its sections are TT, ff, mos)',
    ]);
    expect(read('*\n.include "pdk/all corners.lib"\nm1 d g 0 0 n\n', {}, corners).faults[0]).toContain(
      'it has TT, ff, mos',
    );
  });
});

describe('flattening SPICE', () => {
  it('keeps scopes and spellings, matches in any case, and multiplies', () => {
    const { mosfets, capacitors, names, initialConditions, pins } = read(`*\n${MODELS}.global Bias
.subckt Top In Out
.subckt inner a
M1 Mid A BIAS 0 NCH m=2
C1 mid GND 1f
.ends
X1 in inner m=3
.ends
.ic v(x1.MID)=1.5 V( x1.a ) = 2`);
    expect(pins.map(({ name }) => name)).toEqual(['In', 'Out']);
    expect([pathOf(mosfets[0]), mosfets[0].multiplier]).toEqual(['X1.M1', 6]);
    expect(names(mosfets[0].drain, mosfets[0].gate, mosfets[0].source, capacitors[0].negative)).toBe(
      'X1.Mid In BIAS 0',
    );
    expect(capacitors[0].farads * 1e15).toBeCloseTo(3);
    expect(initialConditions.map(({ node, volts }) => [names(node), volts])).toEqual([
      ['X1.Mid', 1.5],
      ['In', 2],
    ]);
  });

  it('finds the top where only one can be meant', () => {
    const buffer = '.subckt buf a y vdd\nx1 a n vdd inv\nx2 n y vdd inv\n.ends\n';
    const other = '.subckt load a\nc1 a 0 1f\n.ends\n';
    expect(read(MODELS + INVERTER + buffer).top).toBe('buf');
    expect(read(`.include other.sp\n${MODELS}${INVERTER}`, {}, { 'other.sp': other }).top).toBe('inv');
    expect(read(MODELS + INVERTER + other).faults).toEqual([
      '2 subcircuits could be the top one (set "top" to one of inv, load)',
    ]);
    expect(read(MODELS + INVERTER, { top: 'inb' }).faults).toEqual([
      'there is no subcircuit "inb" (did you mean "inv"?)',
    ]);
  });

  it('keeps the global supply of a test bench around the top, and warns of the rest', () => {
    const { voltageSources, faults } = read(
      `${MODELS}${INVERTER}.global vdd\nvs vdd 0 1.8\nvin a 0 1\nx1 a y vdd inv\n`,
      { top: 'inv' },
    );
    expect(voltageSources.map(({ name }) => name)).toEqual(['vs']);
    expect(faults).toEqual([expect.stringMatching(/^deck.sp:9:1 the block is a subcircuit/)]);
  });

  it('warns when a global pin hides what an instance connects to it', () => {
    const { faults } = read('*\n.subckt s gnd\nr1 gnd a 1\n.ends\nx1 vss s\nx2 foot s\n');
    expect(faults).toEqual([expect.stringContaining('pin "gnd" is a global node, so "foot" is not connected to it')]);
  });

  it('keeps other devices for the engines to refuse', () => {
    const { others } = read('*\nJ1 a g 0 jn\nv1 a 0 trnoise(1m 1n)\nr1 a 0 r={v(a)*2}\n');
    expect(others.map(({ name, at, description }) => `${at.line} ${name} ${description}`)).toEqual([
      '2 J1 a junction FET',
      '3 v1 a voltage source with TRNOISE',
      '4 r1 a behavioural resistor',
    ]);
  });

  it('refuses a hierarchy that doubles forty times, without expanding it', () => {
    const levels = Array.from({ length: 40 }, (_, n) => `.subckt s${n + 1} a\nx1 a s${n}\nx2 a s${n}\n.ends\n`);
    expect(read(`.subckt s0 a\nr1 a 0 1\n.ends\n${levels.join('')}`).faults).toEqual([
      expect.stringContaining('more than 20000000'),
    ]);
  });

  it("builds a top level from another netlist's instances", () => {
    const diagnostics = new Diagnostics();
    const library = readLibrary([{ path: join(scratch({ 'cells.sp': MODELS + INVERTER }), 'cells.sp') }], diagnostics);
    const at = { file: 'top.v', line: 1, column: 1 };
    const instances = [
      { name: 'u1', subcircuit: 'INV', nets: { Y: 'n', A: 'in' }, at },
      { name: 'u2', subcircuit: 'inv', nets: { a: 'n' }, at },
    ];
    const { mosfets, nodes, pins } = flattenInstances(library, instances, [{ name: 'in', at }], diagnostics);
    expect(listSubcircuits(library)).toMatchObject([{ name: 'inv', pins: ['a', 'y', 'vdd'] }]);
    expect(pins).toMatchObject([{ name: 'in', node: mosfets[0].gate }]);
    expect(
      mosfets.map(({ drain, gate, source }) => [drain, gate, source].map((node) => pathOf(nodes[node])).join(' ')),
    ).toEqual(['n in vdd', 'n in 0', 'u2.y n vdd', 'u2.y n 0']);
  });
});

describeWith('shared')('public SPICE decks', () => {
  const circuits = join(SHARED, 'circuits');

  it('all read, each with transistors and sources and no other device', () => {
    const paths = readdirSync(join(circuits, 'spice'), { recursive: true }).filter((path) => /\.(cir|net)$/.test(path));
    expect(paths).toHaveLength(13);
    for (const path of paths) {
      const { mosfets, voltageSources, others } = readSpice(
        [{ path: join(circuits, 'spice', path) }],
        new Diagnostics(),
      );
      expect([path, mosfets.length > 0, voltageSources.length > 0, others]).toEqual([path, true, true, []]);
    }
  });

  it("give a sky130 cell its transistors' own bins", () => {
    const includes = [
      'transistors/models/parameters/lod',
      'transistors/models/parameters/invariant',
      ...['nfet_01v8', 'pfet_01v8_hvt'].flatMap((name) =>
        ['mismatch', 'tt'].map((part) => `transistors/cells/${name}/sky130_fd_pr__${name}__${part}.corner`),
      ),
      'cells/sky130_fd_sc_hd__inv_1',
    ].map((path) => `.include "${join(circuits, 'sky130', path)}.spice"\n`);
    const { mosfets, faults } = read(`.option scale=1u\n${includes.join('')}`, { top: 'sky130_fd_sc_hd__inv_1' });
    expect(faults).toEqual([]);
    expect(
      mosfets.map(({ model, widthMetres }) => [model.polarity, model.level, Math.round(widthMetres * 1e9)]),
    ).toEqual([
      ['n', 54, 650],
      ['p', 54, 1000],
    ]);
    for (const { model, lengthMetres } of mosfets) expect(model.parameters.lmax / lengthMetres).toBeLessThan(1.3);
  });
});
