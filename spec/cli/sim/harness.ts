import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../harness/outside';
import { command } from '../../harness/runs';

export const CELLS = `\`timescale 1ns/1ps
\`celldefine
module INV(input A, output Y); not (Y, A); specify (A => Y) = (0.11, 0.07); endspecify endmodule
module XOR2(input A, input B, output Y);
  wire either, both;
  or (either, A, B); nand (both, A, B); and (Y, either, both);
  specify (A => Y) = 0.2; (B => Y) = 0.2; endspecify
endmodule
module TBUF(input A, input E, output Y); bufif1 #0.1 (Y, A, E); endmodule
primitive udp_dff(output reg q, input d, input ck, input rn);
  table 0 r 1 : ? : 0; 1 r 1 : ? : 1; ? ? 0 : ? : 0; ? f 1 : ? : -; ? (x0) 1 : ? : -; * ? 1 : ? : -; ? ? p : ? : -; endtable
endprimitive
module DFF(input CK, input RN, input D, output Q);
  udp_dff (state, D, CK, RN);
  buf (Q, state);
  specify (CK => Q) = 0.3; (RN => Q) = 0.3; $setup(D, posedge CK, 0.2); $hold(posedge CK, D, 0.05); endspecify
endmodule
\`endcelldefine
`;

/** A shift register with feedback, of any width. */
export const LFSR = `\`timescale 1ns/1ps
module stage(input clk, input rn, input d, output q);
  wire inverted;
  INV i (.A(d), .Y(inverted));
  DFF f (.CK(clk), .RN(rn), .D(inverted), .Q(q));
endmodule
module lfsr #(parameter W = 4) (input clk, input rn, input d, output [W-1:0] q);
  localparam LAST = W - 1;
  wire [W:0] chain;
  XOR2 x (.A(d), .B(chain[W]), .Y(\\feed.back[0] ));
  assign chain[0] = \\feed.back[0] ;
  genvar k;
  for (k = 0; k < W; k = k + 1) begin : lane
    stage s (clk, rn, chain[k], chain[k+1]);
  end
  assign q = chain[W:1];
endmodule
`;

/** A bench with a clock of 10 ns, a reset and random data, which ends at 200 ns. */
export const benchOf = (body, half = 5) => `\`timescale 1ns/1ps
module tb;
  reg clk = 0, rn = 0, d = 0;
  always #${half} clk = ~clk;
  always @(negedge clk) d <= $random;
  initial begin #12.1 rn = 1; #188 $finish; end
  ${body}
endmodule
`;

export function sim(files, args = [], names = Object.keys(files).filter((name) => /^[^/]*\.s?v$/.test(name))) {
  const folder = scratch(files);
  const ran = command(['sim', ...args, ...names], folder);
  const path = join(folder, 'out/report.json');
  const report = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  const facts = (adapter) => report?.processes.find((one) => one.adapter === adapter)?.facts;
  const warnings = report?.warnings.map(({ code }) => code);
  return { ...ran, folder, report, warnings, split: facts('icarus'), gates: facts('gate') };
}

export function icarus(files, args = [], names = Object.keys(files).filter((name) => /^[^/]*\.s?v$/.test(name))) {
  const folder = scratch(files);
  const run = (program, words) => spawnSync(program, words, { cwd: folder, encoding: 'utf8' });
  const compiled = run('iverilog', ['-gspecify', '-o', 'a.out', ...args.filter((one) => one[0] !== '+'), ...names]);
  expect(compiled.status ? compiled.stderr : '').toBe('');
  return { ...run('vvp', ['-n', 'a.out', ...args.filter((one) => one[0] === '+')]), folder };
}

/** Runs both, and expects the same lines from each. */
export function expectSameAsIcarus(files, args = [], names = undefined) {
  const [ours, theirs] = [sim(files, args, names), icarus(files, args, names)];
  expect(ours.status === 0 ? '' : ours.stderr).toBe('');
  expect(theirs.stdout.split('\n').length).toBeGreaterThan(3);
  expect(ours.stdout).toBe(theirs.stdout);
  return { ...ours, theirs };
}
