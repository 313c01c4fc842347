import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { resultsIn } from '../../harness/checkpoints';
import { describeWith, ROOT, scratch } from '../../harness/outside';
import { randomCut, randomDesign, randomSource } from '../../harness/random-design';
import { command, COMMAND, project, verilog } from '../../harness/runs';

// The ranks talk through shared memory, and the launcher on loopback.
const ENV = { ...process.env, UCX_TLS: 'self,sm' };
const LAUNCHERS = {
  'mpiexec.mpich': '-launcher fork -hosts 127.0.0.1 -iface lo',
  'mpiexec.openmpi': `--quiet --allow-run-as-root --oversubscribe --bind-to none
    --mca plm isolated --mca oob_tcp_if_include lo --mca pml ob1 --mca btl self,vader`,
};
const launch = (launcher, ranks, words, env = {}) =>
  spawnSync(launcher, [...LAUNCHERS[launcher].split(/\s+/), '-n', String(ranks), ...words], {
    env: { ...ENV, ...env },
    encoding: 'utf8',
    timeout: 50_000,
  });
const tuttiOn = (path, out, nodeOptions = []) => [
  process.execPath,
  ...nodeOptions,
  COMMAND,
  'run',
  path,
  '--mpi',
  '--out',
  out,
];
const results = (out) => ({
  waves: readFileSync(join(out, 'waves.vcd'), 'utf8'),
  report: JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')),
});

function runOnRanks(ranks, path, { launcher = 'mpiexec.mpich', nodeOptions = [], env = {}, flags = [] } = {}) {
  const out = scratch();
  return { out, ...launch(launcher, ranks, [...tuttiOn(path, out, nodeOptions), ...flags], env) };
}

function expectSameAsOneThread(path, rankCounts, launcher?) {
  const out = scratch();
  const one = command(['run', path, '--workers', '1', '--out', out]);
  for (const ranks of rankCounts) {
    const several = runOnRanks(ranks, path, { launcher });
    expect([several.status, several.stderr]).toEqual([one.status, one.stderr]);
    const [want, got] = [results(out), results(several.out)];
    expect(Math.max(...got.report.processes.map(({ worker }) => worker))).toBeGreaterThan(1);
    expect(got.waves === want.waves).toBe(true);
    expect(got.report.violations).toEqual(want.report.violations);
  }
}

/** A long run of two models with busy outputs. The one on rank 1 does something at its first clock edge. */
const mishap = (statement) =>
  project(
    {
      until: '1s',
      blocks: {
        one: { adapter: 'model', files: ['model.js'], parameters: { output: 'a' } },
        two: { adapter: 'model', files: ['model.js'], parameters: { output: 'b' } },
      },
      stimulus: [{ net: 'clk', clock: { period: '1ns' } }],
    },
    {
      'model.js': `module.exports = (m) => {
        const bus = m.output(m.parameter('output', ''), { width: 500, initial: 0 });
        let isDue = process.env.PMI_RANK === '1';
        m.on(m.input('clk').rise, () => {
          if (isDue) ${statement};
          isDue = false;
          bus.set(~bus.bigint);
        });
      };`,
    },
  );

/** Maps a page right behind the C heap, with MAP_FIXED_NOREPLACE, so that the heap cannot grow. */
const BLOCK_HEAP = `
  const libc = require(${JSON.stringify(join(ROOT, 'node_modules/koffi'))}).load('libc.so.6');
  const mmap = libc.func('intptr_t mmap(uintptr_t, size_t, int, int, int, long)');
  mmap(libc.func('uintptr_t sbrk(intptr_t)')(0), 4096, 0, 0x100022, -1, 0);`;

/** Two blocks, of which one floods the other with a wide bus. */
const flood = (until) =>
  project(
    {
      until,
      blocks: { one: { adapter: 'gate', files: ['one.v'] }, two: { adapter: 'gate', files: ['two.v'] } },
      stimulus: [{ net: 'clk', clock: { period: '1ns' } }],
      probes: ['parity'],
    },
    {
      'one.v': verilog(
        'one',
        'input clk, input [3999:0] back, output reg [3999:0] wide = 1',
        'always @(posedge clk) wide <= #10 back;',
      ),
      'two.v': verilog(
        'two',
        'input [3999:0] wide, output [3999:0] back, output parity',
        'assign #10 back = ~wide; assign parity = wide[0];',
      ),
    },
  );

