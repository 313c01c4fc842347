import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeWith, ROOT, scratch } from '../../support/outside';
import { randomCut, randomDesign, randomSource } from '../../support/random-design';
import { command, COMMAND, project, verilog } from '../../support/runs';

// The ranks talk through shared memory, and the launcher on loopback.
const ENV = { ...process.env, UCX_TLS: 'self,sm' };
const launcher = (ranks) => ['-launcher', 'fork', '-hosts', '127.0.0.1', '-iface', 'lo', '-n', String(ranks)];
const tuttiOn = (path, out) => [process.execPath, COMMAND, 'run', path, '--mpi', '--out', out];
const results = (out) => ({
  waves: readFileSync(join(out, 'waves.vcd'), 'utf8'),
  report: JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')),
});

function runOnRanks(ranks, path) {
  const out = scratch();
  return {
    out,
    ...spawnSync('mpiexec.mpich', [...launcher(ranks), ...tuttiOn(path, out)], {
      env: ENV,
      encoding: 'utf8',
      timeout: 50_000,
    }),
  };
}

function expectSameAsOneThread(ranks, path) {
  const out = scratch();
  const one = command(['run', path, '--workers', '1', '--out', out]);
  const several = runOnRanks(ranks, path);
  expect([several.status, several.stderr]).toEqual([one.status, one.stderr]);
  const [want, got] = [results(out), results(several.out)];
  expect(Math.max(...got.report.processes.map(({ worker }) => worker))).toBeGreaterThan(1);
  expect(got.waves === want.waves).toBe(true);
  expect(got.report.violations).toEqual(want.report.violations);
}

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
  it.each([2, 3])('gives the bytes of one thread on %i ranks, for three levels on a loop', (ranks) =>
    expectSameAsOneThread(ranks, join(ROOT, 'configs/counter.yaml')),
  );

  it.each([
    [2, 5],
    [3, 72],
  ])('gives the bytes and violations of one thread on %i ranks, for random cut %i', (ranks, seed) => {
    const random = randomSource(seed);
    expectSameAsOneThread(ranks, project(...randomCut(random, randomDesign(random, { slowClocks: true }))));
  });

  it('exchanges messages far larger than its buffers in both directions', () =>
    expectSameAsOneThread(2, flood('12ns')));

  it('tells of wrong input once, with exit 2', () => {
    const { status, stderr } = runOnRanks(3, project('until: 3\nblocks: { a: { adapter: gate, files: [] } }'));
    expect([status, stderr.match(/has no unit/g).length]).toEqual([2, 1]);
  });

  it.each([
    ['SIGTERM', /rank 1 failed.*told to stop by a signal/],
    ['SIGSTOP', /rank 1 is lost/],
  ])('ends with a message and whole results when a rank gets %s', async (signal, message) => {
    const [out, folder] = [
      scratch(),
      scratch({ 'pid.js': "require('fs').writeFileSync(`${__dirname}/pid${process.env.PMI_RANK}`, `${process.pid}`)" }),
    ];
    const [node, ...rest] = tuttiOn(flood('1s'), out);
    const job = spawn('mpiexec.mpich', [...launcher(2), node, '-r', join(folder, 'pid.js'), ...rest], {
      env: { ...ENV, TUTTI_RANK_TIMEOUT: signal === 'SIGSTOP' ? '5' : '' },
    });
    let stderr = '';
    job.stderr.on('data', (text) => (stderr += text));
    job.stdout.resume();
    const ended = once(job, 'close');
    while (job.exitCode === null && !(existsSync(join(out, 'waves.vcd')) && statSync(join(out, 'waves.vcd')).size > 0))
      await sleep(50);
    process.kill(Number(readFileSync(join(folder, 'pid1'), 'utf8')), signal);
    const [status] = await ended;
    expect([status, stderr]).toEqual([3, expect.stringMatching(message)]);
    expect(results(out).report.status).toBe('failed');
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

  it('says what to install', () => {
    expect(tryWith({ TUTTI_MPI_LIBRARY: 'libabsent.so' })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/apt install mpich|npm install koffi/),
    });
  });
});
