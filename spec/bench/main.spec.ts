import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describeWith, ROOT, scratch } from '../harness/outside';

function bench(args, env = {}) {
  const options = { encoding: 'utf8', env: { ...process.env, ...env } } as const;
  return spawnSync(process.execPath, [join(ROOT, 'dist/bench/main.js'), ...args], options);
}

/** A PATH on which a shell script stands in for Icarus's simulator. */
function withFakeVvp(script) {
  const folder = scratch({ vvp: `#!/bin/sh\n${script}\n` });
  chmodSync(join(folder, 'vvp'), 0o755);
  return { PATH: folder + delimiter + process.env.PATH };
}

describe('the benchmark', () => {
  it('lists its cases', () => {
    expect(bench(['--list']).stdout).toMatch(/^gate-s38417 +s38417, 10 ps gates, 10,000 cycles, against Icarus/);
  });

  it.each([
    [['gates'], 'no case "gates"; the cases are gate-s38417, '],
    [['--repeat', '1.5'], 'Expected a whole number above 0.'],
    [['--scale', 'small'], 'Expected a number above 0.'],
  ])('refuses %j', (args, message) => {
    expect(bench(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  it('says which peer is missing, runs the rest and leaves no file behind', () => {
    const temporary = scratch();
    const { status, stdout } = bench(['switch-c6288', 'start-up'], { PATH: scratch(), TMPDIR: temporary });
    expect(stdout).toContain('SKIPPED switch-c6288: irsim is not on PATH');
    expect(stdout).toContain('GNU time is not on PATH');
    expect(stdout).toMatch(/\| configs\/counter.yaml .* 16 counts equal \|/);
    expect(status).toBe(0);
    expect(readdirSync(temporary)).toEqual([]);
  });
});

describeWith('shared', 'iverilog')('the benchmark beside Icarus', () => {
  const SMALL = ['gate-c6288', '--scale', '0.005'];

  it('finds the same signatures', () => {
    expect(bench(SMALL)).toMatchObject({ status: 0, stdout: expect.stringContaining('15 signatures equal') });
  });

  it('exits with 1 if the answers differ', () => {
    const dump = '$timescale 1ps $end $var wire 32 ! signature $end $enddefinitions $end #0 b0 !';
    const result = bench(SMALL, withFakeVvp(`echo '${dump}' > icarus.vcd`));
    expect(result).toMatchObject({ status: 1, stdout: expect.stringContaining('DIFFER: number 1 of the signatures') });
  });

  it('exits with 1, and shows the last words, if a program fails', () => {
    const { status, stdout } = bench(SMALL, withFakeVvp('echo out of memory; exit 7'));
    expect(stdout).toContain('FAILED gate-c6288: "vvp -n chip.vvp" ended with status 7\n  out of memory');
    expect(status).toBe(1);
  });
});