describeWith('mpiexec.mpich')('a run over MPI', () => {
  it('gives the bytes of one thread on 2 and 3 ranks, for three levels on a loop', () =>
    expectSameAsOneThread(join(ROOT, 'configs/counter.yaml'), [2, 3]));

  it.each([
    [2, 5],
    [3, 72],
  ])('gives the bytes and violations of one thread on %i ranks, for random cut %i', (ranks, seed) => {
    const random = randomSource(seed);
    expectSameAsOneThread(project(...randomCut(random, randomDesign(random, { slowClocks: true }))), [ranks]);
  });

  it('exchanges messages far larger than its buffers in both directions', () =>
    expectSameAsOneThread(flood('4ns'), [2]));

  it('tells of wrong input once, with exit 2', () => {
    const { status, stderr } = runOnRanks(3, project('until: 3\nblocks: { a: { adapter: gate, files: [] } }'));
    expect([status, stderr.match(/has no unit/g).length]).toEqual([2, 1]);
  });

  it('starts where the heap cannot grow, which the memory hooks of UCX do not survive', () => {
    const preload = join(scratch({ 'block.js': BLOCK_HEAP }), 'block.js');
    expect(runOnRanks(1, join(ROOT, 'configs/hold-violation.yaml'), { nodeOptions: ['-r', preload] }).status).toBe(1);
  });

  it.each([
    ['gets SIGTERM', "process.kill(process.pid, 'SIGTERM')", /rank 1 failed.*told to stop by a signal/],
    ['gets SIGSTOP', "process.kill(process.pid, 'SIGSTOP')", /rank 1 is lost/],
    ['throws from a timer', "setTimeout(() => { throw new Error('late'); })", /rank 1 failed.*background threw: late/],
  ])('ends with a message and whole results when a rank %s', (event, statement, message) => {
    const env = { TUTTI_RANK_TIMEOUT: event === 'gets SIGSTOP' ? '2' : '' };
    const { status, stderr, out } = runOnRanks(2, mishap(statement), { env });
    expect([status, stderr]).toEqual([3, expect.stringMatching(message)]);
    expect(results(out).report.status).toBe('failed');
  });

  it.each([
    ['is killed', "process.kill(process.pid, 'SIGKILL')"],
    ['exits with 0', 'process.exit(0)'],
  ])('fails with a message when a rank %s', (_, statement) => {
    const { status, stderr, out } = runOnRanks(2, mishap(statement));
    expect(status).toBeGreaterThan(0);
    expect(stderr).toMatch(/a rank is lost.*are whole up to/);
    expect(results(out).report).toMatchObject({ status: 'failed', failure: { process: 'MPI' } });
  });
});

describeWith('mpiexec.openmpi', 'mpiexec.mpich')('a run over Open MPI', () => {
  it('gives the bytes of one thread on 3 ranks', () =>
    expectSameAsOneThread(join(ROOT, 'configs/counter.yaml'), [3], 'mpiexec.openmpi'));

  it("refuses a library that cannot join the launcher's job", () => {
    const env = { TUTTI_MPI_LIBRARY: 'libmpich.so.12' };
    const { status, stderr } = runOnRanks(2, 'run.yaml', { launcher: 'mpiexec.openmpi', env });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/started 2 ranks, but the library of MPICH cannot join/),
    ]);
  });

  it('exchanges messages far larger than its buffers', () =>
    expectSameAsOneThread(flood('4ns'), [2], 'mpiexec.openmpi'));
});

/** Long enough that its results are secured on the way. With DOOMED set, that rank is killed near the end. */
const doomed = () =>
  project(
    {
      until: '3us',
      blocks: {
        counter: { adapter: 'gate', files: ['counter.v'] },
        one: { adapter: 'model', files: ['model.js'], parameters: { output: 'a' } },
        two: { adapter: 'model', files: ['model.js'], parameters: { output: 'b' } },
      },
      stimulus: [{ net: 'clk', clock: { period: '100ps' } }],
      probes: ['q', 'a', 'b'],
    },
    {
      'counter.v': verilog(
        'counter',
        'input clk, output reg [1:0] q = 0',
        'always @(posedge clk) q <= #9 {q[0], ~q[1]};',
      ),
      'model.js': `module.exports = (m) => {
        const out = m.output(m.parameter('output', ''), { initial: 0 });
        const { DOOMED, PMI_RANK, OMPI_COMM_WORLD_RANK } = process.env;
        const isDoomed = DOOMED !== undefined && DOOMED === (PMI_RANK ?? OMPI_COMM_WORLD_RANK);
        let edges = 0;
        m.on(m.input('clk').rise, () => {
          if (isDoomed && ++edges === 15000) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
          if (edges === 29000) process.kill(process.pid, 'SIGKILL');
          out.set(~out.bigint);
        });
      };`,
    },
  );

