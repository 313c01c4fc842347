import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createWorkbench } from '../../bench/workbench';
import { scratch } from '../harness/outside';

const mockSeconds = [];
jest.mock('../../bench/measure', () => ({
  ...jest.requireActual('../../bench/measure'),
  measure: (_command, folder) => {
    const seconds = mockSeconds.shift();
    jest.requireActual('node:fs').writeFileSync(`${folder}/result`, `the run of ${seconds} s`);
    return Promise.resolve({ seconds });
  },
}));

describe('the workbench', () => {
  it('gives the results of the fastest run, and not those of the last', async () => {
    mockSeconds.push(3, 1, 2);
    const bench = createWorkbench(scratch({}), { scale: 1, repeat: 3 });
    const best = await bench.timeAndRead(['simulate'], () => readFileSync(join(bench.folder, 'result'), 'utf8'));
    expect(best).toEqual({ cost: { seconds: 1 }, found: 'the run of 1 s' });
  });
});
