import fc from 'fast-check';
import { gateAdapter } from '../../../adapters/gate';
import { gateDeclaration } from '../../../adapters/gate/declaration';
import { modelOf } from '../../../adapters/gate/model';
import { readCircuit } from '../../../adapters/gate/read';
import { splitOf } from '../../../adapters/gate/split';
import { Logic } from '../../../backplane/contract';
import { prepareRun } from '../../../backplane/run/prepare';
import { Cut } from '../../../netlist/gates/cut';
import { extractPart } from '../../../netlist/gates/extract';
import { project } from '../../harness/runs';

const NETLIST = `\`timescale 1ps/1ps
primitive keep(q, d, c); output q; reg q; input d, c; table 0 r:?:0; 1 r:?:1; ? n:?:-; * ?:?:-; endtable endprimitive
module mix(input a, b, output y); xor (y, a, b); specify if (b) (a => y) = 30; ifnone (a => y) = 45; (b => y) = (20, 25); endspecify endmodule
module ff(input c, d, output q); wire lc, ld; keep (q, ld, lc);
  specify (c => q) = 60; $setuphold(posedge c, d, 300, -20, , , , lc, ld); endspecify endmodule
module rff(input c, r, d, output reg q); always @(posedge c or posedge r) if (r) q <= 0; else q <= #15 d; endmodule
module drive(input a, e, output y); bufif1 #10 (y, a, e); endmodule
module top(input clk, r, a, b, output y, same, high, output [0:1] bus);
  wire n, m, s, t, unused;
  mix g1(a, s, n); mix g2(n, b, m); rff f1(clk, r, m, s); ff f2(clk, n, t); mix g3(t, 1'b1, y);
  drive d1(s, a, bus[0]); drive d2(t, b, bus[0]); mix g4(bus[0], a, bus[1]);
  assign same = y, high = 1;
endmodule`;
const DELAYS = `(DELAYFILE (DIVIDER /) (TIMESCALE 1ps) (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE
  (INTERCONNECT g1/y g2/a (7)) (INTERCONNECT g1/y f2/d (11)) (INTERCONNECT g4/y bus[1] (13))))))`;
const INSTANCES = 8;

/** The gate adapter, with the top's own gates and each of its instances in a given part. */
function cutting(parts) {
  const settings = { delay: 0, initial: Logic.X, violatedGoesToX: false };
  const load = (request) => {
    const { circuit } = readCircuit(request);
    const partOfScope = Int32Array.from(circuit.scopeNames, (_, scope) => parts[scope]);
    const partOfGate = circuit.gateScopes.view().map((scope) => partOfScope[scope]);
    const cut = new Cut(circuit, { partCount: 3, home: parts[0], partOfScope, partOfGate });
    const split = splitOf(cut, (part) => ({
      name: `part${part}`,
      model: modelOf(extractPart(cut, part), settings, request.diagnostics),
    }));
    return { ...gateAdapter.load(request), splitting: { split } };
  };
  return { ...gateAdapter, load };
}

describe('a circuit that is cut into parts', () => {
  it('has the waves, violations and slacks of the whole, under the same names', async () => {
    const stimulus = [
      { net: 'clk', clock: { period: '1ns' } },
      {
        net: 'r',
        values: [
          [0, 1],
          ['2ns', 0],
        ],
      },
      { nets: ['a', 'b'], random: { every: '370ps' } },
    ];
    const blocks = { b: { adapter: 'gate', files: ['top.v', 'top.sdf'], top: 'top' } };
    const path = project(
      { until: '20ns', blocks, stimulus, probes: ['*', 'b.*'] },
      { 'top.v': NETLIST, 'top.sdf': DELAYS },
    );
    const resultsOn = async (adapter) => {
      const run = prepareRun(
        path,
        { workers: 1 },
        { builtIn: { gate: gateDeclaration }, adapterOf: () => adapter, threadScript: '' },
      );
      const waves = {};
      run.changes.subscribe((batch) =>
        batch.forEach(({ signal, timePs, value }) => (waves[signal] ??= []).push(`${timePs} ${value}`)),
      );
      const { violations, slacks, status } = await run.start();
      return { waves, violations, slacks, status };
    };
    const whole = await resultsOn(gateAdapter);
    expect(whole.status).toBe('violations');
    const assignments = fc.array(fc.nat(2), { minLength: INSTANCES + 1, maxLength: INSTANCES + 1 });
    await fc.assert(
      fc.asyncProperty(assignments, async (parts) => expect(await resultsOn(cutting(parts))).toEqual(whole)),
      { seed: 1, numRuns: 25, endOnFailure: true },
    );
  });
});
