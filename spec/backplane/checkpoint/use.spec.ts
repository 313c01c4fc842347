import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { resultsIn, runSaving } from '../../harness/checkpoints';
import { scratch } from '../../harness/outside';
import { COMMAND, command, project, tutti, verilog } from '../../harness/runs';

const FILES = {
  'sum.v': verilog(
    'sum',
    'input clk, a, b, output reg [7:0] q = 0',
    'always @(posedge clk) q <= #50 {q[6:0], q[7] ^ a} ^ {8{b}};',
  ),
};
const CLOCK = { net: 'clk', clock: { period: '1ns' } };
const BLOCKS = { sum: { adapter: 'gate', files: ['sum.v'] } };
const values = (net, ...points) => ({ net, values: points });
const design = (more = {}, files = {}) =>
  project(
    {
      until: '40ns',
      blocks: BLOCKS,
      stimulus: [CLOCK, values('a', [0, 1], ['7ns', 0]), values('b', [0, 0], ['12ns', 1])],
      probes: ['q'],
      ...more,
    },
    { ...FILES, ...files },
  );
const boot = async (path = design()) => (await runSaving(path, { until: '20ns', saveAt: ['20ns'] })).file;

function refusalOf(path, options) {
  try {
    tutti.createRun(path, { out: scratch(), ...options });
  } catch (error) {
    return error.diagnostics.map(({ code, message }) => `${code}: ${message}`).join('\n');
  }
  return 'accepted';
}

/** Changes the index of a checkpoint, by the format that the manual states. */
function withIndex(file, edit) {
  const bytes = readFileSync(file);
  const end = bytes.length - 38;
  const start = end - bytes.readUIntLE(end, 6);
  const index = Buffer.from(JSON.stringify(edit(JSON.parse(bytes.toString('utf8', start, end)))));
  const length = Buffer.alloc(6);
  length.writeUIntLE(index.length, 0, 6);
  const body = Buffer.concat([bytes.subarray(0, start), index, length]);
  return join(scratch({ edited: Buffer.concat([body, createHash('sha256').update(body).digest()]) }), 'edited');
}

describe('a branch', () => {
  it('that differs only after the checkpoint is the unbroken run of its own configuration', async () => {
    const stimulus = [
      CLOCK,
      values('a', [0, 1], ['7ns', 0], ['20ns', 1]),
      values('b', [0, 0], ['12ns', 1], ['31ns', 0]),
    ];
    const path = design({ stimulus, expect: [values('q', ['30ns', 0])] });
    const branch = await runSaving(path, { resume: await boot() });
    expect(branch.resumed).toMatchObject({ timePs: 20_000, restored: ['sum'], replayed: [] });
    expect(branch.results).toEqual((await runSaving(path)).results);
    expect(branch.report.violationCount).toBe(1);
  });

  it('has the saved stimulus up to the checkpoint and its own from there, however its nets are grouped', async () => {
    const dump = '$timescale 1ns $end $var wire 1 ! a $end $var wire 1 " b $end $enddefinitions $end';
    const path = design({ stimulus: [CLOCK, { vcd: 'ab.vcd' }] }, { 'ab.vcd': `${dump} #0 1! 0" #25 0! #33 1"` });
    const spliced = [
      CLOCK,
      values('a', [0, 1], ['7ns', 0], ['20ns', 1], ['25ns', 0]),
      values('b', [0, 0], ['12ns', 1], ['20ns', 0], ['33ns', 1]),
    ];
    const { waves } = (await runSaving(design({ stimulus: spliced }))).results;
    const branch = await runSaving(path, { resume: await boot(), saveAt: ['30ns'] });
    expect([branch.results.waves, branch.warnings]).toEqual([waves, ['stimulus-from-checkpoint']]);
    expect((await runSaving(path, { resume: branch.file })).results).toEqual(branch.results);
  });

  it('may probe more, at the cost of running that block again', async () => {
    const path = design({ probes: ['q', 'sum.*'] });
    const branch = await runSaving(path, { resume: await boot() });
    expect([branch.resumed.replayed, branch.warnings]).toEqual([['sum'], ['not-restored']]);
    expect(branch.results.waves).toEqual((await runSaving(path)).results.waves);
  });
});

describe('a run that is killed', () => {
  const killer = `module.exports = (m) => {
    let edges = 0;
    m.on(m.input('clk').rise, () => ++edges === 15000 && process.env.KILL && process.kill(process.pid, 'SIGKILL'));
  };`;

  it('goes on from its last checkpoint', () => {
    const blocks = { ...BLOCKS, killer: { adapter: 'model', files: ['killer.js'] } };
    const path = design({ until: '16us', blocks }, { 'killer.js': killer });
    const [out, whole] = [scratch(), scratch()];
    const flags = ['run', path, '--out', out, '--save-every', '2us'];
    expect(spawnSync(process.execPath, [COMMAND, ...flags], { env: { ...process.env, KILL: '1' } }).signal).toBe(
      'SIGKILL',
    );
    const { status, stdout } = command([...flags, '--resume', join(out, 'checkpoint.tutti')]);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(
        /Resumed from .* at 1\d.*: 1 block restored, 1 run again from time 0 \(killer\)[^]*Saved at 16/,
      ),
    ]);
    command(['run', path, '--out', whole]);
    expect(resultsIn(out)).toEqual(resultsIn(whole));
    expect(readdirSync(out).sort()).toEqual([...readdirSync(whole), 'checkpoint.tutti'].sort());
  });
});

