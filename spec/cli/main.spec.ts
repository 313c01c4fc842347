import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../harness/outside';
import { command } from '../harness/runs';

describe('tutti', () => {
  it('runs a configuration, and writes the same bytes on one worker and on two', () => {
    const [one, two] = ['1', '2'].map((workers) => {
      const out = scratch();
      const { status, stdout } = command([
        'run',
        'configs/counter.yaml',
        '--out',
        out,
        '--workers',
        workers,
        '--until',
        '50ns',
      ]);
      expect([status, stdout]).toEqual([0, expect.stringMatching(/^Ran to 50 ns: no violations/m)]);
      return readFileSync(join(out, 'waves.vcd'), 'utf8');
    });
    expect(two).toBe(one);
  });

  it('prints each violation on a line, and exits with 1', () => {
    const out = scratch();
    const { status, stdout } = command(['run', 'configs/hold-violation.yaml', '--out', out]);
    const [violation] = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')).violations;
    expect([status, stdout.split('\n')[0]]).toEqual([1, `hold  ${violation.instance}  ${violation.message}`]);
  });

  it('prints the plan', () => {
    const { status, stdout } = command(['check', 'configs/counter.yaml']);
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /Processes:[^]*swec +barrier[^]*Converters:[^]*logic to voltage[^]*Loops:[^]*broken by the barrier/,
    );
  });

  it.each([
    [['run', 'absent.yaml'], /absent\.yaml/],
    [['run', 'configs/counter.yaml', '--workers', 'many'], /number of workers/],
    [['run', 'configs/counter.yaml', '--until', '5'], /no unit/],
    [['rnu'], /Did you mean run/],
  ])('exits with 2 for %j', (args, message) => {
    const { status, stderr } = command(args);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  it('says so if the results cannot be written', () => {
    const file = join(scratch(), 'file');
    writeFileSync(file, '');
    const { status, stderr } = command(['run', 'configs/counter.yaml', '--out', file]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write to')]);
  });
});
