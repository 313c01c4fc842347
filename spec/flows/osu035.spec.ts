import {
  accumulatorRun,
  carryCycles,
  describeWithFlow,
  expectedTotals,
  OSU,
  simulatedTotals,
  synthesise,
} from '../harness/osu-flow';
import { simulate } from '../harness/runs';

/** Near enough to the limit that the inputs, which get half a period, do not have the least slack. */
const SLOW_PS = 2800;
const cycles = carryCycles(200);

describeWithFlow('a design that Yosys puts onto osu035', () => {
  let flow;
  beforeAll(() => (flow = synthesise()));

  describe.each([
    ['Liberty', () => ({ files: [flow.netlist, OSU.liberty, OSU.spice] })],
    ["Verilog models and OpenSTA's SDF", () => ({ files: [flow.netlist, OSU.verilog, flow.sdf], corner: 'max' })],
    ['Verilog models and Liberty', () => ({ files: [flow.netlist, OSU.verilog, OSU.liberty] })],
  ])('from %s', (_, block) => {
    const runAt = (periodPs) => simulate(accumulatorRun(block(), cycles, periodPs));

    it("gives the RTL's results, and first fails setup within 5% of OpenSTA's period", async () => {
      const slow = await runAt(SLOW_PS);
      expect(slow.report.violations).toEqual([]);
      expect(simulatedTotals(slow.waves, cycles, SLOW_PS)).toEqual(expectedTotals(cycles));

      const leastPs = SLOW_PS - slow.report.slacks.find(({ kind }) => kind === 'setup').slackPs;
      const [met, missed] = [await runAt(leastPs), await runAt(leastPs - 1)];
      expect(met.report.violations).toEqual([]);
      expect(simulatedTotals(met.waves, cycles, leastPs)).toEqual(expectedTotals(cycles));
      expect(missed.report.violations[0]).toMatchObject({ kind: 'setup', slackPs: -1 });
      expect(Math.abs(leastPs / flow.leastPeriodPs - 1)).toBeLessThan(0.05);
    });
  });
});
