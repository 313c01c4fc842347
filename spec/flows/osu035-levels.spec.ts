import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { accumulatorRun, carryCycles, describeWithFlow, expectedTotals, OSU, synthesise } from '../harness/osu-flow';
import { ROOT, scratch } from '../harness/outside';
import { command, project } from '../harness/runs';

const PERIOD_PS = 10_000;
const DEVICES = join(ROOT, 'examples/synthesis/devices.sp');
const cycles = carryCycles(12);

/** Each cycle's result by arithmetic, just before the clock edge that follows it. */
const expecting = (net, bitsOf) => ({
  net,
  values: expectedTotals(cycles).map((bits, n) => [`${(n + 3) * PERIOD_PS - 1}ps`, `0b${bitsOf(bits)}`]),
});

describeWithFlow("a design on osu035, with instances from the package's SPICE cells", () => {
  let flow;
  beforeAll(() => (flow = synthesise()));

  // The totals' eight flip-flops lie on the loop through the adder.
  it.each([
    ['its adder on swec', OSU.liberty, { levels: { u_adder: 'swec' } }, 0],
    ['its adder on swec and the rest on switch', OSU.liberty, { levels: { '*': 'switch', u_adder: 'swec' } }, 8],
    ['all but its adder on swec, beside Verilog models', OSU.verilog, { levels: { '_*': 'swec' } }, 8],
    ['a second copy on swec', OSU.liberty, { compare: 'swec' }, 0],
  ])("gives the RTL's results with %s", (_, models, keys, barriers) => {
    const path = project({
      ...accumulatorRun({ files: [flow.netlist, models, OSU.spice, DEVICES], ...keys }, cycles, PERIOD_PS),
      expect: [expecting('carry', (bits) => bits[0]), expecting('total', (bits) => bits.slice(1))],
    });
    // Jest's sandbox slows an analog engine many times over.
    const out = scratch();
    const { status } = command(['run', path, '--out', out]);
    const report = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
    expect([status, report.violations]).toEqual([0, []]);
    expect(report.warnings).toEqual([]);
    expect(report.processes.map(({ adapter }) => adapter)).toContain('swec');
    expect(report.barriers).toHaveLength(barriers);
  });

  it('finds data that is a cycle late for a flip-flop on swec, as it does at gate level', () => {
    const chain = Array.from({ length: 20 }, (_, at) => `BUFX2 u${at} (.A(n${at}), .Y(n${at + 1}));`);
    const top = `module top (input clk, in, output out);
      DFFPOSX1 a (.CLK(clk), .D(in), .Q(n0)); ${chain.join(' ')} DFFPOSX1 b (.CLK(clk), .D(n20), .Q(out)); endmodule`;
    const stimulus = [
      { net: 'clk', clock: { period: '1500ps', firstRise: '3ns' } },
      {
        net: 'in',
        values: [
          [0, 0],
          ['8100ps', 1],
        ],
      },
    ];
    const [whole, moved] = [{}, { levels: { b: 'swec' } }].map((keys) => {
      const chip = { adapter: 'gate', files: ['top.v', OSU.liberty, OSU.spice, DEVICES], top: 'top', ...keys };
      const out = scratch();
      command(['run', project({ until: '14ns', blocks: { chip }, stimulus }, { 'top.v': top }), '--out', out]);
      const { violations } = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
      return violations
        .filter(({ timePs }) => timePs > 8000)
        .map((one) => [one.kind, one.instance, one.timePs, one.slackPs]);
    });
    expect(whole).toEqual([['setup', 'chip.b', 10_500, expect.any(Number)]]);
    expect(whole[0][3]).toBeLessThan(-500);
    expect(moved).toEqual(whole);
  });
});
