import { compareEdges } from '../../bench/compare';
import { parseCellNetlist } from '../../bench/generators/cell-netlist';
import { toDelayedPrimitives } from '../../bench/generators/cell-primitives';
import { parseSdfCells, withoutWireDelays, withTypicalValues } from '../../bench/generators/sdf';
import { tiledNetlist, tiledSdf } from '../../bench/generators/tiled-cells';
import type { Waves } from '../../bench/waves';

const NETLIST = parseCellNetlist(`module dut (clk, rst_n, sig0, sig1);
wire n;
AOI21X1 g (.A(sig0), .B(sig1), .C(n), .Y(sig1));
DFFSR f (.CLK(clk), .D(sig1), .R(rst_n), .S(1'b1), .Q(sig0));
endmodule
`);
const SDF = `(DELAYFILE
 (CELL
  (CELLTYPE "dut")
  (INSTANCE)
  (DELAY (ABSOLUTE
    (INTERCONNECT clk f.CLK (0.01::0.02) (0.01::0.02))
    (INTERCONNECT f.Q sig0 (0.00))
  ))
 )
 (CELL
  (CELLTYPE "AOI21X1")
  (INSTANCE g)
  (DELAY (ABSOLUTE
    (IOPATH A Y (0.10) (0.06))
    (IOPATH B Y (0.20) (-0.03))
    (IOPATH C Y (0.30))
  ))
 )
 (CELL
  (CELLTYPE "DFFSR")
  (INSTANCE f)
  (DELAY (ABSOLUTE
    (IOPATH CLK Q (0.40) (0.50))
    (IOPATH R Q () (0.00))
  ))
 )
)
`;

describe('comparing edges', () => {
  /** From a list such as `0:x 5:1`. */
  function waves(changes: string): Waves {
    const pairs = changes.split(' ').map((change) => change.split(':'));
    const trace = { timesPs: pairs.map(([time]) => Number(time)), values: pairs.map(([, value]) => value) };
    return { logic: () => trace, voltage: () => ({ timesPs: [], values: [] }) };
  }
  const compare = (tutti, peer) => compareEdges(waves(tutti), waves(peer), ['q'], [10, 100]);

  it('overlooks repeated values, and what lies outside the span', () => {
    const verdict = compare('0:x 5:0 20:1 30:0', '0:0 20:1 25:1 30:0 100:1');
    expect(verdict).toEqual({ agrees: true, detail: '2 edges equal' });
  });

  it.each([
    ['0:0 20:1', '0:0 21:1', 'q has 1 at 20 ps, against 1 at 21 ps'],
    ['0:0 20:1', '0:0 20:1 30:0', 'q has no more edges, against 0 at 30 ps'],
    ['0:0 20:x', '0:0 20:x', 'q holds unknown bits'],
    ['0:0', '0:0', 'the outputs never change'],
  ])('refuses %s beside %s', (tutti, peer, detail) => {
    expect(compare(tutti, peer)).toEqual({ agrees: false, detail });
  });
});

describe('designs derived from a netlist of cells', () => {
  it('gives primitives the mean delays of their instance', () => {
    const verilog = toDelayedPrimitives(NETLIST, parseSdfCells(SDF));
    expect(verilog).toContain('and (g_0, sig0, sig1);\nnor #(200, 120) (sig1, g_0, n);');
    expect(verilog).toContain("if (!rst_n) sig0 <= #450 1'b0; else sig0 <= #450 sig1;");
  });

  it('names the copies alike in the netlist and the SDF', () => {
    const netlist = [...tiledNetlist(NETLIST, 2)].join('');
    const sdf = [...tiledSdf(SDF, 2)].join('');
    expect(netlist).toContain("DFFSR t1_f (.CLK(clk), .D(t1_sig1), .R(rst_n), .S(1'b1), .Q(t1_sig0));");
    expect(parseSdfCells(sdf).map(({ instance }) => instance)).toEqual(['t0_g', 't0_f', 't1_g', 't1_f']);
    expect(sdf.match(/(?<=INTERCONNECT )\S+ \S+/g)).toEqual(['clk t0_f.CLK', 'clk t1_f.CLK']);
  });

  it('fills in typical values, and takes the delays off wires', () => {
    expect(withTypicalValues(SDF)).toContain('f.CLK (0.01:0.02:0.02) (0.01:0.02:0.02))\n');
    expect(withoutWireDelays(SDF)).toContain('f.CLK (0.000))\n');
  });
});
