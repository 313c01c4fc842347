import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith } from '../../harness/outside';
import { benchOf, CELLS, expectSameAsIcarus, LFSR } from './harness';

const design = (body, more = '') => ({ 'tb.v': benchOf(body), 'lfsr.v': LFSR + more, 'cells.v': CELLS });
const eachCycle = (format, ...values) =>
  `always @(posedge clk) #4 $display("%0t ${format}", $realtime, ${values.join(', ')});`;

/** The changes of each signal of a dump after time 0, by its path. */
function changesIn(path) {
  const [header, body] = readFileSync(path, 'utf8').split('$enddefinitions');
  const [scopes, names, changes] = [[], {}, {}];
  for (const [, kind, ...words] of header.matchAll(/\$(scope|upscope|var) (\S*) ?(\S*) ?(\S*) ?(\S*)/g)) {
    if (kind === 'scope') scopes.push(words[1]);
    else if (kind === 'upscope') scopes.pop();
    else (names[words[2]] ??= []).push([...scopes, words[3]].join('.'));
  }
  let time = 0;
  for (const line of body.split('\n')) {
    const [, value, code] = /^b(\S+) (\S+)$/.exec(line) ?? /^([01xz])(\S+)$/.exec(line) ?? [];
    if (line[0] === '#') time = Number(line.slice(1));
    for (const name of (time > 0 && names[code]) || []) (changes[name] ??= []).push(`${time} ${value}`);
  }
  return changes;
}

