import { project, tutti, verilog } from '../harness/runs';

it('says who waits for whom when time cannot advance', async () => {
  const files = {
    'one.v': verilog('one', 'input a, output b', 'buf (b, a);'),
    'two.v': verilog('two', 'input b, output a', 'buf (a, b);'),
  };
  const blocks = { one: { adapter: 'gate', files: ['one.v'] }, two: { adapter: 'gate', files: ['two.v'] } };
  const run = tutti.createRun(project({ until: '1ns', blocks }, files), { workers: 1 });
  // No sound plan stalls, so this one loses its remedy for the loop.
  run.setup.plan.loops.length = 0;
  expect(await run.start()).toMatchObject({
    status: 'failed',
    failure: { process: 'two', message: 'time cannot advance: it waits for one (at 0 ns)' },
  });
});
