import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratch } from '../harness/outside';
import { command, runFile } from '../harness/runs';

const WALK_THROUGH = readFileSync(join(ROOT, 'docs/tutorials/find-a-hold-violation.md'), 'utf8');

describe('the walk-through of a hold violation', () => {
  it('prints the violations that it shows', () => {
    const { status, stdout, stderr } = command(['run', 'examples/hold-hunt/run.yaml', '--out', scratch()]);
    const lines = (stdout + stderr).split('\n').filter((line) => line.startsWith('hold'));
    expect(status).toBe(1);
    // By the tables, the clock takes 80 + 80 + 75 ps to `second`, and rising data takes 80 + 173 ps.
    expect(lines[1]).toBe('hold  chip.second  CK rose at 5.235 ns; D rose 18 ps later, needs 40 ps (tiny.lib:78)');
    expect(WALK_THROUGH).toContain(lines.join('\n'));
  });

  it('is clean after the fix, with the slack that it shows', async () => {
    const { report } = await runFile(join(ROOT, 'examples/hold-hunt/run-fixed.yaml'));
    expect(report.status).toBe('ok');
    expect(report.slacks[0]).toMatchObject({ kind: 'hold', instance: 'chip.second', slackPs: 112 });
    expect(WALK_THROUGH).toContain('"slackPs": 112');
  });
});