describe('a model that does not repeat itself', () => {
  const noisy = (output) =>
    design(
      {
        blocks: { ...BLOCKS, noise: { adapter: 'model', files: ['noise.js'] } },
        stimulus: [CLOCK, values('a', [0, 1]), ...(output === 'b' ? [] : [values('b', [0, 0])])],
        probes: ['q', output],
      },
      {
        'noise.js': `module.exports = (m) => {
          const [out, first] = [m.output('${output}', { initial: 0 }), process.noiseRuns = (process.noiseRuns ?? 0) + 1];
          let edges = 0;
          m.on(m.input('clk').fall, () => ++edges === 1 + (first % 11) && out.set(1));
        };`,
      },
    );

  it('fails the run if a restored block had its outputs', async () => {
    const path = noisy('b');
    const { report } = await runSaving(path, { resume: await boot(path) });
    expect(report.failure).toMatchObject({ process: 'sum', message: expect.stringMatching(/does not repeat itself/) });
  });

  it('is warned of if only the probes had', async () => {
    const path = noisy('spare');
    expect((await runSaving(path, { resume: await boot(path) })).warnings).toEqual(['other-history']);
  });
});

describe('a checkpoint', () => {
  let file;
  beforeAll(async () => (file = await boot()));

  it.each([
    ['a file', {}, { 'sum.v': FILES['sum.v'].replace('#50', '#51') }, 'the file "sum.v"'],
    ['an option', { blocks: { sum: { ...BLOCKS.sum, delay: '5ps' } } }, {}, 'block "sum"'],
    ['the supply', { supply: '1.8V' }, {}, 'the supply or the converters'],
    ['the resolution', { resolution: '100fs' }, {}, 'the resolution'],
    ['a clock', { stimulus: [{ net: 'clk', clock: { period: '2ns' } }] }, {}, 'the clock "clk"'],
    ['the driven nets', { stimulus: [CLOCK, values('a', [0, 1])] }, {}, 'stimulus on "b" is gone)'],
  ])('is refused after a change of %s', (_, more, files, what) => {
    expect(refusalOf(design(more, files), { resume: file })).toContain(`${what} has changed since`);
  });

  it('is refused wherever it is damaged or cut short', () => {
    const [bytes, path, copy] = [readFileSync(file), design(), join(scratch(), 'copy')];
    for (let at = 0; at < bytes.length; at += Math.ceil(bytes.length / 20)) {
      for (const damaged of [bytes.subarray(0, at), bytes.map((byte, index) => (index === at ? byte ^ 4 : byte))]) {
        writeFileSync(copy, damaged);
        expect(refusalOf(path, { resume: copy })).toMatch(
          /^bad-checkpoint: .*(damaged or cut short|not a checkpoint)$/,
        );
      }
    }
  });

  it('of a later format is refused as such', () => {
    const later = join(scratch({ later: 'Tutti checkpoint 2\nwho knows' }), 'later');
    expect(refusalOf(design(), { resume: later })).toMatch(/has format 2, and this version reads only format 1/);
  });

  it('of another build gives its stimulus, and no state', async () => {
    const other = withIndex(file, (index) => ({ ...index, build: 'other', version: '9.0.0', settings: 0, more: 1 }));
    const path = design();
    const run = await runSaving(path, { resume: other });
    expect([run.resumed.replayed, run.warnings]).toEqual([['sum'], ['not-restored']]);
    expect(run.results.waves).toEqual((await runSaving(path)).results.waves);
  });

  it('moves with its project', async () => {
    const [path, moved] = [design(), scratch()];
    const resume = await boot(path);
    cpSync(dirname(path), moved, { recursive: true });
    expect((await runSaving(join(moved, 'run.yaml'), { resume })).resumed.restored).toEqual(['sum']);
  });

  it('is written at each interval and stated time, or at the last of several that pass at once', async () => {
    const { savedAtPs } = await runSaving(design({ until: '9us' }), { saveEvery: '4us', saveAt: ['6us'] });
    expect(savedAtPs).toEqual([4e6, 6e6, 8e6]);
  });

  it('stays whole if the next cannot be written, and the run fails', async () => {
    const checkpoint = join(scratch(), 'kept');
    const run = tutti.createRun(design({ until: '9us' }), { checkpoint, saveEvery: '4us' });
    run.checkpoints.subscribe(() => writeFileSync(`${checkpoint}.partial`, ''));
    expect((await run.start()).failure.process).toBe(`writing ${checkpoint}`);
    expect((await runSaving(design({ until: '5us' }), { resume: checkpoint })).resumed.timePs).toBe(4e6);
  });

  it('replaces nothing but a checkpoint', () => {
    const [path, out] = [design(), scratch()];
    for (const checkpoint of [path, out, join(out, 'waves.vcd')])
      expect(refusalOf(path, { out, checkpoint, saveAt: ['1ns'] })).toMatch(/^output-is-input/);
    expect(existsSync(join(out, 'waves.vcd'))).toBe(false);
  });

  it.each([
    [{ saveAt: ['41ns'] }, /--save-at is 41ns, which is not within the run/],
    [{ saveEvery: '0' }, /--save-every is 0, which is not within/],
    [{ saveEvery: '5' }, /--save-every is "5", which has no unit/],
    [{ checkpoint: 'somewhere' }, /nothing says when/],
    [{ resume: 'absent' }, /there is no such file/],
  ])('is not asked for by %j', (options, message) => expect(refusalOf(design(), options)).toMatch(message));

  it('cannot be resumed by a run that ends before it', () => {
    expect(refusalOf(design(), { resume: file, until: '19ns' })).toMatch(/saved at 20 ns, and this run ends before/);
  });
});
