import { cell, CELLS } from '../../harness/cmos';
import { refusals, simulate, verilog } from '../../harness/runs';

const gate = (file, more = {}) => ({ adapter: 'gate', files: [file], ...more });
const FILES = {
  'down.v': verilog('down', 'output [3:0] bus', "assign bus = 4'b0011;"),
  'up.v': verilog('up', 'input [0:3] bus, output first, last', 'assign first = bus[0]; assign last = bus[3];'),
  'pair.v':
    verilog('pair', 'input [1:0] bus, output high', 'wire inner = bus[1]; leaf u(inner, high);') +
    verilog('leaf', 'input a, output y', 'buf (y, a);'),
  'odd.v': verilog('odd', 'output [1:0] foo, output \\foo[1] ', "assign foo = 2'b00; assign \\foo[1] = 1;"),
  'cells.sp': CELLS,
};
const finals = async (config) => {
  const { waves } = await simulate({ until: '2ns', ...config }, FILES);
  return Object.fromEntries(Object.entries(waves).map(([name, changes]) => [name, changes.at(-1)[1]]));
};

describe('nets between blocks', () => {
  it('join the bits of a bus by index, whichever way it is declared', async () => {
    expect(await finals({ blocks: { down: gate('down.v'), up: gate('up.v') }, probes: ['first', 'last'] })).toEqual({
      first: '1',
      last: '0',
    });
  });

  it.each([
    ['bus[1:0]', '1'],
    ['bus[2:1]', '0'],
    ['bus[1:2]', '1'],
  ])('join a port to the slice %s from left to right', async (slice, high) => {
    expect(
      await finals({
        blocks: { down: gate('down.v'), pair: gate('pair.v', { connect: { bus: slice } }) },
        probes: ['high'],
      }),
    ).toEqual({ high });
  });

  it('refuse buses of two widths, and a slice that does not fit', () => {
    const refused = (connect) =>
      refusals({ until: '1ns', blocks: { down: gate('down.v'), pair: gate('pair.v', { connect }) } }, FILES);
    expect(refused({})).toEqual([
      '2: net "bus" is 4 bits [3:0] in block "down", but 2 bits [1:0] in block "pair": the widths do not match',
    ]);
    expect(refused({ bus: 'bus[2:0]' })).toEqual([
      expect.stringContaining('port "bus" has 2 bits, but "bus[2:0]" has 3 bits'),
    ]);
    expect(refused({ bus: 'bus[4:3]' })).toEqual([expect.stringContaining('the widths do not match')]);
    expect(refused({ bsu: 'x', bus: 'y' })).toEqual([expect.stringContaining('block "pair" has no port "bsu"')]);
  });

  it('let a transistor block take one bit, and match its pins in any case', async () => {
    const blocks = { down: gate('down.v'), inv: cell('swec', 'inv', ['A'], ['Y'], { connect: { a: 'BUS[3]' } }) };
    expect(await finals({ blocks, probes: ['y'] })).toEqual({ y: '1' });
  });

  it('keep an escaped scalar apart from the bit that it looks like', async () => {
    expect(await finals({ blocks: { odd: gate('odd.v') } })).toEqual({ 'foo[1]': '0', 'foo[0]': '0', '\\foo[1]': '1' });
  });

  it('tie supplies, and warn of any other input that nothing drives', async () => {
    const files = {
      'cell.v': verilog('c', 'input VPWR, VGND, a, output y, z', 'assign y = VPWR & ~VGND; assign z = a;'),
    };
    const { waves, plan } = await simulate({ until: '1ns', blocks: { c: gate('cell.v') }, probes: ['y', 'z'] }, files);
    expect(waves).toEqual({ y: [[0, '1']], z: [[0, 'z']] });
    expect(plan.warnings.map(({ message }) => message)).toEqual(['nothing drives the input "a" of block "c"']);
  });

  it('give a switch-level block x from a driver whose enable is unknown', async () => {
    const files = {
      'keeper.sim': '| units: 100\nn off line GND 2 4\nn line seen GND 2 4\np line seen Vdd 2 8\nC line GND 20\n',
      'source.v': verilog('source', 'input data, on, output line', 'bufif1 (line, data, on);'),
    };
    const keeper = {
      adapter: 'switch',
      files: ['keeper.sim'],
      inputs: ['off'],
      inouts: ['line'],
      outputs: ['seen'],
      connect: { off: 'gnd' },
    };
    const stimulus = [
      {
        net: 'data',
        values: [
          [0, 1],
          ['10ns', 0],
        ],
      },
      {
        net: 'on',
        values: [
          [0, 1],
          ['5ns', 0],
          ['15ns', 'x'],
        ],
      },
    ];
    const { waves } = await simulate(
      { until: '20ns', blocks: { keeper, source: gate('source.v') }, stimulus, probes: ['seen'] },
      files,
    );
    expect(waves.seen.map(([, value]) => value)).toEqual(['0', 'x']);
  });

  it('warn of a stimulus on an output', async () => {
    const { plan } = await simulate(
      { until: '1ns', blocks: { down: gate('down.v') }, stimulus: [{ net: 'bus', values: [[0, 1]] }] },
      FILES,
    );
    expect(plan.warnings.map(({ code }) => code)).toEqual(['stimulus-on-output']);
  });

  it('resolve a pull-up against a driver in another block', async () => {
    const files = {
      'pull.v': verilog('pull', 'inout line, output seen', 'pullup (line); buf (seen, line);'),
      'sink.v': verilog('sink', 'input on, output line', "bufif1 (line, 1'b0, on);"),
    };
    const config = {
      until: '3ns',
      blocks: { pull: gate('pull.v'), sink: gate('sink.v') },
      stimulus: [
        {
          net: 'on',
          values: [
            [0, 0],
            ['1ns', 1],
            ['2ns', 'x'],
          ],
        },
      ],
      probes: ['line', 'seen'],
    };
    const changes = [
      [0, '1'],
      [1000, '0'],
      [2000, 'x'],
    ];
    expect((await simulate(config, files)).waves).toEqual({ line: changes, seen: changes });
  });
});

describe('probes', () => {
  const blocks = { down: gate('down.v'), pair: gate('pair.v', { connect: { bus: 'bus[1:0]' } }) };

  it.each([
    ['bus[2:1]', ['bus[1]', 'bus[2]']],
    ['h?g*', ['high']],
    ['pair.u.*', ['pair.u.a', 'pair.u.y']],
    ['*.inner', ['pair.inner']],
    ['inner', ['pair.inner']],
    ['v(high)', ['v(high)']],
  ])('find what %s names', async (probe, names) => {
    expect(Object.keys(await finals({ blocks, probes: [probe] })).sort()).toEqual(names);
  });

  it('are refused when they match nothing', () => {
    expect(refusals({ until: '1ns', blocks, probes: ['pair.v.*', 'v(hihg)'] }, FILES)).toHaveLength(2);
  });
});
