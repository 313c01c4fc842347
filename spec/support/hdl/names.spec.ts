import { parameterLiterals } from '../../../support/hdl/verilog';
import { describeWith } from '../../harness/outside';
import { simulate, valueAt } from '../../harness/runs';

it('keeps a parameter with inner quotes as one string in generated Verilog', () => {
  const parameters = { whole: '"a \\" b"', broken: '"a"), .other("b"' };
  expect(parameterLiterals({ parameters })).toEqual([
    ['whole', '"a \\" b"'],
    ['broken', '"\\"a\\"), .other(\\"b\\""'],
  ]);
});

describeWith('iverilog')('names that look like code', () => {
  it('stay names in the wrapper of a module', async () => {
    const { waves } = await simulate(
      {
        until: '2ns',
        blocks: { dut: { adapter: 'icarus', files: ['é top.v'] } },
        stimulus: [{ net: 'a);', values: [[0, 0]] }],
      },
      { 'é top.v': 'module \\top);end (input \\a); , output \\y%s{ ); assign \\y%s{ = !\\a); ; endmodule\n' },
    );
    expect(valueAt(waves['y%s{'], 1000)).toBe('1');
  });
});