describeWith('iverilog', 'cc')('tutti sim prints what Icarus prints', () => {
  it('for several instances with parameters, and names that reach into them', () => {
    const { split, gates, warnings } = expectSameAsIcarus(
      design(
        `wire [3:0] small_q; wire [6:0] wide_q; wire [3:0] pair_q;
        lfsr narrow (clk, rn, d, small_q);
        lfsr #(.W(2)) pair [1:0] (clk, rn, {d, small_q[1]}, pair_q);
        holder h (clk, rn, d, wide_q);
        always @(small_q) if (rn) $display("%t moved to %b", $realtime, small_q);
        ${eachCycle('%b %b %b %b', 'wide_q', 'pair_q', 'narrow.chain', 'pair[1].chain[2]')}
        ${eachCycle('%b %b %b %b %0d', 'narrow.lane[2].s.inverted', 'h.g.dut.lane[5].s.f.Q', 'narrow.\\feed.back[0] ', 'narrow.x.both', 'pair[0].LAST').replace('#4', '#4.5')}`,
        `module holder(input clk, rn, d, output [6:0] q);
          if (1) begin : g lfsr dut (clk, rn, d, q); defparam dut.W = 7; end
          initial $display("%m is behavioural");
        endmodule`,
      ),
    );
    expect(split.onGates.sort()).toEqual(['tb.h.g.dut', 'tb.narrow', 'tb.pair[0]', 'tb.pair[1]']);
    expect(gates.cells).toMatchObject({ fast: 30, slow: [{ count: 4, reason: 'the bench names a part of it' }] });
    expect(warnings).toEqual([]);
  });

  it('for force and release, of inner nets, pins and outputs', () => {
    const { gates } = expectSameAsIcarus(
      design(`wire [3:0] q; wire [3:0] other_q;
        lfsr dut (clk, rn, d, q), other (clk, rn, d, other_q);
        initial begin
          #31 force dut.lane[1].s.inverted = 1;
          #40 release dut.lane[1].s.inverted;
          force other.x.Y = clk ^ d;
          #30 release other.x.Y;
          force dut.lane[0].s.q = 1'bx;
          #10 release dut.lane[0].s.q;
          force other_q = 4'b0110;
          #20 release other_q;
        end
        ${eachCycle('%b %b %b', 'q', 'other_q', 'dut.lane[1].s.inverted')}`),
    );
    expect(gates.cells.slow).toEqual([]);
  });

  it('for a bus that the bench and two netlists share, with a pull-up', () => {
    const { split } = expectSameAsIcarus(
      design(
        `wire [1:0] bus; wire [1:0] seen_one, seen_other; wire open;
        reg [2:0] turn = 0;
        always @(negedge clk) turn <= turn + 1;
        pullup (bus[0]);
        assign bus = turn == 3 ? {d, !d} : 2'bz;
        talker one (bus, d, turn == 1, seen_one, open), other (bus, !d, turn == 2 || turn == 5, seen_other, );
        ${eachCycle('%b %b %b %v', 'bus', 'seen_one', 'seen_other', 'open')}`,
        `module talker(inout [1:0] bus, input value, input enable, output [1:0] seen, output open);
          TBUF t [1:0] (value, enable, bus);
          INV i [1:0] (bus, seen);
          TBUF drain (1'b0, enable, open);
          pullup (open);
        endmodule`,
      ),
    );
    expect(split.onGates).toHaveLength(2);
  });

  it('for inouts that a netlist drives from the start, or only after a delay', () => {
    expectSameAsIcarus(
      design(
        `tri1 [1:0] pins; tie dut (pins[0], pins[1]); initial repeat (4) #0.04 $display("%b", pins);`,
        `module tie(inout low, inout late); buf (low, 1'b0); TBUF t (1'b0, 1'b1, late); endmodule`,
      ),
    );
  });

  it('for SDF files that plusargs choose, each for its own instance', () => {
    const sdf = (delay) =>
      `(DELAYFILE (SDFVERSION "3.0") (DESIGN "stage") (TIMESCALE 1ns) (CELL (CELLTYPE "DFF") (INSTANCE f) (DELAY (ABSOLUTE (IOPATH CK Q (${delay}) (${delay}))))))`;
    const files = design(`wire one_q, other_q; reg [8*20:1] file;
      stage one (clk, rn, d, one_q), other (clk, rn, d, other_q);
      initial begin
        if ($value$plusargs("sdf=%s", file)) $sdf_annotate(file, one);
        if ($test$plusargs("never")) $sdf_annotate("missing.sdf", other);
      end
      integer log;
      initial begin log = $fopen("log.txt", "a"); $fdisplay(log, "once"); end
      always @(one_q) if (rn) $display("%t one", $realtime);
      always @(other_q) if (rn) $display("%t other", $realtime);`);
    const { folder, stdout } = expectSameAsIcarus({ ...files, 'slow.sdf': sdf(1.234) }, ['+sdf=slow.sdf']);
    expect(stdout).toMatch(/6234 one\n[^]*5300 other/);
    expect(readFileSync(join(folder, 'log.txt'), 'utf8')).toBe('once\n');
  });

  it('and dumps the nets of the netlist as Icarus does', () => {
    const { folder, theirs } = expectSameAsIcarus(
      design(`wire [3:0] q; lfsr dut (clk, rn, d, q);
        initial begin $dumpfile("all.vcd"); $dumpvars(0, tb); #150 $dumpoff; end
        ${eachCycle('%b', 'q')}`),
    );
    const [ours, whole] = [folder, theirs.folder].map((one) => changesIn(join(one, 'all.vcd')));
    const outsideCells = Object.entries(whole).filter(([name]) => !/\.[xif]\./.test(name));
    expect(Object.keys(ours)).toContain('tb.dut.lane[3].s.inverted');
    expect(ours).toEqual(Object.fromEntries(outsideCells));
  });

  it('for a macro in a netlist that the bench loads, and a variable that it sets', () => {
    const { split, report } = expectSameAsIcarus({
      ...design(
        `wire [3:0] word; chip dut (clk, rn, d, word);
        initial begin $readmemh("rom.hex", dut.core.rom.words); #52 dut.count.value = 2; end
        ${eachCycle('%h %b %h', 'word', 'dut.count.value', 'dut.core.rom.words[1]')}`,
        `module ROM #(parameter W = 1, parameter NAME = "") (CK, A, Q);
          input CK; input [1:0] A; output [W-1:0] Q;
          reg [W-1:0] words [0:3]; reg [W-1:0] held;
          task tell(input [1:0] a); $display("%m %0s reads %d", NAME, a); endtask
          always @(posedge CK) begin held <= words[A]; tell(A); end
          assign #1 Q = held;
        endmodule
        module counter(input clk, input rn, output reg [1:0] value);
          always @(negedge clk) value <= rn ? value + 1 : 0;
        endmodule
        module core(input clk, input [1:0] a, output [3:0] q);
          wire [3:0] raw; ROM #(.W(4), .NAME("rom")) rom (clk, a, raw); INV i [3:0] (raw, q);
        endmodule
        module chip(input clk, rn, d, output [3:0] word);
          wire [1:0] a; counter count (clk, rn, a); core core (clk, a, word);
        endmodule`,
      ),
      'rom.hex': '3 a 5 c',
    });
    expect(report.warnings).toEqual([]);
    expect(split).toEqual({ onGates: ['tb.dut'], macros: ['tb.dut.core.rom', 'tb.dut.count'] });
  });

  it('for a pad model whose inout is a port of the netlist', () => {
    const { split } = expectSameAsIcarus({
      'pad.v': `\`timescale 1ns/1ps
        module PAD(inout P, input O, input OE, output I);
          assign P = OE ? O : 1'bz; assign I = P;
          always @(P) if (P === 1'bx && $time > 5) $display("fight at %0t", $time);
          specify (O => P) = 2; (OE => P) = 1; (P => I) = 0.5; endspecify
        endmodule
        module chip(inout io, input o, input oe, output i); not #0.1 (n, o); PAD pad (io, n, oe, i); endmodule
        module tb;
          reg o = 0, oe = 0, drives = 0; wire i; wire io = drives ? 1'b1 : 1'bz; chip dut (io, o, oe, i);
          initial begin #10 drives = 1; #10 drives = 0; #10 oe = 1; #10 o = 1; #10 drives = 1; #10 oe = 0; #10 drives = 0; end
          always @(io, i) if ($time > 5) $strobe("%t %b %b", $realtime, io, i);
        endmodule`,
    });
    expect(split.macros).toEqual(['tb.dut.pad']);
  });

  it('with includes, libraries, command files and no timescale', () => {
    const files = {
      'tb.v': `\`include "defs.vh"
        module tb; parameter STEPS = 1; reg a = 0; wire y; delay dut (a, y);
          initial repeat (STEPS) #\`GAP a = !a;
          always @(y) $display("%t %0d %b \`NAME %0s", $time, $time, y, \`__FILE__);
        endmodule`,
      'inc/defs.vh': '`define GAP (`SCALE * 100000)\n',
      'lib/delay.vl': 'module delay(input a, output y); slow s (a, y); endmodule',
      'lib/slow.vl': 'module slow(input a, output y); buf #(2:3:4) (y, a); endmodule',
      'lib/unused.vl': 'module unused; initial $display("never"); endmodule',
      'list.f': '// all of it\n+incdir+inc\n-y lib\n+libext+.vl\n+define+SCALE=3\ntb.v\n',
    };
    const { split, report } = expectSameAsIcarus(files, ['-f', 'list.f', '-Tmax', '-Ptb.STEPS=3'], []);
    expect([split.onGates, report.reachedPs]).toEqual([['tb.dut'], 900_004e12]);
  });

  it('and runs all in Icarus, with a warning, if the bench names what cannot cross', () => {
    const { split, warnings } = expectSameAsIcarus(
      design(
        `wire q; odd dut (clk, d, q); ${eachCycle('%b', 'dut.step.last')}`,
        `module odd(input clk, input d, output q);
          reg r; always @(posedge clk) begin : step reg last; last = d; r <= last; end
          DFF f (clk, 1'b1, 1'b0, q);
        endmodule`,
      ),
    );
    expect([split.onGates, warnings]).toEqual([[], ['not-split', 'timing-unchecked']]);
  });
});