for (const launcher of Object.keys(LAUNCHERS)) {
  describeWith(launcher)(`a job of ${launcher}`, () => {
    it('leaves whole results if it loses a rank, and resumes', async () => {
      const [path, whole] = [doomed(), scratch()];
      command(['run', path, '--out', whole]);
      const lost = runOnRanks(2, path, { launcher, env: { DOOMED: '1' }, flags: ['--save-every', '1us'] });
      const checkpoint = join(lost.out, 'checkpoint.tutti');
      expect(lost.status).toBeGreaterThan(0);
      // Open MPI's launcher neither waits for the shell that puts the results in order, nor passes on its message.
      if (launcher === 'mpiexec.mpich') expect(lost.stderr).toContain(`--resume ${checkpoint}`);
      for (let tries = 0; tries < 200 && !existsSync(join(lost.out, 'report.json')); tries++) await sleep(100);
      const { waves, report } = results(lost.out);
      const ticksOf = (text) =>
        text.split(/^(?=#)/m).filter((tick) => /\n./.test(tick) && !(parseInt(tick.slice(1)) > report.reachedPs));
      // Open MPI gives the other ranks a moment to end by themselves.
      expect(report.status).toMatch(launcher === 'mpiexec.mpich' ? /failed/ : /failed|cancelled/);
      expect(report.reachedPs).toBeGreaterThan(0);
      expect(ticksOf(waves).join('') === ticksOf(results(whole).waves).join('')).toBe(true);

      const resumed = runOnRanks(3, path, { launcher, flags: ['--resume', checkpoint] });
      expect([resumed.status, resumed.stdout]).toEqual([0, expect.stringContaining('1 block restored')]);
      expect(resultsIn(resumed.out)).toEqual(resultsIn(whole));
      expect(readdirSync(resumed.out)).toEqual(readdirSync(whole));
    });

    const sweeps = [
      ['propagation-violation.yaml', '--step', '10ps'],
      ['spice-deck.yaml', '--vary', 'blocks.deck.parameters.load=0.5p,1p,2p,3p,4p'],
    ];
    it.each(launcher === 'mpiexec.mpich' ? sweeps : sweeps.slice(1))(
      'sweeps %s with %s as one process does',
      (name, ...flags) => {
        const words = ['sweep', join(ROOT, 'configs', name), ...flags];
        const [one, several] = [command(words), launch(launcher, 3, [process.execPath, COMMAND, ...words, '--mpi'])];
        expect([several.status, several.stdout, several.stderr]).toEqual([0, one.stdout, one.stderr]);
      },
    );
  });
}

describe('--mpi without its library', () => {
  const tryWith = (env) =>
    spawnSync(process.execPath, tuttiOn('run.yaml', scratch()).slice(1), {
      env: { ...process.env, ...env },
      encoding: 'utf8',
    });

  it('tells Open MPI users what they need', () => {
    expect(tryWith({ OMPI_COMM_WORLD_SIZE: '2', TUTTI_MPI_LIBRARY: 'libabsent.so' })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/apt install openmpi-bin|npm install koffi/),
    });
  });

  it('warns a rank that was started without --mpi', () => {
    const stderrOn = (size) =>
      spawnSync(process.execPath, [COMMAND, 'run', join(ROOT, 'configs/counter.yaml'), '--out', scratch()], {
        env: { ...process.env, PMI_SIZE: size },
        encoding: 'utf8',
      }).stderr;
    expect(stderrOn('3')).toMatch(/each of the 3 ranks makes the whole run; add --mpi/);
    expect(stderrOn('1')).not.toMatch(/--mpi/);
  });

  it('says what to install', () => {
    expect(tryWith({ TUTTI_MPI_LIBRARY: 'libabsent.so' })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/apt install mpich|npm install koffi/),
    });
  });
});
