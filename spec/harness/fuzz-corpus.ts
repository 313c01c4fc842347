import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './outside';

const example = (path) => readFileSync(join(ROOT, 'examples', path), 'utf8');

const YAML = `until: 40ns
x-common: &common { adapter: gate, delay: 10ps }
converters: { ramp: 100ps, low: 40%, high: 2V }
blocks:
  dut:
    <<: *common
    files: [top.bench]
    connect: { a: "in[0]" }
stimulus:
  - { net: b, clock: { period: 10ns, firstRise: 5ns } }
  - { net: "in[0]", values: [[0, 1], [12ns, 0b0]] }
probes: [y, 'dut.*']
`;
const BENCH = '# A toggle\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(n)\nn = XOR(a, q)\ny = NAND(b, q)\n';
const VERILOG = `\`timescale 1ns/1ps
\`define WIDTH(n) (n - 1)
primitive keep(q, d, g); output q; reg q; input d, g; table 0 1 : ? : 0; 1 1 : ? : 1; ? 0 : ? : -; endtable endprimitive
module part #(parameter N = 2) (input clk, input [\`WIDTH(N):0] d, output reg [N-1:0] q);
  function [1:0] twice(input x); twice = {2{x}}; endfunction
  always @(posedge clk) case (d[0]) 1'b0: q <= #1 d + 2'd1; default: q <= twice(d[1]) << 1; endcase
  specify (posedge clk => (q[0] +: d[0])) = (1:2:3, 2); $setuphold(posedge clk, d[0], 1, 2); endspecify
endmodule
module top(input clk, input [3:0] a, output [3:0] y, output z);
  genvar i;
  generate for (i = 0; i < 2; i = i + 1) begin : g part #(.N(2)) u(.clk(clk), .d(a[2*i +: 2]), .q(y[2*i+1:2*i])); end endgenerate
\`ifdef OTHER assign z = 0; \`else (* keep *) keep k(\\n[0] , a[0], clk); nand #(1, 2) n[0:0](z, \\n[0] , a[1] ? 1'bz : 1); \`endif
endmodule
`;
const BLIF = `.model top\n.inputs a b \\\n clk\n.outputs y\n.subckt half x=a z=n\n.names n b d\n1- 1\n-0 1\n.latch d y re clk 0\n.end
.model half\n.inputs x\n.outputs z\n.names x z\n0 1\n.end\n`;
const CELLS = `\`timescale 1ns/1ps
module flop(input c, d, output reg q); always @(posedge c) q <= d;
  specify (posedge c => (q : d)) = 1; $setup(d, posedge c, 1); $hold(posedge c, d, 1); endspecify endmodule
module top(input clk, a, output y); wire n; flop u1(clk, a, n); flop u2(clk, n, y); endmodule\n`;
const SDF = `(DELAYFILE (SDFVERSION "3.0") (DIVIDER /) (TIMESCALE 1 ns)
(CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT u1/q u2/d (0.1:0.2:0.3) ()))))
(CELL (CELLTYPE "flop") (INSTANCE u1) (DELAY (INCREMENT (COND d == 1 (IOPATH (posedge c) q (0.5) (::0.4)))))
  (TIMINGCHECK (SETUP d (posedge c) (0.2)) (HOLD (negedge d) (posedge c) (-0.1)) (WIDTH (posedge c) (1)))))\n`;
