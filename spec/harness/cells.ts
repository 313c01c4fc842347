// A small library, as Verilog and as SPICE with other pin orders and cases.

export const CELLS_VERILOG = `\`timescale 1ps/1ps
module INV(input A, output Y); not #20 (Y, A); endmodule
module NAND(input A, B, output Y); nand #20 (Y, A, B); endmodule
module FF(input C, D, output reg Q); always @(posedge C) Q <= #50 D; endmodule
`;

export const CELLS_SPICE = `* cells
.model n nmos level=1 vto=0.6 kp=110u tox=10n
.model p pmos level=1 vto=-0.6 kp=50u tox=10n
.subckt inv y vdd a vss
mp y a vdd vdd p w=2u l=0.5u
mn y a vss vss n w=1u l=0.5u
c y vss 5f
.ends
.subckt nand vss b y a vdd
mp1 y a vdd vdd p w=2u l=0.5u
mp2 y b vdd vdd p w=2u l=0.5u
mn1 y a mid vss n w=2u l=0.5u
mn2 mid b vss vss n w=2u l=0.5u
c y vss 5f
.ends
.subckt latch d on off qn vdd vss
mn1 d on s vss n w=1u l=0.5u
mp1 d off s vdd p w=2u l=0.5u
x1 qn vdd s vss inv
x2 q vdd qn vss inv
mn2 q off s vss n w=1u l=0.5u
mp2 q on s vdd p w=2u l=0.5u
.ends
.subckt ff q d c vdd vss
x1 cn vdd c vss inv
x2 cp vdd cn vss inv
x3 dn vdd d vss inv
xm dn cn cp m vdd vss latch
xs m cp cn sn vdd vss latch
x4 q vdd sn vss inv
.ends
`;

/** A block with these cells beside its netlist, `top.v`. */
export const cellBlock = (more = {}) => ({
  adapter: 'gate',
  files: ['top.v', 'cells.v', 'cells.sp'],
  top: 'top',
  ...more,
});
export const cellFiles = (top, more = {}) => ({
  'top.v': top,
  'cells.v': CELLS_VERILOG,
  'cells.sp': CELLS_SPICE,
  ...more,
});
