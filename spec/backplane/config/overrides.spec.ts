import { command, project, runFile, tutti, verilog } from '../../harness/runs';

const CONFIG = `until: 1ns
blocks:
  one: &common { adapter: gate, files: [invert.v], delay: 10ps }
  two: { <<: *common, connect: { y: z } }
stimulus:
  - { net: a, values: [[0, 0], [500ps, 1]] }
`;
const FILES = {
  'invert.v': verilog('invert', 'input a, output y', 'not (y, a);'),
  'bus.v': verilog('bus', 'input a, output [0:0] y', 'buf (y[0], a);'),
};
const run = (...set) => runFile(project(CONFIG, FILES), { set });
const lastChange = (changes) => changes.at(-1);

function faults(...set) {
  try {
    tutti.createRun(project(CONFIG, FILES), { set });
  } catch (error) {
    return error.diagnostics.map(({ at, message }) => (at ? `${at.line}: ${message}` : message));
  }
  return [];
}

describe('--set', () => {
  it('replaces a value, but not in the block that shares it through an alias', async () => {
    const { waves } = await run('blocks.one.delay=5ps', 'blocks.one.delay=70ps');
    expect([waves.y, waves.z].map(lastChange)).toEqual([
      [570, '0'],
      [510, '0'],
    ]);
  });

  it.each(['stimulus.0.values.1.0=600ps', 'stimulus[0].values[1][0]=600ps', 'stimulus.0.values=[[0, 0], [600ps, 1]]'])(
    'reaches into lists with %s',
    async (setting) => expect(lastChange((await run(setting)).waves.y)).toEqual([610, '0']),
  );

  it('adds keys and entries, and finds files beside the configuration', async () => {
    const { waves } = await run('blocks.one.files=[bus.v]', 'blocks.one.connect.y[0]=w', 'probes.0=w', 'probes.1=a');
    expect([Object.keys(waves).sort(), lastChange(waves.w)]).toEqual([
      ['a', 'w'],
      [510, '1'],
    ]);
  });

  it.each([
    ['until', /not key=value/],
    ['until=5', /no unit/],
    ['until.x=5', /no part "x"/],
    ['stimulus.2.net=b', /a list of 1 has no entry "2"/],
    ['blocks.one.dealy=1ps', /"dealy"/],
    ['probes=[a', /not valid YAML/],
    ['probes=[nothing]', /matches no net/],
    ['blocks.one.files=[absent.v]', /does not exist/],
    ['__proto__.x=1', /__proto__/],
  ])('names the flag for the fault in %s', (setting, problem) => {
    const [fault] = faults('until=2ns', setting);
    expect([fault.slice(0, fault.indexOf(': ')), fault]).toEqual([`--set ${setting}`, expect.stringMatching(problem)]);
  });

  it('may be repeated on the command line', () => {
    const { stdout } = command(['check', project(CONFIG, FILES), '--set', 'until=3ns', '--set', 'probes=[a]']);
    expect(stdout).toMatch(/^Runs to 3 ns .* recording 1 signal/);
  });
});
