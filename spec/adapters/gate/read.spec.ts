import { join } from 'node:path';
import { scratch } from '../../harness/outside';
import { loadFiles, run } from './harness';

const loadAll = (files, options?) => {
  const folder = scratch(files);
  return loadFiles(
    Object.keys(files).map((name) => join(folder, name)),
    options,
  );
};
const BENCH = 'INPUT(d)\nOUTPUT(q)\nq = DFF(n)\nn = XOR(q, d)\n';

describe('the files of a gate block', () => {
  it('may be one .bench netlist', () => {
    const model = loadAll({ 'toggle.bench': BENCH }, { initial: '0', delay: 3 });
    expect(run(model, { clk: '0:0 10:1 20:0 30:1', d: '0:1' }).waves).toEqual({ q: '0:0 13:1 33:0' });
  });

  it('may be BLIF', () => {
    const model = loadAll({ 'not.blif': '.model m\n.inputs a\n.outputs y\n.names a y\n0 1\n.end\n' });
    expect(run(model, { a: '0:0 5:1' }).waves).toEqual({ y: '0:1 5:0' });
  });

  it.each([
    [{}, 'block "dut" has no netlist'],
    [{ 'top.vhdl': '' }, /the gate adapter cannot read ".*top.vhdl"/],
    [{ 'a.bench': BENCH, 'b.v': '' }, /a.bench" must be the only file of its block/],
  ])('are refused if they are %j', (files, message) => {
    expect(() => loadAll(files)).toThrow(message);
  });
});
