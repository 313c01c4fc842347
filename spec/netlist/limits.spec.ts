import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { COMMAND, project } from '../harness/runs';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const block = (adapter, file) => `until: 1ns\nblocks:\n  dut: { adapter: ${adapter}, files: [${file}] }\n`;
const verilog = (body, before = '') => [
  block('gate', 'top.v'),
  { 'top.v': `${before}\nmodule top(input a, output y);\n${body}\nendmodule\n` },
];
const spice = (text) => [block('swec', 'top.sp'), { 'top.sp': `* A deck\n${text}\n` }];
const doubling = lines(40, (n) => `module m${n + 1}(input a); m${n} l(a), r(a); endmodule`);

const EXCESSES = {
  'a gzip file that unpacks without end': () => [
    block('gate', 'top.v.gz'),
    { 'top.v.gz': Buffer.concat(Array(600).fill(gzipSync(Buffer.alloc(1 << 20, ' ')))) },
  ],
  'YAML aliases that double': () => [`x-0: &a0 [1]\n${lines(40, (n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)}`],
  'deep YAML': () => [`until: ${'['.repeat(20_000)}${']'.repeat(20_000)}`],
  'a huge configuration': () => [`probes: [${'a,'.repeat(10_000_000)}]`],
  'a Verilog hierarchy that doubles': () =>
    verilog('m40 u(a);', `module m0(input a); not (n, a); endmodule\n${doubling}`),
  'a hierarchy of empty modules that doubles': () =>
    verilog('m40 u();', `module m0; endmodule\n${doubling.replace(/\((input )?a\)/g, '()')}`),
  'macros that double': () =>
    verilog('assign y = `M40 a;', `\`define M0\n${lines(40, (n) => `\`define M${n + 1} \`M${n} \`M${n}`)}`),
  'Verilog that includes itself': () => verilog('`include "top.v"'),
  'deep brackets in Verilog': () => verilog(`assign y = ${'('.repeat(50_000)}a${')'.repeat(50_000)};`),
  'a wide bus': () => verilog('wire [2000000000:0] w;'),
  'a huge replication': () => verilog('assign y = ^{1000000{{1000000{a}}}};'),
  'a huge array of instances': () => verilog('not n[2000000000:0](y, a);'),
  'a huge memory': () => verilog('reg [1000000:0] m [0:1000000]; assign y = m[a][0];'),
  'a wide product': () => verilog('wire [99999:0] w = {100000{a}}; wire [99999:0] p = w * ~w; assign y = ^p;'),
  'an endless generate loop': () => verilog('genvar i; for (i = 0; i >= 0; i = i + 1) begin : g wire w; end'),
  'a SPICE hierarchy that doubles': () =>
    spice(`.subckt s0 a\nr1 a 0 1\n.ends\n${lines(40, (n) => `.subckt s${n + 1} a\nx1 a s${n}\nx2 a s${n}\n.ends`)}`),
  'a SPICE hierarchy that doubles with new parameters': () =>
    spice(
      `.subckt s0 a p=1\nr1 a 0 {p}\n.ends\n${lines(40, (n) => `.subckt s${n + 1} a p=1\nx1 a s${n} p={2*p}\nx2 a s${n} p={2*p+1}\n.ends`)}`,
    ),
  'SPICE functions that double': () =>
    spice(`.func f0(x) {x}\n${lines(40, (n) => `.func f${n + 1}(x) {f${n}(x)+f${n}(x+1)}`)}\nr1 a 0 {f40(1)}`),
  'a deck that includes itself': () => spice('.include top.sp\nr1 a 0 1'),
};

const REFUSE_EACH = `
  const [library, ...paths] = process.argv.slice(1);
  const { createRun, InputError } = require(library);
  for (const path of paths) {
    try {
      createRun(path);
      console.log('accepted');
    } catch (error) {
      console.log(error instanceof InputError ? 'refused' : error.name);
    }
  }`;

it('refuses each excess within a small heap', () => {
  const names = Object.keys(EXCESSES);
  const paths = names.map((name) => project(...EXCESSES[name]()));
  const args = ['--max-old-space-size=512', '-e', REFUSE_EACH, join(COMMAND, '../..'), ...paths];
  const outcomes = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 120_000 }).stdout.split('\n');
  expect(names.map((name, index) => `${name}: ${outcomes[index]}`)).toEqual(names.map((name) => `${name}: refused`));
}, 130_000);
