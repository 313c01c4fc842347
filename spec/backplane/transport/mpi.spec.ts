import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, ROOT, scratch } from '../../harness/outside';
import { randomCut, randomDesign, randomSource } from '../../harness/random-design';
import { command, COMMAND, project, verilog } from '../../harness/runs';

// The ranks talk through shared memory, and the launcher on loopback.
const ENV = { ...process.env, UCX_TLS: 'self,sm' };
const launcher = (ranks) => ['-launcher', 'fork', '-hosts', '127.0.0.1', '-iface', 'lo', '-n', String(ranks)];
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

function runOnRanks(ranks, path, { nodeOptions = [], env = {} } = {}) {
  const out = scratch();
  return {
    out,
    ...spawnSync('mpiexec.mpich', [...launcher(ranks), ...tuttiOn(path, out, nodeOptions)], {
      env: { ...ENV, ...env },
      encoding: 'utf8',
      timeout: 50_000,
    }),
  };
}

function expectSameAsOneThread(path, ...rankCounts) {
  const out = scratch();
  const one = command(['run', path, '--workers', '1', '--out', out]);
  for (const ranks of rankCounts) {
    const several = runOnRanks(ranks, path);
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
    expectSameAsOneThread(join(ROOT, 'configs/counter.yaml'), 2, 3));

  it.each([
    [2, 5],
    [3, 72],
  ])('gives the bytes and violations of one thread on %i ranks, for random cut %i', (ranks, seed) => {
    const random = randomSource(seed);
    expectSameAsOneThread(project(...randomCut(random, randomDesign(random, { slowClocks: true }))), ranks);
  });

  it('exchanges messages far larger than its buffers in both directions', () => expectSameAsOneThread(flood('4ns'), 2));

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
    const { status, stderr } = runOnRanks(2, mishap(statement));
    expect(status).toBeGreaterThan(0);
    expect(stderr).toMatch(/a rank is lost.*are incomplete/);
  });
});

describe('--mpi without MPICH', () => {
  const tryWith = (env) =>
    spawnSync(process.execPath, tuttiOn('run.yaml', scratch()).slice(1), {
      env: { ...process.env, ...env },
      encoding: 'utf8',
    });

  it('tells Open MPI users what they need', () => {
    expect(tryWith({ OMPI_COMM_WORLD_SIZE: '2' })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Open MPI[^]*mpiexec\.mpich/),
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
