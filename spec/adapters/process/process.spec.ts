import { join } from 'node:path';
import { CLOCK, steps, workshop } from '../../harness/hdl';
import { describeWith, ROOT } from '../../harness/outside';
import { runFile, tutti, valueAt } from '../../harness/runs';

// A flip-flop with no delay, which `options` can make describe itself otherwise, or misbehave at its first edge.
const PROGRAM = `
const say = (...words) => console.log(words.join(' '));
const before = (one, other) => one[0] < other[0] || (one[0] === other[0] && one[1] < other[1]);
let options, values = ['x', 'x'], inputs = [], outputs = [[0, 0, '0']];
require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
  const [verb, ...words] = line.split(' ');
  if (verb === 'hello') {
    options = JSON.parse(words.join(' ')).options;
    const ports = [['clk', 'input'], ['d', 'input'], ['q', 'output']].map(([name, direction]) => ({ name, direction }));
    say(options.greeting ?? 'ready ' + JSON.stringify({ protocol: 1, ports, ...options.ready }));
  }
  if (verb === 'input') inputs.push([+words[0], +words[1], +words[2], words[3]]);
  if (verb !== 'advance') return;
  let limit = [+words[0], +words[1]];
  for (;;) {
    const now = [inputs[0], outputs[0]].filter(Boolean).sort((one, other) => (before(one, other) ? -1 : 1))[0];
    if (!now || !before(now, limit)) break;
    const [tick, delta] = now, clock = values[0];
    for (; inputs[0] && !before(now, inputs[0]); inputs.shift()) values[inputs[0][2]] = inputs[0][3];
    if (outputs[0] && !before(now, outputs[0])) {
      say('output', tick, delta, 2, outputs.shift()[2]);
      if (words[2] === 'output') limit = [tick, delta + 1];
    }
    if (clock !== '0' || values[0] !== '1') continue;
    outputs.push([tick, delta + 1, values[1]]);
    if (options.atEdge) eval(options.atEdge);
  }
  say('reached', ...limit, ...(outputs[0]?.slice(0, 2) ?? ['idle']));
});
`;

const { run, refusal } = workshop({
  'flop.js': PROGRAM,
  'invert.v': 'module invert(input a, output y); assign y = !a; endmodule',
});
const flop = (options = {}, keys = {}) => ({
  adapter: 'process',
  command: [process.execPath, 'flop.js'],
  options,
  ...keys,
});
const alone = (dut) => ({ until: '10ns', blocks: { dut }, stimulus: [CLOCK, steps('d', [0, 1])] });

describe('the process adapter', () => {
  const leastDelays = [{ from: 'clk', to: 'q', ticks: 'delta' }];

  it.each([
    ['tells its next event', { tellsNext: true }, {}, 1],
    ['tells its least delays too', { tellsNext: true, leastDelays }, {}, 2],
    ['tells only its step', { step: 5000 }, {}, 1],
    ['is a barrier', { tellsNext: true }, { register: { clock: 'clk', trigger: 'rising' } }, 2],
  ])('counts on a loop of two programs, where each %s', async (_, ready, keys, workers) => {
    const blocks = {
      one: flop({ ready }, { ...keys, connect: { q: 's1' } }),
      two: flop({ ready }, { ...keys, connect: { d: 's1', q: 's2' } }),
      back: { adapter: 'gate', files: ['invert.v'], connect: { a: 's2', y: 'd' } },
    };
    const { waves, report } = await run({ until: '80ns', blocks, stimulus: [CLOCK], probes: ['s2'] }, { workers });
    expect(report.status).toBe('ok');
    expect(waves.s2.map(([at]) => at)).toEqual([0, 15_000, 35_000, 55_000, 75_000]);
  });

  it('passes on prints, warnings and failed checks', async () => {
    const atEdge =
      "say('print', tick, 'an edge'); say('warn', tick, 'warm'); say('fail', tick, 'hot'); console.error('aside')";
    const { printed, report } = await run(alone(flop({ atEdge })));
    expect(printed).toContainEqual([5000, 'an edge']);
    expect(printed.map(([, text]) => text)).toContain('aside');
    expect(report.warnings.map(({ message }) => message)).toContain('block "dut": warm');
    expect(report.violations).toMatchObject([{ kind: 'expectation', timePs: 5000 }]);
  });

  it.each([
    ["console.error('no licence'); process.exit(7)", /exited with status 7; its last words were:\n {2}no licence$/],
    ["process.kill(process.pid, 'SIGKILL')", /was killed by SIGKILL$/],
    ['for (;;);', /gave no answer for 2 s/],
    ["say('error', tick, 'no convergence')", /failed: no convergence$/],
    ["say('debugging')", /the line "debugging": there is no such message/],
    ["say('output', tick, 0, 0, 1)", /port 0 is not an output$/],
    ["say('output', tick, 0, 2, 'high')", /port "q" takes 0, 1, x, z, l, h, w$/],
    ["say('reached', 99999, 0)", /must lie between/],
  ])('fails by name if the program does: %s', async (atEdge, message) => {
    const { report } = await run(alone(flop({ atEdge }, { timeout: '2s' })));
    expect(report.failure).toMatchObject({ process: 'dut', message: expect.stringMatching(message) });
  });

  it.each([
    [{ adapter: 'process' }, /needs a "command"$/],
    [{ adapter: 'process', command: ['./absent'] }, /there is no program ".\/absent"$/],
    [flop({ greeting: 'refuse no such model' }), /block "dut": no such model$/],
    [flop({ greeting: 'ready {' }), /it is not JSON/],
    [flop({ ready: { protocol: 2 } }), /"protocol" must be 1/],
    [flop({ ready: { tellsnext: true } }), /did you mean "tellsNext"\?$/],
    [
      flop({ ready: { ports: [{ name: 'a', direction: 'in' }] } }),
      /"direction" of port "a" must be one of input, output, inout$/,
    ],
  ])('refuses a block that cannot start (%#)', (dut, message) => {
    expect(refusal(alone(dut))).toMatch(message);
  });
});

describeWith('python3')('the example in Python', () => {
  const config = join(ROOT, 'configs/python-adapter.yaml');

  it('climbs a sixteenth of the supply each cycle', async () => {
    const { waves, report } = await runFile(config);
    expect(report.status).toBe('ok');
    for (let code = 1; code < 16; code++) expect(valueAt(waves['v(out)'], 5000 * code)).toBeCloseTo((3.3 * code) / 16);
  });

  it('passes the conformance suite', async () => {
    expect((await tutti.testAdapter(config)).failures).toEqual([]);
  }, 60_000);
});