const SPEF = `*SPEF "IEEE 1481-1999"\n*DESIGN "top"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n*T_UNIT 1 NS\n*C_UNIT 1 PF\n*R_UNIT 1 OHM
*NAME_MAP\n*1 n\n*2 u1\n*PORTS\na I *C 0 0\n*D_NET *1 0.02 // two halves\n*CONN\n*I *2:Y O *D BUF\n*I u2:A I *L 0.001
*CAP\n1 *2:Y 0.01\n2 y *1:1 0.005:0.01:0.02\n*RES\n1 *2:Y *1:1 300\n2 *1:1 u2:A 20\n*END
*R_NET y 0.1\n*DRIVER u2:Y\n*CELL BUF\n*C2_R1_C1 0.02 100 0.08\n*LOADS\n*RC y 0.01\n*END\n*D_NET a 0.01\n*END\n`;
const BUFFERS = 'module top(input a, output y); wire n; BUF u1(.A(a), .Y(n)); BUF u2(.A(n), .Y(y)); endmodule\n';
const SDC = `set period [expr {2 * (4 + 1.0)}]; create_clock -name c -period $period [get_ports clk]
proc late {port {by 1}} { set_input_delay -max $by -clock c $port }
foreach port [lreplace [all_inputs] 0 0] { if {[llength $port] > 0} { late $port } else { puts "none" } }
set_multicycle_path 2 -from [all_registers -clock c] -through n -to [get_pins -regexp {u[12]/d}]
set_false_path -hold -to [get_cells -hier -filter {ref_name =~ fl* && !is_hierarchical}]\n`;
const SPICE = `* An inverter
.param wn=1u wp={2*wn} k='max(1, 2)**2'
.func half(x) {x/2}
.global vdd
.model n nmos (level=1 vto=0.7 kp=100u)
.model p pmos level=1 vto=-0.7
.subckt inv a y params: m=1
m1 y a 0 0 n w={wn} l=0.35u m={m}
m2 y a vdd vdd p w=wp ; wider
+ l=0.35u
.ends
x1 in y inv m=2
c1 y 0 {half(20f)}
r1 y 0 1meg
v1 vdd 0 dc 3.3
v2 in 0 pulse(0 3.3 1n 0.1n 0.1n 2n 5n)
i1 y 0 pwl(0 0 1n 1u)
.ic v(y)=0
.tran 10p 10n
.meas tran t trig v(in) val=1.65 rise=1 targ v(y)=v(in) cross=last
.meas tran p avg par('v(vdd)*i(v1)') from=1n
.meas tran e param='p*t'
.end
`;
const SIM = `| units: 100 tech: scmos format: SU
p a vdd y 2 8 0 0 g=S_vdd s=A_40,P_26 d=A_40,P_26\nn a gnd y 2 4\nC y gnd 12.5\nr y w 100\nR w 10\n= y out\nt y 0.3 0.7\nD y 1 2\n`;
const VCD = `$date today $end\n$timescale 1 ns $end\n$scope module tb $end\n$var wire 1 ! a $end\n$var reg 1 " b $end
$var wire 4 # bus [3:0] $end\n$var real 64 $ v $end\n$upscope $end\n$enddefinitions $end
#0\n$dumpvars\n0!\nx"\nb0 #\nr0.5 $\n$end\n#5\n1!\nb1z0 #\n#10\n$dumpoff\nx!\n$end\n#12\nb1 "\n`;

const configuration = (block, rest = '') => `until: 40ns\nblocks:\n  dut: { ${block} }\n${rest}`;
const gate = (files) => ({ ...files, 'run.yaml': configuration(`adapter: gate, files: [${Object.keys(files)}]`) });
const SWITCH = {
  'top.sim': SIM,
  'top.al': '= y result\n= a input\n',
  'top.prm': example('symphony/process.prm'),
  'run.yaml': configuration('adapter: switch, files: [top.sim, top.al, top.prm], inputs: [a], outputs: [y]'),
};

/** By the name of the file to spoil, a project that is sound. */
export const CORPUS = {
  'run.yaml': { 'run.yaml': YAML, 'top.bench': BENCH },
  'top.bench': gate({ 'top.bench': BENCH }),
  'top.v': gate({ 'top.v': VERILOG }),
  'top.blif': gate({ 'top.blif': BLIF }),
  'top.lib': gate({ 'top.v': example('hold-hunt/filter.v'), 'top.lib': example('hold-hunt/tiny.lib') }),
  'top.sdf': gate({ 'top.v': CELLS, 'top.sdf': SDF }),
  'top.sdc': gate({ 'top.v': CELLS, 'top.sdc': SDC }),
  'top.spef': gate({ 'top.v': BUFFERS, 'top.lib': example('hold-hunt/tiny.lib'), 'top.spef': SPEF }),
  'top.sp': { 'top.sp': SPICE, 'run.yaml': configuration('adapter: swec, files: [top.sp], outputs: [y]') },
  'top.sim': SWITCH,
  'top.al': SWITCH,
  'top.prm': SWITCH,
  'top.cmd': {
    ...SWITCH,
    'top.cmd': '| a test\nvector v a\nclock a 0 1\nstepsize 2\nw y v\nc 2\nset v 0x1\ns 1.5\nassert v 0 1\nx a*\np\n',
    'run.yaml': `${SWITCH['run.yaml']}stimulus: [{ cmd: top.cmd }]\n`,
  },
  'top.vcd': {
    'top.bench': BENCH,
    'top.vcd': VCD,
    'run.yaml': configuration('adapter: gate, files: [top.bench]', 'stimulus: [{ vcd: top.vcd }]\n'),
  },
};
