/** Level-1 cells for tests, each output with a 20 fF load. */
export const CELLS = `* cells
.model nch nmos level=1 vto=0.6 kp=110u gamma=0.4 phi=0.7 lambda=0.04
.model pch pmos level=1 vto=-0.65 kp=45u gamma=0.4 phi=0.7 lambda=0.04
.subckt inv a y vdd gnd
mp y a vdd vdd pch w=4u l=0.4u
mn y a gnd gnd nch w=2u l=0.4u
cy y gnd 20f
.ends
.subckt nand a b y vdd gnd
mpa y a vdd vdd pch w=4u l=0.4u
mpb y b vdd vdd pch w=4u l=0.4u
mna y a m gnd nch w=3u l=0.4u
mnb m b gnd gnd nch w=3u l=0.4u
cm m gnd 2f
cy y gnd 20f
.ends
.subckt pass a y on off vdd gnd
mn a on y gnd nch w=2u l=0.4u
mp a off y vdd pch w=4u l=0.4u
cy y gnd 5f
.ends
* Open while "on" is high; y is the inverse of a, and high while rn is low.
.subckt stage a y on off rn vdd gnd
xin a kept on off vdd gnd pass
xout kept rn y vdd gnd nand
xback y back vdd gnd inv
xhold back kept off on vdd gnd pass
.ends
.subckt latch clk d q vdd gnd
xc clk clkn vdd gnd inv
xs d qn clk clkn vdd vdd gnd stage
xq qn q vdd gnd inv
.ends
.subckt flop clk rn d q vdd gnd
xc1 clk clkn vdd gnd inv
xc2 clkn clkp vdd gnd inv
xm d mn clkn clkp rn vdd gnd stage
xi mn m vdd gnd inv
xs m qn clkp clkn rn vdd gnd stage
xq qn q vdd gnd inv
.ends
`;

export const cell = (adapter, top, inputs, outputs, more = {}) => ({
  adapter,
  files: ['cells.sp'],
  top,
  inputs,
  outputs,
  ...more,
});
